// Package term holds λ-terms in flat arrays, so that millions of nodes cost
// the Go collector nothing.
package term

import (
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Ref is the index of a node.
type Ref = uint32

// Kind says what a node is, and what its A and B mean.
type Kind uint8

// A let is not among them: the parser expands it.
const (
	Var  Kind = iota // A is the binder
	Lam              // A is the binder, B the body
	App              // A is the function, B the argument
	Free             // A indexes Term.Free
	Prim             // A indexes Term.Origins: an integer, or an operation as a curried function
)

// A Node is one constructor of a term.
type Node struct {
	Kind Kind
	A, B uint32
	Pos  uint32 // in the source; 0 if unknown
}

// A Term is a tree of nodes. Every λ has a binder of its own, so names matter
// only for printing.
type Term struct {
	Nodes   []Node
	Root    Ref
	Binders []uint32        // each binder's name, in Names
	Names   []string        // name 0 is empty, for a binder that has none
	Free    []string        // the free variables
	Origins []ground.Origin // origin 0 is that of the program's arguments

	Definitions graph.Definitions // none for binary λ-calculus
}

// Add appends a node.
func (t *Term) Add(n Node) Ref {
	t.Nodes = append(t.Nodes, n)
	return Ref(len(t.Nodes) - 1)
}

// Bind returns a new binder with the given name.
func (t *Term) Bind(name uint32) uint32 {
	t.Binders = append(t.Binders, name)
	return uint32(len(t.Binders) - 1)
}

// Primitive appends a Prim with a new origin.
func (t *Term) Primitive(o ground.Origin, pos uint32) Ref {
	if len(t.Origins) == 0 {
		t.Origins = append(t.Origins, ground.Origin{})
	}
	// Origins are large. Left to itself, append would grow the table by a quarter at a time, and
	// the old copies would take more address space than package headroom allows for.
	if len(t.Origins) == cap(t.Origins) {
		t.Origins = append(make([]ground.Origin, 0, 2*len(t.Origins)), t.Origins...)
	}
	t.Origins = append(t.Origins, o)
	return t.Add(Node{Kind: Prim, A: uint32(len(t.Origins) - 1), Pos: pos})
}

// Operation returns the Prim that n applies to exactly its operands, if there is
// one. Such an application is one node of the graph, and not a function's call.
func (t *Term) Operation(n Node) (prim Node, ok bool) {
	for operands := 1; operands <= 2 && n.Kind == App; operands++ {
		if n = t.Nodes[n.A]; n.Kind == Prim {
			return n, t.Origins[n.A].Op.Operands() == operands
		}
	}
	return n, false
}
