// Package optimise takes an initial graph to the blocks of the fused gear. It reads the graph as
// a tree, runs a list of passes over that, and fuses it. The packages below this one do the work.
package optimise

import (
	"fmt"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/fuse"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/internal/optimise/simplify"
	"github.com/dgoim/dgoimc/internal/progress"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Options says how much work to put into a program.
type Options struct {
	Optimise bool
	IO       string // the expected mode of --io, which only guides predictions
	Route    exact.Route
	Meter    *progress.Meter
	// AnyMemory skips the estimate of memory, which is generous, for a caller that watches what is really taken.
	AnyMemory bool
	// OnlyBeta leaves out the rewriting of recursions that is no β-equality, for a caller that compares terms.
	OnlyBeta bool

	bounds *bounds // nil for the standard ones
	verify bool    // after every pass
}

// A pass rewrites the tree.
type pass struct {
	name string
	run  func(*work)
}

// passes are all that happens between reading and fusion, in order. -O0 leaves them out.
var passes = []pass{
	{"simplify", (*work).simplify},
	{"split pairs", (*work).SplitPairs},
	{"find early", (*work).FindEarly},
	{"expand partials", (*work).ExpandPartials},
}

// work is a program on its way through the passes.
type work struct {
	prepare.Program
	Options
	grow func(nodes int) // stops the work unless there is memory for so large a tree
}

func (w *work) simplify() {
	w.Tree = simplify.Tree(w.Tree, w.OnlyBeta)
	w.grow(len(w.Tree.Nodes) - freeGrowth)
}

// Compile returns the blocks of an initial graph.
func Compile(limits *budget.Budget, g *graph.Graph, opts Options) (_ *block.Program, err error) {
	defer deep.Catch(&err)
	w := run(limits, g, opts, passes)
	opts.Meter.Enter(progress.Fuse)
	p := fuse.Tree(g, shape.Of(w.Tree, w.Bounds, opts.Optimise), w.Natives, w.bounds.fuse)
	p.IO = opts.IO
	if opts.verify {
		return p, p.Verify()
	}
	return p, nil
}

// Simplified returns the tree of an initial graph after the first pass.
func Simplified(limits *budget.Budget, g *graph.Graph, opts Options) (_ *ir.Tree, err error) {
	defer deep.Catch(&err)
	return run(limits, g, opts, passes[:1]).Tree, nil
}

// run reads a graph, and runs some passes. The caller must defer deep.Catch.
func run(limits *budget.Budget, g *graph.Graph, opts Options, passes []pass) *work {
	opts.Meter.Enter(progress.Optimise)
	if opts.bounds == nil {
		opts.bounds = &standardBounds
	}
	w := &work{Options: opts, grow: func(int) {}}
	w.Bounds, w.Effort = opts.bounds.shape, opts.bounds.effort
	if !opts.AnyMemory {
		w.grow = reserver(limits, g)
	}
	w.Tree = ir.Read(&deep.Stack{Budget: limits}, g, opts.Optimise, opts.Route, w.grow)
	w.check("read")
	if opts.Optimise {
		for _, p := range passes {
			p.run(w)
			w.check(p.name)
		}
	}
	return w
}

// check stops the work if the tree is to be verified, and a pass has broken it.
func (w *work) check(pass string) {
	if !w.verify {
		return
	}
	if err := w.Tree.Verify(); err != nil {
		deep.Stop(fmt.Errorf("after %s: %w", pass, err))
	}
}
