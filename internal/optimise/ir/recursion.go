package ir

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// This file reads recursive definitions as cycles. The table of definitions says where the
// frontend wrote one. A fixed-point combinator that the program wrote itself is left to
// package simplify, except by value and where there may be effects.

// A subtree is a variable that stands for some members of a group of mutual recursion. Each
// of its halves gets a thunk, so that a call need not walk down from the root of the group.
type subtree struct {
	size   int
	halves [2]Var  // those that are used
	lets   *[]Node // that define the halves, of the whole group
}

// findGroups notes the variables that stand for each group.
func (r *reader) findGroups() {
	r.groups, r.subtrees = map[graph.Addr]*graph.Group{}, map[Var]*subtree{}
	for _, d := range r.g.Definitions {
		if d.Group != nil {
			r.groups[r.g.Binders[d.Group.Self]], r.groups[r.g.Binders[d.Group.Binder]] = d.Group, d.Group
		}
	}
}

// recursion reads an application if it is Y (\a.t), and otherwise returns 0.
func (r *reader) recursion(app graph.Shape, strict bool) Expr {
	step := r.g.Above(app.Arg)
	if r.classes == nil || step.Form != graph.Abstraction {
		return 0
	}
	lazyAndPure, y := !r.t.strayEffects && !strict, r.g.Above(app.Fun)
	// Full laziness can move a definition's λ away from its Y, so the table alone does not tell.
	if r.groups[step.Binder] == nil && lazyAndPure || !r.isY(y) {
		return 0
	}
	// Unrolling a function does nothing but make its λ again.
	if lazyAndPure || r.g.Above(step.Body).Form == graph.Abstraction {
		v := r.bind(step)
		return r.t.Add(Node{Kind: Fix, Var: v, Body: r.scope(step, underLam)})
	}
	e := r.t.Add(Node{Kind: App, Strict: strict, Body: r.shape(y, elsewhere), Arg: r.shape(step, elsewhere)})
	if !strict {
		r.recursions = append(r.recursions, e)
	}
	return e
}

// isY reports whether s is \f.(\x.x x) (\x.f (x x)).
func (r *reader) isY(s graph.Shape) bool {
	if s.Form != graph.Abstraction {
		return false
	}
	call, ok := r.g.FixedPoint(r.g.Above(s.Body))
	return ok && r.g.Above(call.Fun).Binder == s.Binder
}

// tiePure makes a cycle of each recursion that was put off, if it can reach no effect.
func (r *reader) tiePure() {
	if len(r.recursions) == 0 {
		return
	}
	pure := r.t.Pure()
	for _, e := range r.recursions {
		if step := r.t.At(r.t.At(e).Arg); pure(e) {
			r.t.Nodes[e] = Node{Kind: Fix, Var: step.Var, Body: step.Body}
		}
	}
}

// scope reads the body of a λ whose variable is bound already. If that stands for a group,
// the thunks of its subtrees go around the body.
func (r *reader) scope(lam graph.Shape, at position) Expr {
	// A member that is not a function could have an effect, or by value fail, at each use.
	group := r.groups[lam.Binder]
	if group == nil || group.Size == 1 || !group.Functions && (r.t.strayEffects || r.delayed != nil) {
		return r.read(lam.Body, at)
	}
	var lets []Node
	r.subtrees[r.vars[lam.Binder/graph.NodeWords]] = &subtree{size: group.Size, lets: &lets}
	body := r.read(lam.Body, at)
	for _, let := range slices.Backward(lets) {
		let.Body = body
		body = r.t.Add(let)
	}
	return body
}

// descend reports whether fun is a subtree and the term above arg picks a half of it. If so,
// it makes fun that half.
func (r *reader) descend(fun Expr, arg graph.Addr) bool {
	whole := r.t.At(fun)
	if whole.Kind != Use || r.subtrees[whole.Var] == nil {
		return false
	}
	tree, first := r.subtrees[whole.Var], r.g.Above(arg)
	if first.Form != graph.Abstraction || r.g.Above(first.Body).Form != graph.Abstraction {
		return false
	}
	second := r.g.Above(first.Body)
	pick := slices.Index([]graph.Addr{first.Binder, second.Binder}, r.g.Above(second.Body).Binder)
	if pick < 0 {
		return false
	}
	if tree.halves[pick] == 0 {
		half := r.t.NewVar(0)
		value := r.t.Add(Node{Kind: App, Body: r.use(whole.Var), Arg: r.shape(first, elsewhere)})
		tree.halves[pick], *tree.lets = half, append(*tree.lets, Node{Kind: Let, Var: half, Arg: value})
		if size := (tree.size + pick) / 2; size > 1 {
			r.subtrees[half] = &subtree{size: size, lets: tree.lets}
		}
	}
	r.t.Nodes[fun].Var = tree.halves[pick]
	return true
}
