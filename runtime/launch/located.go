package launch

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// located adds to a limit or an interrupt the definition that was running: the innermost
// of the program's own, or failing that of the prelude's.
func (p *Program) located(err error, g gear.Gear) error {
	limit, isLimit := err.(*gear.LimitError)
	locator, ok := g.(gear.Locator)
	if !isLimit && !errors.Is(err, ErrInterrupted) || limit == errScreens || !ok || p.Spans == nil {
		return err
	}
	type span struct {
		start, end uint32
		own        bool
		label      string
	}
	var spans []span
	for text := bytes.NewBufferString(p.Spans()); text.Len() > 0; {
		var s span
		if _, err := fmt.Fscanf(text, "%d %d %t %q\n", &s.start, &s.end, &s.own, &s.label); err != nil {
			break
		}
		spans = append(spans, s)
	}
	var best span
	seen := map[uint32]bool{}
	locator.Running(func(pos uint32) bool {
		if seen[pos] {
			return true
		}
		seen[pos] = true
		var inner span
		for _, s := range spans {
			if s.start <= pos && pos < s.end && s.start > inner.start {
				inner = s
			}
		}
		if inner.own || best.label == "" {
			best = inner
		}
		return !best.own && len(seen) < 1000
	})
	switch {
	case best.label == "":
		return err
	case isLimit:
		return &gear.LimitError{Reason: limit.Reason + " (in " + best.label + ")"}
	}
	return fmt.Errorf("%w (in %s)", err, best.label)
}
