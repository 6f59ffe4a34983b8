// Package fuse compiles an initial graph for the fused gear. It optimises the term, cuts it
// into blocks of straight-line code, decides what each closure captures, and lays out closed
// values at compile time. Blocks and values that come out equal are kept once.
package fuse

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/internal/optimise/simplify"
	"github.com/dgoim/dgoimc/internal/progress"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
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
}

// Compile returns the blocks of an initial graph.
func Compile(limits *budget.Budget, g *graph.Graph, opts Options) (*block.Program, error) {
	return standardBounds.compile(limits, g, opts)
}

func (b bounds) compile(limits *budget.Budget, g *graph.Graph, opts Options) (_ *block.Program, err error) {
	defer deep.Catch(&err)
	opts.Meter.Enter(progress.Optimise)
	grow := func(int) {}
	if !opts.AnyMemory {
		grow = reserver(limits, g)
	}
	t := ir.Read(&deep.Stack{Budget: limits}, g, opts.Optimise, opts.Route, grow)
	if opts.Optimise {
		t = simplify.Tree(t, opts.OnlyBeta)
		grow(len(t.Nodes) - freeGrowth)
	}
	opts.Meter.Enter(progress.Fuse)
	f := fuser{bounds: b, t: t, stack: t.Stack}
	shapeBounds := shape.Bounds{Params: b.maxParams, Args: b.maxArgs, Ahead: b.maxAhead, Cheap: b.maxCheap}
	if opts.Optimise {
		f.Facts = prepare.Tree(t, shapeBounds, prepare.Effort{Demand: b.maxDemand, Arms: b.maxArms, StrictRounds: b.maxStrictRounds})
	}
	f.Survey, f.facts = shape.Of(t, shapeBounds, opts.Optimise), make([]fact, len(t.Sites))
	f.findConstructors()
	definitionAt := g.Definitions.Finder()
	f.sameDefinition = func(a, b uint32) bool { return definitionAt(g.Sites[a].Pos) == definitionAt(g.Sites[b].Pos) }

	// A pass learns too late which variables are far and which cycles are
	// closed, so it is repeated. Only the first kind of fact has to settle.
	for far, closing := 0, 0; ; {
		f.pass()
		switch {
		case f.foundFar && far == f.maxFarPasses:
			panic("a block has too many free variables, though all are far")
		case f.foundFar:
			far++
			for v := range f.facts {
				f.facts[v].closed = false
				f.facts[v].far = f.facts[v].far || far == f.maxFarPasses
			}
		case f.foundClosed && closing < f.maxClosingPasses:
			closing++
		default:
			f.program.Constants, f.program.IO = len(g.Constants), opts.IO
			for i := range f.program.Blocks {
				if b := &f.program.Blocks[i]; b.Shape.Arms == 0 {
					b.Pos = g.Sites[b.Line].Pos
				}
			}
			for _, n := range f.Natives {
				n.Pos = g.Sites[n.Sites[0]].Pos
			}
			return f.program, nil
		}
	}
}

type fuser struct {
	bounds
	*shape.Survey
	prepare.Facts
	t      *ir.Tree
	facts  []fact
	shapes []block.Shape // the constructors that the program makes
	stack  *deep.Stack

	sameDefinition func(site, other uint32) bool

	// The rest is new in each pass.
	table
	vars                  []variable
	foundFar, foundClosed bool
}

// A fact is what is known of a variable from one pass to the next.
type fact struct {
	far    bool // it is reached through the chain of links
	closed bool // it is the variable of a Fix that can be static
}

// A variable is where a pass has put one.
type variable struct {
	static    int32 // 1 + its index, if it is static
	callee    int32 // see block.Operand
	link      int32 // its place in the chain, if it is far
	evaluated bool  // the block being fused can only see it as a value
}

func (f *fuser) pass() {
	f.table = newTable()
	if f.program.Origins = f.t.Origins; len(f.t.Origins) == 0 {
		f.program.Origins = make([]ground.Origin, 1)
	}
	f.vars = make([]variable, len(f.facts))
	f.foundFar, f.foundClosed = false, false
	top := &builder{Block: block.Block{Once: true}, locals: map[ir.Var]block.Operand{}}
	main := top.child(block.Thunk, 0)
	main.opensMain = true
	f.body(main, f.t.Root)
	f.program.Main = f.suspend(top, main, 0).Index
}

// newVar returns a variable that is not in the tree, and lasts for one pass.
func (f *fuser) newVar() ir.Var {
	f.vars = append(f.vars, variable{})
	return ir.Var(len(f.vars) - 1)
}

func (f *fuser) fact(v ir.Var) fact {
	if int(v) < len(f.facts) {
		return f.facts[v]
	}
	return fact{}
}

func (f *fuser) site(v ir.Var) uint32 {
	if int(v) < len(f.t.Sites) {
		return f.t.Sites[v]
	}
	return 0
}
