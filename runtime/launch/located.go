package launch

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// located adds to a limit or an interrupt the definition that was running: the innermost
// of the program's own, or failing that of the prelude's.
func (p *Program) located(err error, g gear.Gear) error {
	limit, isLimit := err.(*gear.LimitError)
	locator, ok := g.(gear.Locator)
	if !isLimit && !errors.Is(err, ErrInterrupted) || limit == errScreens || !ok || p.Spans == nil {
		return err
	}
	var table graph.Definitions
	for text := bytes.NewBufferString(p.Spans()); text.Len() > 0; {
		var d graph.Definition
		var own bool
		if _, err := fmt.Fscanf(text, "%d %d %t %q\n", &d.Start, &d.End, &own, &d.Name); err != nil {
			break
		} else if !own {
			d.UsedAt = 1 // the name tells the place
		}
		table = append(table, d)
	}
	var best *graph.Definition
	find, seen := table.Finder(), map[uint32]bool{}
	locator.Running(func(pos uint32) bool {
		if d := find(pos); d != nil && (d.UsedAt == 0 || best == nil) {
			best = d
		}
		seen[pos] = true
		return (best == nil || best.UsedAt != 0) && len(seen) < 1000
	})
	if best == nil {
		return err
	}
	parts := fault.Of(err)
	parts.Context += " (in " + best.Name + ")"
	if isLimit {
		return gear.Limit(parts)
	}
	return &parts
}
