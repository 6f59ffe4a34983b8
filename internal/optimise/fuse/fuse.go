// Package fuse cuts the optimiser's tree into blocks of straight-line code. It decides what each
// closure captures, and lays out closed values at compile time. Blocks and values that come out
// equal are kept once.
package fuse

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Bounds keep blocks small and fusion linear, together with those of the survey.
type Bounds struct {
	Free, Frames int // of a block

	Weight  int // records in a block, past which the rest goes into a thunk
	Floated int // Lets that are made early so that a value needs no thunk
	Shapes  int // constructors to guess among
	Guess   int // nodes that one guess may look at

	FarPasses     int // after which every variable is far
	ClosingPasses int
}

// Tree returns the blocks of a surveyed tree, which was read from g.
func Tree(g *graph.Graph, s *shape.Survey, natives map[ir.Expr]*prepare.Native, b Bounds) *block.Program {
	t := s.Tree
	f := fuser{most: b, Survey: s, natives: natives, t: t, stack: t.Stack, facts: make([]fact, len(t.Sites))}
	f.findConstructors()
	definitionAt := g.Definitions.Finder()
	f.sameDefinition = func(a, b uint32) bool { return definitionAt(g.Sites[a].Pos) == definitionAt(g.Sites[b].Pos) }

	// A pass learns too late which variables are far and which cycles are
	// closed, so it is repeated. Only the first kind of fact has to settle.
	for far, closing := 0, 0; ; {
		f.pass()
		switch {
		case f.foundFar && far == f.most.FarPasses:
			panic("a block has too many free variables, though all are far")
		case f.foundFar:
			far++
			for v := range f.facts {
				f.facts[v].closed = false
				f.facts[v].far = f.facts[v].far || far == f.most.FarPasses
			}
		case f.foundClosed && closing < f.most.ClosingPasses:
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
			return f.program
		}
	}
}

type fuser struct {
	*shape.Survey
	most    Bounds
	natives map[ir.Expr]*prepare.Native
	t       *ir.Tree
	facts   []fact
	shapes  []block.Shape // the constructors that the program makes
	stack   *deep.Stack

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
