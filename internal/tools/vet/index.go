package vet

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A definition is a top-level one, one of a let, or a bare term, which has no name.
type definition struct {
	name       string
	pos        uint32
	value      term.Ref
	parameters []uint32 // the binders of the λs that its value starts with
	prelude    bool

	unit     *syntax.Unit // if it is at the top level of a list of definitions
	outer    *definition  // the definition or term that its let is in
	previous *definition  // the one before it in its let
	uses     []*definition
}

// A call is an application with all its arguments, or a variable that stands alone.
type call struct {
	head term.Node
	args []term.Ref
	in   *definition
	env  *variable // the innermost λ around it
}

// A variable is a λ's binder, in a list of those that are in scope.
type variable struct {
	binder uint32
	outer  *variable
}

// index finds all the definitions and calls.
func (c *checker) index() {
	type task struct {
		node     term.Ref
		in       *definition
		env      *variable
		previous *definition // if the node directly follows a definition of a let
	}
	var todo []task
	c.named, c.calls = make([]*definition, len(c.Binders)), make([]call, 0, len(c.Nodes)/2)
	for _, p := range c.source.Reading.Parts {
		d := &definition{name: p.Name, pos: p.Pos, value: p.Value, prelude: p.Prelude, unit: p.Unit}
		todo = append(todo, task{node: p.Value, in: d})
		if p.Name != "" {
			c.define(p.Binder, d)
		} else if p.Unit == c.source.Reading.Unit { // and is no term of a test
			c.roots = append(c.roots, d)
		}
	}
	lets := map[uint32]*graph.Definition{}
	for i, d := range c.Definitions {
		// The members of a "let rec" reach each other through a tuple, so their calls are not seen.
		if d.Group == nil || d.Group.Size == 1 {
			lets[d.Binder] = &c.Definitions[i]
		}
	}
	for len(todo) > 0 && c.running() {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		n := c.Nodes[t.node]
		if n.Kind == term.Lam {
			todo = append(todo, task{node: n.B, in: t.in, env: &variable{n.A, t.env}})
			continue
		}
		if n.Kind == term.App && c.Nodes[n.A].Kind == term.Lam && lets[c.Nodes[n.A].A] != nil {
			scope := c.Nodes[n.A]
			row := lets[scope.A]
			d := &definition{name: row.Name, pos: row.Start, value: n.B, prelude: t.in.prelude, outer: t.in, previous: t.previous}
			if value, ok := c.Unfolded(term.Let{Ref: t.node, Definition: row}); ok {
				d.value, c.named[row.Group.Self] = value, d
			}
			c.define(scope.A, d)
			todo = append(todo, task{scope.B, t.in, t.env, d}, task{node: d.value, in: d, env: t.env})
			continue
		}
		head, args := c.spine(t.node)
		c.calls = append(c.calls, call{c.Nodes[head], args, t.in, t.env})
		if d := c.callee(c.Nodes[head]); d != nil {
			t.in.uses = append(t.in.uses, d)
		} else if c.Nodes[head].Kind == term.Lam {
			todo = append(todo, task{node: head, in: t.in, env: t.env})
		}
		for _, arg := range args {
			todo = append(todo, task{node: arg, in: t.in, env: t.env})
		}
	}
}

func (c *checker) define(binder uint32, d *definition) {
	// The λs of a string or a list have binders with no names, and are no parameters.
	for n := c.Nodes[d.value]; n.Kind == term.Lam && c.name(n.A) != ""; n = c.Nodes[n.B] {
		d.parameters = append(d.parameters, n.A)
	}
	c.named[binder], c.definitions = d, append(c.definitions, d)
}

// spine returns the head of an application, and its arguments from the first.
func (c *checker) spine(node term.Ref) (head term.Ref, args []term.Ref) {
	for ; c.Nodes[node].Kind == term.App; node = c.Nodes[node].A {
		args = append(args, c.Nodes[node].B)
	}
	slices.Reverse(args)
	return node, args
}

// callee returns the definition that a node names, or nil.
func (c *checker) callee(n term.Node) *definition {
	if n.Kind != term.Var {
		return nil
	}
	return c.named[n.A]
}
