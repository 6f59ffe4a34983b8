// Package watch runs the exact gear one transition at a time, under any strategy, for the
// graph and view commands. For each state it gives a Frame: the picture of the graph, the
// place of the token, its stacks, and a sentence that explains the next transition.
package watch

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// The limits on the nodes of one picture, ? nodes included.
const (
	DefaultMaxDrawn = 5_000
	MostDrawn       = 100_000
)

// DefaultMemory is lower than a run's default, because the arena keeps all its garbage
// here, so that nodes keep their addresses.
const DefaultMemory = 1 << 30

// What the parts of a run take, in bytes. They are rounded up from measured peaks.
const (
	perWord    = 10   // of the arena, with the smaller arenas that it has outgrown
	perDrawn   = 3000 // a node in the present picture and the last, and in their text or SVG
	perPrinted = 16   // a byte of output, with its copies in a page
)

// Options say what to run. The zero value is call-by-need, with no input.
type Options struct {
	Strategy  strategy.Strategy
	MaxNodes  int64 // of the hybrid or the mixed strategy
	Seed      *int64
	Arguments []ground.Value
	Input     io.Reader // of read
	MaxSteps  uint64    // 0 for no limit
	MaxDrawn  int       // 0 for DefaultMaxDrawn

	// These are for the mixed strategy, as in strategy.Config.
	MaxCopy    int64
	Pass       []string
	PassUnused bool

	PassAt []uint64 // the steps at which the mixed strategy declines a redex, whichever it is
	ByHand bool     // the reader can add to those

	NormalForm bool // go on under the λs; ignored unless the strategy is by need or by value
	Fold       bool // draw definitions by their names, and leave unused ones out

	// GoOn is the sentence that tells the reader how to get from a weak head normal form to
	// the normal form. By default it names the flag of dgoimc view.
	GoOn string

	Words fault.Words // of the advice in an error that a page shows

	// BeforeStep, unless it is nil, is given the number of transitions so far. An error from it ends the run.
	BeforeStep func(made uint64) error
}

// A Run is a machine on its way to the weak head normal form.
type Run struct {
	Definitions []Definition // those that are drawn folded, each after those that it uses
	LeftOut     []string     // the names of the unused ones

	source  *frontend.Source
	budget  *budget.Budget
	machine *strategy.Machine
	graph   *graph.Graph
	host    *host
	options Options
	roots   picture.Roots
	result  *normalForm // nil unless the run goes on to it

	scene *Scene
	stale bool // the graph has changed since scene was drawn

	declined   uint64 // redexes, up to the last transition
	justPassed bool   // whether one was declined after that transition
}

// Start puts the token on a program's result edge.
func Start(b *budget.Budget, source *frontend.Source, o Options) (*Run, error) {
	if o.MaxDrawn == 0 {
		o.MaxDrawn = DefaultMaxDrawn
	}
	rewrites := !o.Strategy.Passes()
	o.NormalForm = o.NormalForm && rewrites
	t := source.Term
	var leftOut []string
	if o.Fold {
		t, leftOut = withoutUnused(source, o.Strategy == strategy.Value || o.Strategy == strategy.ValueRL)
	}
	g := frontend.Translate(t)
	r := &Run{LeftOut: leftOut, source: source, budget: b, graph: g, host: newHost(b, g, o), options: o, stale: true}
	// Passes alone go through the boxes, with no history to say which.
	if o.Fold && rewrites {
		// The definitions are parts of the graph, so if that can be drawn, they all can.
		if _, err := r.read(g, picture.Roots{Result: graph.Result}, true); err != nil {
			return nil, err
		}
		if err := r.label(source, g); err != nil {
			return nil, err
		}
	}
	if o.NormalForm {
		r.result = newNormalForm(g, r.Definitions)
	}
	config := strategy.Config{
		Strategy: o.Strategy, MaxNodes: o.MaxNodes, Arguments: o.Arguments,
		MaxCopy: o.MaxCopy, Pass: o.Pass, PassUnused: o.PassUnused,
		Host: r.host, MaxSteps: o.MaxSteps, MaxMemory: b.Heap(), Collector: exact.Never, Trace: r.made,
	}
	if len(o.PassAt) > 0 {
		config.Policy = func(strategy.Redex) bool { return !slices.Contains(o.PassAt, r.Stats().Steps()) }
	}
	var err error
	r.machine, err = strategy.New(g, config)
	if err != nil {
		return nil, err
	}
	state := r.machine.State()
	r.graph, r.roots.Result = state.Graph, state.Result
	return r, nil
}

