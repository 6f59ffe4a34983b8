// Package ir is the optimiser's intermediate representation: a λ-term with let, fix and
// primitive operations, in one flat array. Read makes it from an initial graph. Unlike the
// graph, it can express recursion directly, as a cycle.
package ir

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Expr is the index of a node. No expression is 0.
type Expr int32

// Var stands for a C node. Each is bound once. No variable is 0.
type Var int32

// Kind says what a node is.
type Kind uint8

// The kinds, with the fields that they use.
const (
	Use Kind = iota + 1 // Var: an Ax into a C
	Lam                 // \Var.Body: a box
	App                 // Body Arg: Ax ⊗ D Cut
	Let                 // Body[Var←Arg]: a Cut against a C
	Fix                 // Body, in which Var is this very value: a cycle
	Int                 // Origin: an integer
	Op                  // Origin, with the operands Body and, if it has two, Arg
)

// A Node is one constructor of an expression.
type Node struct {
	Kind Kind
	// Fresh marks a λ that rewriting brought under another. It was written as a
	// value of its own, so it is where a constructor is likely to start.
	Fresh bool
	// Strict marks a Let that evaluates its Arg first. ByValue also finds it on an App.
	Strict    bool
	Var       Var
	Body, Arg Expr
	Origin    uint32
}

// A Tree is a closed expression.
type Tree struct {
	Nodes []Node
	Root  Expr
	Sites []uint32 // of each variable's λ, in the graph's Sites

	Origins []ground.Origin
	// strayEffects says that some expression may not be Pure.
	strayEffects bool

	Early map[Var]bool // the Lets that are evaluated in place of making a thunk

	// By value, only these variables can stand for work that makes a difference.
	Lazy    map[Var]bool
	AllLazy bool

	Stack *deep.Stack // of every pass over the tree, which obeys its budget
}

// Successor returns a tree for the next version of t, with no nodes yet. It uses the memory of spare.
func (t *Tree) Successor(spare []Node) *Tree {
	next := *t
	next.Nodes = slices.Grow(spare[:0], len(t.Nodes))
	return &next
}

// Op returns the operation of a node, or Literal if it is not an Op.
func (t *Tree) Op(n Node) ground.Op {
	if n.Kind != Op {
		return ground.Literal
	}
	return t.Origins[n.Origin].Op
}

// At returns the node of an expression.
func (t *Tree) At(e Expr) Node { return t.Nodes[e] }

// Add appends a node. Its children must be there already.
func (t *Tree) Add(n Node) Expr {
	if len(t.Nodes) == 0 {
		t.Nodes = append(t.Nodes, Node{})
	}
	t.Nodes = append(t.Nodes, n)
	return Expr(len(t.Nodes) - 1)
}

// NewVar returns an unused variable.
func (t *Tree) NewVar(site uint32) Var {
	t.Sites = append(t.Sites, site)
	return Var(len(t.Sites) - 1)
}

// Spine returns the head of an application, and its arguments in order.
func (t *Tree) Spine(e Expr) (head Expr, args []Expr) { return t.Last(len(t.Nodes), e) }

// Last is like Spine, but takes at most the last so many arguments. An analysis that walked
// a function's whole spine at each call of the function would take quadratic time.
func (t *Tree) Last(most int, e Expr) (head Expr, args []Expr) {
	for n := t.At(e); n.Kind == App && len(args) < most; n = t.At(e) {
		e, args = n.Body, append(args, n.Arg)
	}
	slices.Reverse(args)
	return e, args
}

// Size counts the nodes of e, but stops once it is past limit.
func (t *Tree) Size(e Expr, limit int) int {
	size := 0
	for ; e != 0 && size <= limit; e = t.At(e).Body {
		size++
		size += t.Size(t.At(e).Arg, limit-size)
	}
	return size
}

// Walk calls visit on every node of the tree, parents first.
func (t *Tree) Walk(visit func(Expr)) {
	for todo := []Expr{t.Root}; len(todo) > 0; {
		e := todo[len(todo)-1]
		for todo = todo[:len(todo)-1]; e != 0; e = t.At(e).Body {
			t.Stack.Poll()
			visit(e)
			if arg := t.At(e).Arg; arg != 0 {
				todo = append(todo, arg)
			}
		}
	}
}
