// Package watch steps the exact gear under any strategy, and says of each state
// what a picture of it shows.
package watch

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/view/picture"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// The limits on the nodes of one picture, ? nodes included.
const (
	DefaultMaxDrawn = 5_000
	MostDrawn       = 100_000
)

// maxMemory bounds the arena, which keeps its garbage so that nodes keep their addresses.
const maxMemory = 1 << 30

// Options say what to run. The zero value is call-by-need, with no input.
type Options struct {
	Strategy  strategy.Strategy
	MaxNodes  int64 // of the hybrid strategy
	Seed      *int64
	Arguments []ground.Value
	Input     io.Reader // of read
	MaxSteps  uint64    // 0 for no limit
	MaxDrawn  int       // 0 for DefaultMaxDrawn

	NormalForm bool // go on under the λs; only by need and by value
	Fold       bool // draw definitions by their names, and leave unused ones out
}

// A Run is a machine on its way to the weak head normal form.
type Run struct {
	Definitions map[string]string // each that is drawn folded, as SVG

	machine *strategy.Machine
	graph   *graph.Graph
	host    *host
	options Options
	roots   picture.Roots

	scene *Scene
	stale bool // the graph has changed since scene was drawn
}

// Start puts the token on a program's result edge.
func Start(ctx context.Context, source *frontend.Source, o Options) (*Run, error) {
	if o.MaxDrawn == 0 {
		o.MaxDrawn = DefaultMaxDrawn
	}
	t := source.Term
	if o.Fold {
		t = withoutUnused(source, o.Strategy == strategy.Value || o.Strategy == strategy.ValueRL)
	}
	g := frontend.Translate(t)
	r := &Run{host: newHost(ctx, g, o), options: o, stale: true}
	// Passes alone go through the boxes, with no history to say which.
	if o.Fold && o.Strategy != strategy.Name && o.Strategy != strategy.Hybrid {
		r.label(source, g)
	}
	var err error
	r.machine, err = strategy.New(g, strategy.Config{
		Strategy: o.Strategy, MaxNodes: o.MaxNodes, Arguments: o.Arguments,
		Host: r.host, MaxSteps: o.MaxSteps, MaxMemory: maxMemory, Collector: exact.Never, Trace: r.made,
	})
	if err != nil {
		return nil, explainLimit(err)
	}
	state := r.machine.State()
	r.graph, r.roots.Result = state.Graph, state.Result
	return r, nil
}

// Stats returns the costs so far.
func (r *Run) Stats() *exact.Stats { return r.machine.Stats() }

// Output returns what the program has printed.
func (r *Run) Output() []byte { return r.host.printed.Bytes() }

// Step makes a transition, or returns io.EOF if the machine has stopped. The
// transitions by which print reads its operand are all made in one step.
func (r *Run) Step() error {
	if r.question() != "" {
		return explainLimit(r.ask())
	}
	if r.machine.Next() != exact.Stop {
		limit := exact.Config{MaxSteps: r.options.MaxSteps}
		if err := errors.Join(limit.CheckSteps(r.Stats().Steps()), r.host.Poll()); err != nil {
			return err
		}
	}
	t, err := r.machine.Step()
	r.host.Out.Flush()
	switch {
	case err != nil:
		return explainLimit(err)
	case t == exact.Stop:
		return io.EOF
	}
	r.made(t)
	return nil
}

// made follows each transition.
func (r *Run) made(t exact.Transition) {
	r.stale = r.stale || kindOf(t) == Rewrite || kindOf(t) == Beta
	if t == exact.Effect {
		r.roots.State = r.machine.State().Held
	}
}

func explainLimit(err error) error {
	if errors.Is(err, gear.ErrMemory) {
		return &gear.LimitError{Reason: fmt.Sprintf("memory limit of %d GiB reached", maxMemory>>30)}
	}
	return err
}

// A host keeps what is printed.
type host struct {
	effect.Handler
	ctx     context.Context
	printed bytes.Buffer
}

func newHost(ctx context.Context, g *graph.Graph, o Options) *host {
	seed := rand.Uint64()
	if o.Seed != nil {
		seed = uint64(*o.Seed)
	}
	if o.Input == nil {
		o.Input = strings.NewReader("")
	}
	h := &host{ctx: ctx}
	h.Handler = effect.Handler{
		In: bufio.NewReader(o.Input), Out: bufio.NewWriter(&h.printed),
		Random: rand.NewPCG(seed, 0), Constants: g.Constants, MaxMemory: maxMemory,
	}
	return h
}

func (h *host) ReadByte() (byte, error) { return h.In.ReadByte() }

func (h *host) Poll() error { return context.Cause(h.ctx) }
