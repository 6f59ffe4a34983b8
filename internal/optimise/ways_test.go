package optimise

import (
	"context"
	"math/rand/v2"
	"strings"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/back/rehearsal"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A way is a gear, and how the fused one is set up.
type way struct {
	exact, optimise bool
	asCompiled      bool   // lower the blocks as for an executable; otherwise the run learns from itself
	misled          uint64 // if not 0, the seed of a random trace that guides the lowering
	nursery         uint32
	bounds          *bounds // nil for the standard ones
	polls           int     // if not 0, after which the fused gear gives up
}

type impatient struct {
	gear.Host
	polls int
}

func (h *impatient) Poll() error {
	if h.polls--; h.polls < 0 {
		return errTooLong
	}
	return nil
}

var ways = []way{
	{exact: true}, {}, {asCompiled: true}, {optimise: true, asCompiled: true, nursery: 1}, {nursery: 1},
	{optimise: true, misled: 1}, {optimise: true, nursery: 1}, {optimise: true, asCompiled: true, misled: 2},
	{bounds: &tight[0], misled: 3}, {optimise: true, bounds: &tight[0]}, {optimise: true, bounds: &tight[1], asCompiled: true},
}

var counting = termtest.Counting(5000)

func (w way) run(t rapid.TB, source string, opts launch.Options) (output, failure string) {
	g := termtest.Graph(t, source)
	p := launch.Program{Graph: func() (*graph.Graph, error) { return g, nil }, Input: counting, Constants: g.Constants}
	if !w.exact {
		p.Strategy = opts.Strategy
		route := map[string]exact.Route{"value": exact.LeftToRight, "value-rl": exact.RightToLeft}[opts.Strategy]
		blocks, err := Compile(budget.None(), g, Options{Optimise: w.optimise, Route: route, bounds: w.bounds, verify: true})
		if err != nil {
			t.Fatal(err)
		}
		p.Fused = func(host gear.Host, maxMemory int64) (gear.Gear, error) {
			if w.polls > 0 {
				host = &impatient{host, w.polls}
			}
			return w.start(blocks, host, fused.Limits{MaxMemory: maxMemory, Nursery: w.nursery})
		}
	}
	var out strings.Builder
	if opts.Seed = new(int64); opts.MaxMemory == 0 {
		opts.MaxMemory = 256 << 20
	}
	if err := launch.Run(context.Background(), p, opts, launch.Streams{Out: &out}); err != nil {
		failure = err.Error()
	}
	return out.String(), failure
}

// start lowers a program and starts it. With asCompiled, the interpreter runs the decisions that are
// made for generated code, in which most blocks but not all can be reached by a jump.
func (w way) start(p *block.Program, host gear.Host, limits fused.Limits) (_ gear.Gear, err error) {
	o := image.Options{Verify: true}
	switch {
	case w.misled != 0:
		o.Trace = randomTrace(p, w.misled)
	case w.asCompiled:
		o.Trace, err = rehearsal.Run(budget.None(), p, rehearsal.Options{Steps: 20_000})
	default:
		o.Plain = true
	}
	if err != nil {
		return nil, err
	}
	if w.asCompiled {
		has := func(id block.ID) bool { return id >= block.FirstOwn && id%7 != 0 }
		o.Target = &lower.Target{Allowance: 20, Hot: 300, Compiled: true, Has: has}
	}
	im, err := image.New(budget.None(), p, o)
	if err != nil {
		return nil, err
	}
	g, err := fused.New(&im.Program, host, limits)
	if err == nil && o.Plain {
		rehearsal.Teach(budget.None(), g.(*fused.Machine), im, rehearsal.Schedule{First: 16, Waits: true}) // so that a short run learns too
	}
	return g, err
}

// randomTrace returns a trace that has nothing to do with what the program does.
func randomTrace(p *block.Program, seed uint64) *trace.Trace {
	ids := []block.ID{trace.Other, block.True, block.False, block.Pair, block.Partial1, block.Partial2}
	for _, u := range p.Units() {
		ids = append(ids, u.Blocks...)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	events := make([]trace.Event, 600) // so few that every path in it is hot
	for i := range events {
		events[i] = trace.Event{Block: ids[random.IntN(len(ids))], Updates: uint8(random.IntN(6) / 3), Short: random.IntN(8) == 0}
	}
	return trace.New(events)
}
