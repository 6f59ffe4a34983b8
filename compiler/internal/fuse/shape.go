package fuse

import (
	"slices"

	"github.com/dgoim/dgoimc/compiler/internal/ir"
	"github.com/dgoim/dgoimc/internal/block"
)

// A run is the λs at the top of an expression, cut where one block takes them.
// Without params, the expression is a constructor.
type run struct {
	params []ir.Var
	body   ir.Expr
	shape  block.Shape
	fields []ir.Expr
}

// run cuts the λs of e after limit of them, if that is not 0, and before a
// constructor: a constructor has one block, by which it can be recognised.
func (f *fuser) run(e ir.Expr, limit int) run {
	lams, body := f.lambdas(e)
	count, shape, fields := f.constructorIn(lams, body)
	if count == 0 && (limit == 0 || limit >= len(lams) || shape.Fields == 0 && len(lams) <= 2) {
		return run{shape: shape, fields: fields}
	}
	if count == len(lams) && count > 2 && f.forwards(lams[count-2:], body) {
		count -= 2
	}
	if limit > 0 && (count == 0 || count > limit || shape.Arms+count > limit) {
		count = min(limit, len(lams))
	}
	count = min(count, f.maxParams)
	r := run{params: make([]ir.Var, count)}
	for i, lam := range lams[:count] {
		r.params[i], r.body = lam.Var, lam.Body
	}
	return r
}

// lambdas returns the λs at the top of e, up to a bound, and what is under them.
func (f *fuser) lambdas(e ir.Expr) (lams []ir.Node, body ir.Expr) {
	for n := f.t.At(e); n.Kind == ir.Lam && len(lams) < 2*f.maxParams; n = f.t.At(e) {
		lams, e = append(lams, n), n.Body
	}
	return lams, e
}

// constructorIn finds the constructor that a run of λs ends with, and returns
// how many of them come before it: all, if there is none.
func (f *fuser) constructorIn(lams []ir.Node, body ir.Expr) (before int, shape block.Shape, fields []ir.Expr) {
	pick, fields := f.picks(lams, body)
	// A λ that passes on a function is more likely code that takes data apart.
	if pick < 0 || slices.ContainsFunc(fields, f.isCode) {
		return len(lams), block.Shape{}, nil
	}
	// A field is evaluated once, but the argument that it stands for at each call.
	if f.t.Effects && slices.ContainsFunc(fields, f.isWork) {
		return len(lams), block.Shape{}, nil
	}
	before = pick
	for before > 0 && f.facts[lams[before-1].Var].uses == 0 && (!lams[before].Fresh || len(lams) == 2 && len(fields) == 0) {
		before--
	}
	if len(lams)-before > f.maxParams || !f.optimise && !f.allUses(fields) {
		return len(lams), block.Shape{}, nil
	}
	return before, block.Shape{Arms: len(lams) - before, Pick: pick - before, Fields: len(fields)}, fields
}

// picks returns which λ's variable is the head of body, and body's arguments,
// if that is the only use of it and of the later ones. Otherwise it returns -1.
func (f *fuser) picks(lams []ir.Node, body ir.Expr) (pick int, fields []ir.Expr) {
	body, fields = f.t.Last(f.maxArgs, body)
	pick = len(lams) - 1
	for pick >= 0 && f.facts[lams[pick].Var].uses == 0 {
		pick--
	}
	if head := f.t.At(body); pick < 0 || head.Kind != ir.Use || head.Var != lams[pick].Var || f.facts[head.Var].uses > 1 {
		return -1, nil
	}
	return pick, fields
}

// isCode reports whether e is a λ that is not itself data.
func (f *fuser) isCode(e ir.Expr) bool {
	lams, body := f.lambdas(e)
	if len(lams) == 0 {
		return false
	}
	pick, _ := f.picks(lams, body)
	return pick < 0 || slices.ContainsFunc(lams[:pick], func(lam ir.Node) bool { return f.facts[lam.Var].uses > 0 })
}

// forwards reports whether two λs only hand their variables on to another, as
// a boolean's negation does. With a block of its own, such a value can turn
// into the boolean that it stands for.
func (f *fuser) forwards(lams []ir.Node, body ir.Expr) bool {
	isParam := func(e ir.Expr) bool {
		n := f.t.At(e)
		return n.Kind == ir.Use && (n.Var == lams[0].Var || n.Var == lams[1].Var)
	}
	outer := f.t.At(body)
	if !f.optimise || outer.Kind != ir.App || !isParam(outer.Arg) {
		return false
	}
	inner := f.t.At(outer.Body)
	return inner.Kind == ir.App && isParam(inner.Arg) && f.t.At(inner.Body).Kind == ir.Use && !isParam(inner.Body)
}