// Spare returns how many bytes the caller may keep. That is half of the memory which
// the arena leaves, and the other half is for the picture.
func (r *Run) Spare() int64 {
	return (headroom.Room(r.budget) - perWord*int64(len(r.graph.Words))) / 2
}

// Stats returns the costs so far.
func (r *Run) Stats() *exact.Stats { return r.machine.Stats() }

// Output returns what the program has printed.
func (r *Run) Output() []byte { return r.host.printed.Bytes() }

// Step makes a transition, or returns io.EOF if the machine has stopped. The
// transitions by which print reads its operand are all made in one step.
func (r *Run) Step() error {
	if r.question() != "" {
		return r.ask()
	}
	if r.machine.Next() != exact.Stop {
		limit := exact.Config{MaxSteps: r.options.MaxSteps}
		if err := cmp.Or(limit.CheckSteps(r.Stats().Steps()), r.budget.Tick()); err != nil {
			return err
		}
		if r.options.BeforeStep != nil {
			if err := r.options.BeforeStep(r.Stats().Steps()); err != nil {
				return err
			}
		}
	}
	t, err := r.machine.Step()
	switch err = cmp.Or(err, r.host.Out.Flush()); {
	case err != nil:
		return err
	case t == exact.Stop:
		return io.EOF
	}
	r.made(t)
	return nil
}

// made follows each transition.
func (r *Run) made(t exact.Transition) {
	r.stale = r.stale || kindOf(t) == Rewrite || kindOf(t) == Beta
	if r.options.Strategy == strategy.Mixed {
		declined := r.Stats().Declined
		r.justPassed, r.declined = declined > r.declined, declined
		r.stale = r.stale || r.froze()
	}
	if t == exact.Effect {
		r.roots.State = r.machine.State().Held
	}
}

// froze reports whether the scene shows a node as free that is now frozen.
func (r *Run) froze() bool {
	return r.scene != nil && slices.ContainsFunc(r.scene.Nodes, func(n picture.Node) bool { return r.frozen(n) != n.Frozen })
}

func (r *Run) frozen(n picture.Node) bool { return n.ID.Door == 0 && r.machine.Frozen(n.ID.At) }

// A host keeps what is printed.
type host struct {
	effect.Handler
	budget  *budget.Budget
	printed bytes.Buffer
}

func newHost(b *budget.Budget, g *graph.Graph, o Options) *host {
	seed := rand.Uint64()
	if o.Seed != nil {
		seed = uint64(*o.Seed)
	}
	if o.Input == nil {
		o.Input = strings.NewReader("")
	}
	h := &host{budget: b}
	h.Handler = effect.Handler{
		In: bufio.NewReader(o.Input), Out: bufio.NewWriter(h),
		Random: rand.NewPCG(seed, 0), Constants: g.Constants, MaxMemory: b.Heap(),
	}
	return h
}

func (h *host) ReadByte() (byte, error) { return h.In.ReadByte() }

func (h *host) Write(text []byte) (int, error) {
	if err := h.budget.Holds(perPrinted * int64(h.printed.Len()+len(text))); err != nil {
		return 0, err
	}
	return h.printed.Write(text)
}

func (h *host) Poll() error { return h.budget.Poll() }
