// Package fuse compiles an initial graph for the fused gear. It optimises the term, cuts it
// into blocks of straight-line code, decides what each closure captures, and lays out closed
// values at compile time. Blocks and values that come out equal are kept once.
package fuse

import (
	"github.com/dgoim/dgoimc/compiler/internal/deep"
	"github.com/dgoim/dgoimc/compiler/internal/ir"
	"github.com/dgoim/dgoimc/compiler/internal/progress"
	"github.com/dgoim/dgoimc/compiler/internal/simplify"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Options says how much work to put into a program.
type Options struct {
	Optimise bool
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
	f := fuser{bounds: b, t: t, optimise: opts.Optimise, stack: t.Stack}
	f.survey()
	if opts.Optimise {
		var strict []ir.Var
		var halves map[ir.Var]bool
		if !t.Effects {
			halves = f.splitPairs()
		}
		if len(halves) > 0 {
			f.survey()
		}
		if len(t.Origins) > 1 {
			strict = f.findStrict(halves)
			f.survey()
		}
		f.expandPartials()
		f.survey()
		for _, v := range strict {
			f.facts[v].strict = true
		}
	}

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
			f.program.Constants = len(g.Constants)
			for i := range f.program.Blocks {
				if b := &f.program.Blocks[i]; b.Shape.Arms == 0 {
					b.Pos = g.Sites[b.Line].Pos
				}
			}
			for _, n := range f.natives {
				n.Pos = g.Sites[n.Sites[0]].Pos
			}
			return f.program, nil
		}
	}
}

type fuser struct {
	bounds
	t        *ir.Tree
	optimise bool
	facts    []fact
	shapes   []block.Shape       // the constructors that the program makes
	natives  map[ir.Expr]*native // by their λ
	stack    *deep.Stack

	// The rest is new in each pass.
	table
	vars                  []variable
	foundFar, foundClosed bool
}

// A fact is what is known of a variable from one pass to the next.
type fact struct {
	uses   int32
	lam    ir.Expr // the λ that a Let or a Fix binds it to
	far    bool    // it is reached through the chain of links
	closed bool    // it is the variable of a Fix that can be static
	strict bool    // it is bound by a Let whose body is sure to need it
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
