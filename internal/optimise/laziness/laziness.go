// Package laziness makes a term fully lazy: work that does not depend on a λ's
// variable moves out of that λ, so that all its calls share it.
//
// A level counts the λs around a place. The λ of a let, (\a.t) e, does not count,
// since it is entered once. An expression's level is the deepest that it depends
// on, and a let's variable has the level of its definition. One pass finds the
// levels, and a second copies the term. Neither is bounded by the Go stack.
package laziness

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Float returns t with each maximal free expression, and each let that is free,
// defined just outside the outermost λ that it does not depend on. What could
// perform an effect stays where it is. t is not changed.
func Float(limits *budget.Budget, t *term.Term) *term.Term {
	out := *t
	out.Nodes, out.Binders = make([]term.Node, 0, len(t.Nodes)), slices.Clone(t.Binders)
	// This name, empty like the first, is what graph.Floated looks for.
	out.Names = append(slices.Clip(t.Names), "")
	f := floater{in: t, out: &out, survey: surveyOf(limits, t), name: uint32(len(t.Names)), stack: deep.Stack{Budget: limits}}
	if out.Root = f.copy(t.Root, 0); len(out.Nodes) >= graph.MaxSites {
		return t // no graph could hold it
	}
	return &out
}

type floater struct {
	in, out *term.Term
	*survey
	name  uint32
	lets  [][]definition // by level: those that will wrap the open λ of the next level
	stack deep.Stack
}

type definition struct{ binder, value, pos uint32 }

// copy copies an expression whose parent is evaluated at the given level.
func (f *floater) copy(ref term.Ref, level uint32) term.Ref {
	if !f.stack.Enter() {
		return deep.Hop(&f.stack, func() term.Ref { return f.copy(ref, level) })
	}
	defer f.stack.Leave()

	n := f.in.Nodes[ref]
	switch {
	case n.Kind == term.Lam:
		return f.lambda(n)
	case n.Kind != term.App:
	case f.leaves(ref, level):
		binder := f.out.Bind(0)
		f.define(binder, ref)
		n = term.Node{Kind: term.Var, A: binder, Pos: n.Pos}
	case isLet(f.in, n):
		lam := f.in.Nodes[n.A]
		// In an expression that floats, a let floats too: what uses it may go just as far.
		if f.leaves(n.B, uint32(len(f.lets))) {
			f.define(lam.A, n.B)
			return f.copy(lam.B, level)
		}
		n.B = f.copy(n.B, level)
		lam.B = f.copy(lam.B, level)
		n.A = f.out.Add(lam)
	default:
		// An operation and its operands are one node of the graph.
		if _, ok := f.in.Operation(n); ok && f.in.Nodes[n.A].Kind == term.App {
			left := f.in.Nodes[n.A]
			left.A, left.B = f.copy(left.A, level), f.copy(left.B, level)
			n.A = f.out.Add(left)
		} else {
			n.A = f.copy(n.A, level)
		}
		n.B = f.copy(n.B, level)
	}
	return f.out.Add(n)
}

func (f *floater) leaves(ref term.Ref, level uint32) bool {
	return f.levels[ref] < level && f.shareable[ref]
}

// define binds an expression at its own level, after all that it needs.
func (f *floater) define(binder uint32, ref term.Ref) {
	level := f.levels[ref]
	d := definition{binder, f.copy(ref, level), f.in.Nodes[ref].Pos}
	f.out.Binders[binder] = f.name
	f.lets[level] = append(f.lets[level], d)
}

func (f *floater) lambda(n term.Node) term.Ref {
	outside := len(f.lets)
	f.lets = append(f.lets, nil)
	n.B = f.copy(n.B, uint32(outside+1))
	ref := f.out.Add(n)
	for _, d := range slices.Backward(f.lets[outside]) {
		lam := f.out.Add(term.Node{Kind: term.Lam, A: d.binder, B: ref, Pos: d.pos})
		ref = f.out.Add(term.Node{Kind: term.App, A: lam, B: d.value, Pos: d.pos})
	}
	f.lets = f.lets[:outside]
	return ref
}

// isLet reports whether an application is (\a.t) e. Two are not taken for one.
// If t is a a, it may be part of Y, which call-by-value must find in one piece. If t
// is an operation short of operands, what follows could complete it without the let.
func isLet(t *term.Term, n term.Node) bool {
	lam := t.Nodes[n.A]
	if lam.Kind != term.Lam {
		return false
	}
	head, given := t.Nodes[lam.B], 0
	if head.Kind == term.App {
		fun, arg := t.Nodes[head.A], t.Nodes[head.B]
		if fun.Kind == term.Var && arg.Kind == term.Var && fun.A == lam.A && arg.A == lam.A {
			return false
		}
		head, given = fun, 1
	}
	return head.Kind != term.Prim || t.Origins[head.A].Op.Operands() <= given
}
