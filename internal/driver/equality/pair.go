// Package equality does the work of driver.Equal that the gear does not. It makes one
// program of the two terms, looks for a common reduct if they seem to have no normal form,
// and describes the place where their normal forms differ.
package equality

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/term"
)

// Pair returns \k.k a b, inside the lets at the top of both, or nil if they are identical.
// A definition that both have is there once, so it is known to equal itself. It uses a up.
func Pair(a, b *term.Term) *term.Term {
	left, right := a.Root, join(a, b)
	same := matcher{a, map[uint32]uint32{}}
	if same.terms(left, right) {
		return nil
	}
	clear(same.binders)
	isLet := func(ref term.Ref) bool {
		return a.Nodes[ref].Kind == term.App && a.Nodes[a.Nodes[ref].A].Kind == term.Lam
	}
	var lets []term.Ref
	byName := map[string]term.Ref{}
	nameOf := func(let term.Ref) string { return a.Names[a.Binders[a.Nodes[a.Nodes[let].A].A]] }
	for ; isLet(left); left = a.Nodes[a.Nodes[left].A].B {
		lets, byName[nameOf(left)] = append(lets, left), left
	}
	merged := map[uint32]uint32{}
	for ; isLet(right); right = a.Nodes[a.Nodes[right].A].B {
		if twin, ok := byName[nameOf(right)]; ok && same.terms(a.Nodes[twin].B, a.Nodes[right].B) {
			own, kept := a.Nodes[a.Nodes[right].A].A, a.Nodes[a.Nodes[twin].A].A
			same.binders[own], merged[own] = kept, kept
		} else {
			lets = append(lets, right)
		}
	}
	if same.terms(left, right) {
		return nil
	}
	for i, n := range a.Nodes {
		if kept, ok := merged[n.A]; ok && n.Kind == term.Var {
			a.Nodes[i].A = kept
		}
	}
	k := a.Bind(0)
	a.Root = a.Add(term.Node{Kind: term.App, A: a.Add(term.Node{Kind: term.Var, A: k}), B: left})
	a.Root = a.Add(term.Node{Kind: term.Lam, A: k, B: a.Add(term.Node{Kind: term.App, A: a.Root, B: right})})
	for _, let := range slices.Backward(lets) {
		a.Nodes[a.Nodes[let].A].B, a.Root = a.Root, let
	}
	return a
}

// join copies b into a, and returns its root there.
func join(a, b *term.Term) term.Ref {
	nodes, binders, names, origins := uint32(len(a.Nodes)), uint32(len(a.Binders)), uint32(len(a.Names)), uint32(len(a.Origins))
	a.Names, a.Origins = append(a.Names, b.Names...), append(a.Origins, b.Origins...)
	for _, name := range b.Binders {
		a.Bind(name + names*min(name, 1))
	}
	free := map[string]uint32{}
	for i, name := range a.Free {
		free[name] = uint32(i)
	}
	for _, name := range b.Free {
		if _, ok := free[name]; !ok {
			free[name], a.Free = uint32(len(a.Free)), append(a.Free, name)
		}
	}
	for _, n := range b.Nodes {
		switch n.Kind {
		case term.Var:
			n.A += binders
		case term.Lam:
			n.A, n.B = n.A+binders, n.B+nodes
		case term.App:
			n.A, n.B = n.A+nodes, n.B+nodes
		case term.Free:
			n.A = free[b.Free[n.A]]
		case term.Prim:
			n.A += origins
		}
		a.Add(n)
	}
	return b.Root + nodes
}

// A matcher finds terms that differ only in their binders.
type matcher struct {
	*term.Term
	binders map[uint32]uint32 // the right term's to the left's
}

func (m matcher) terms(left, right term.Ref) bool {
	for todo := [][2]term.Ref{{left, right}}; len(todo) > 0; {
		a, b := m.Nodes[todo[len(todo)-1][0]], m.Nodes[todo[len(todo)-1][1]]
		todo = todo[:len(todo)-1]
		switch twin, known := m.binders[b.A]; {
		case a.Kind != b.Kind, a.Kind == term.Free && a.A != b.A, a.Kind == term.Var && (!known || twin != a.A):
			return false
		case a.Kind == term.Prim && (m.Origins[a.A].Op != m.Origins[b.A].Op || m.Origins[a.A].Value != m.Origins[b.A].Value):
			return false
		case a.Kind == term.Lam:
			m.binders[b.A], todo = a.A, append(todo, [2]term.Ref{a.B, b.B})
		case a.Kind == term.App:
			todo = append(todo, [2]term.Ref{a.B, b.B}, [2]term.Ref{a.A, b.A})
		}
	}
	return true
}
