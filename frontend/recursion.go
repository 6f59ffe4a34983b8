package frontend

import (
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// knot turns definitions that use each other, at the variables listed in inside, into ones that
// are not recursive. It encodes them as graph.Group describes, and enters the group in the table.
func (p *parser) knot(members []definition, inside []term.Ref) []definition {
	if len(inside) == 0 {
		return members
	}
	pos, name := members[0].pos, p.term.Binders[members[0].binder]
	if len(members) > 1 {
		name = p.intern([]byte("group"))
	}
	inner, b, index := p.binder(name), lists{p, pos}, map[uint32]int{}
	group := &graph.Group{Binder: members[0].binder, Self: inner, Size: len(members), Functions: true}
	for i, d := range members {
		index[d.binder], p.term.Definitions[d.row].Group = i, group
		group.Functions = group.Functions && p.term.Nodes[d.value].Kind == term.Lam
	}
	path := func(tree uint32, i int, pos uint32) term.Ref {
		node := p.node(term.Var, tree, 0, pos)
		for n := len(members); n > 1; {
			if half := n / 2; i < half {
				node, n = p.apply(node, b.choice(0)), half
			} else {
				node, i, n = p.apply(node, b.choice(1)), i-half, n-half
			}
		}
		return node
	}
	for _, use := range inside {
		old := p.term.Nodes[use]
		last := path(inner, index[old.A], old.Pos)
		p.term.Nodes[use], p.term.Nodes = p.term.Nodes[last], p.term.Nodes[:last]
	}
	var tree func([]definition) term.Ref
	tree = func(part []definition) term.Ref {
		if len(part) == 1 {
			return part[0].value
		}
		z := p.binder(0)
		return b.lambda(z, p.apply(p.apply(b.variable(z), tree(part[:len(part)/2])), tree(part[len(part)/2:])))
	}
	value := p.node(term.App, p.fixedPoint(pos), b.lambda(inner, tree(members)), pos)
	if len(members) == 1 {
		return []definition{{binder: group.Binder, pos: pos, value: value}}
	}
	group.Binder = p.binder(name)
	plain := []definition{{binder: group.Binder, pos: pos, value: value}}
	for i, d := range members {
		d.value = path(group.Binder, i, d.pos)
		plain = append(plain, d)
	}
	return plain
}

// fixedPoint adds Y = \f.(\x.x x) (\x.f (x x)).
func (p *parser) fixedPoint(pos uint32) term.Ref {
	variable := func(binder uint32) term.Ref { return p.node(term.Var, binder, 0, pos) }
	apply := func(fun, arg term.Ref) term.Ref { return p.node(term.App, fun, arg, pos) }
	f := p.binder(p.intern([]byte("f")))
	x, y := p.binder(p.intern([]byte("x"))), p.binder(p.intern([]byte("x")))
	left := p.node(term.Lam, x, apply(variable(x), variable(x)), pos)
	right := p.node(term.Lam, y, apply(variable(f), apply(variable(y), variable(y))), pos)
	return p.node(term.Lam, f, apply(left, right), pos)
}

// A recursion is an open "let rec".
type recursion struct {
	bindings  []binding
	members   []definition // that are finished
	firstNode int
}

// openRecursion brings all the names of a "let rec" into scope, which takes a look ahead.
func (p *parser) openRecursion() error {
	r := &recursion{firstNode: len(p.term.Nodes)}
	ahead := p.Scanner
	for lets, last, t := 0, syntax.Semicolon, ahead.Next(); lets >= 0 && t.Kind != syntax.EOF; last, t = t.Kind, ahead.Next() {
		switch {
		case t.Kind == syntax.Let:
			lets++
		case t.Kind == syntax.In:
			lets--
		case t.Kind == syntax.Name && last == syntax.Semicolon && lets == 0:
			r.bindings = append(r.bindings, p.enter(p.intern(p.Text(t))))
		}
		if err := p.checkAfter(t); err != nil {
			return err
		}
	}
	p.top().kind, p.recursions = inLetRec, append(p.recursions, r)
	return nil
}

// closeRecursion goes on as if a plain let had been read.
func (p *parser) closeRecursion() {
	r := p.recursions[len(p.recursions)-1]
	p.top().kind, p.recursions = inLet, p.recursions[:len(p.recursions)-1]
	p.leaveAll(r.bindings)
	var inside []term.Ref
	for i, n := range p.term.Nodes[r.firstNode:] {
		if n.Kind == term.Var && n.A-r.bindings[0].binder < uint32(len(r.bindings)) {
			inside = append(inside, term.Ref(r.firstNode+i))
		}
	}
	for _, d := range p.knot(r.members, inside) {
		p.open(inScopeOf, int(d.pos-p.file.base), p.reveal(d.binder))
		p.top().value = d.value
	}
}

// define ends "a = e". Then t will become (\a.t) e, or (\a.t) (Y (\a.e)) if e
// mentions a.
func (p *parser) define(end syntax.Token) {
	f, last := p.top(), len(p.within)-1
	pos := p.file.pos(int(f.start))
	row := p.record(p.within[last], f.binder, pos, p.file.pos(end.Start))
	d := &p.term.Definitions[row]
	f.kind, f.value, p.operand, p.within = inScopeOf, p.operand, none, p.within[:last]
	if p.stack[len(p.stack)-2].kind == inLetRec {
		r := p.recursions[len(p.recursions)-1]
		d.Binder = r.bindings[len(r.members)].binder
		r.members = append(r.members, definition{d.Binder, pos, f.value, row})
		p.stack = p.stack[:len(p.stack)-1]
	} else if p.used[f.binder] {
		d.Group = &graph.Group{Self: f.binder, Size: 1, Functions: p.term.Nodes[f.value].Kind == term.Lam}
		f.value = p.node(term.App, p.fixedPoint(pos), p.node(term.Lam, f.binder, f.value, pos), pos)
		p.leave(f.binding)
		f.binding = p.enter(p.term.Binders[f.binder])
		d.Binder, d.Group.Binder = f.binder, f.binder
	}
}
