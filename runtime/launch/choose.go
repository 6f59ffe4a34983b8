package launch

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// Declined says why dgoimc chose the exact gear although the user did not ask for it.
// It completes the sentence "the exact gear ran, because".
type Declined string

func (d Declined) Error() string { return "the exact gear ran, because " + string(d) }

// explain adds the reason to a limit, since the exact gear reaches one much sooner.
// The result wraps both the plain limit and d.
func (d Declined) explain(err error) error {
	limit, ok := err.(*gear.LimitError)
	if !ok || d == "" {
		return err
	}
	parts := limit.Fault()
	parts.Context += "; " + d.Error()
	parts.Cause = errors.Join(limit, d)
	return gear.Limit(parts)
}

// chooseGear starts the fused gear if it can serve. Otherwise it returns nil and
// the reason, which is empty if the user asked for the exact gear.
func chooseGear(h *host, p *Program, o *Options) (fused gear.Gear, why Declined, err error) {
	need := string(strategy.Need)
	wanted, compiled := cmp.Or(o.Strategy, need), cmp.Or(p.Strategy, need)
	switch {
	case p.Fused == nil, o.Exact, o.WHNF, o.Stats, o.Trace, o.JSON, o.MaxSteps != 0,
		strategy.Strategy(wanted).Passes():
		return nil, "", nil
	case wanted != compiled:
		return nil, Declined("the program was compiled for --strategy " + compiled), nil
	case wanted != need && o.streams() && p.readsInput():
		// By value, the fused gear reads a stream one byte ahead, and the effect would miss that byte.
		return nil, "the program reads its input both as a stream and by an effect", nil
	}
	if fused, err = p.Fused(h, h.budget.Heap()); errors.As(err, &why) {
		return nil, why, nil
	}
	return fused, "", err
}

func (p *Program) readsInput() bool {
	g, err := p.Graph()
	return err != nil || slices.ContainsFunc(g.Origins, func(o ground.Origin) bool { return o.Op == ground.Read || o.Op == ground.ReadLine })
}
