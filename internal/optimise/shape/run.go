package shape

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// A Run is the λs at the top of an expression, cut where one block takes them.
// Without Params, the expression is a constructor.
type Run struct {
	Params []ir.Var
	Body   ir.Expr
	Shape  block.Shape
	Fields []ir.Expr
}

// Run cuts the λs of e after limit of them, if that is not 0, and before a
// constructor: a constructor has one block, by which it can be recognised.
func (s *Survey) Run(e ir.Expr, limit int) Run {
	lams, body := s.Lambdas(e)
	count, shape, fields := s.ConstructorIn(lams, body)
	if count == 0 && (limit == 0 || limit >= len(lams) || shape.Fields == 0 && len(lams) <= 2) {
		return Run{Shape: shape, Fields: fields}
	}
	if count == len(lams) && count > 2 && s.forwards(lams[count-2:], body) {
		count -= 2
	}
	if limit > 0 && (count == 0 || count > limit || shape.Arms+count > limit) {
		count = min(limit, len(lams))
	}
	count = min(count, s.Max.Params)
	r := Run{Params: make([]ir.Var, count)}
	for i, lam := range lams[:count] {
		r.Params[i], r.Body = lam.Var, lam.Body
	}
	return r
}

// Lambdas returns the λs at the top of e, up to a bound, and what is under them.
func (s *Survey) Lambdas(e ir.Expr) (lams []ir.Node, body ir.Expr) {
	for n := s.Tree.At(e); n.Kind == ir.Lam && len(lams) < 2*s.Max.Params; n = s.Tree.At(e) {
		lams, e = append(lams, n), n.Body
	}
	return lams, e
}

// ConstructorIn finds the constructor that a run of λs ends with, and returns
// how many of them come before it: all, if there is none.
func (s *Survey) ConstructorIn(lams []ir.Node, body ir.Expr) (before int, shape block.Shape, fields []ir.Expr) {
	pick, fields := s.picks(lams, body)
	// A λ that passes on a function is more likely code that takes data apart.
	if pick < 0 || slices.ContainsFunc(fields, s.IsCode) {
		return len(lams), block.Shape{}, nil
	}
	// A field is evaluated once, but the argument that it stands for at each call.
	if slices.ContainsFunc(fields, func(e ir.Expr) bool { return s.IsWork(e) && !s.Pure(e) }) {
		return len(lams), block.Shape{}, nil
	}
	before = pick
	for before > 0 && s.Uses(lams[before-1].Var) == 0 && (!lams[before].Fresh || len(lams) == 2 && len(fields) == 0) {
		before--
	}
	if len(lams)-before > s.Max.Params || !s.Optimise && !s.AllUses(fields) {
		return len(lams), block.Shape{}, nil
	}
	return before, block.Shape{Arms: len(lams) - before, Pick: pick - before, Fields: len(fields)}, fields
}

// picks returns which λ's variable is the head of body, and body's arguments,
// if that is the only use of it and of the later ones. Otherwise it returns -1.
func (s *Survey) picks(lams []ir.Node, body ir.Expr) (pick int, fields []ir.Expr) {
	body, fields = s.Tree.Last(s.Max.Args, body)
	pick = len(lams) - 1
	for pick >= 0 && s.Uses(lams[pick].Var) == 0 {
		pick--
	}
	if head := s.Tree.At(body); pick < 0 || head.Kind != ir.Use || head.Var != lams[pick].Var || s.Uses(head.Var) > 1 {
		return -1, nil
	}
	return pick, fields
}

// IsCode reports whether e is a λ that is not itself data.
func (s *Survey) IsCode(e ir.Expr) bool {
	lams, body := s.Lambdas(e)
	if len(lams) == 0 {
		return false
	}
	pick, _ := s.picks(lams, body)
	return pick < 0 || slices.ContainsFunc(lams[:pick], func(lam ir.Node) bool { return s.Uses(lam.Var) > 0 })
}

// forwards reports whether two λs only hand their variables on to another, as
// a boolean's negation does. With a block of its own, such a value can turn
// into the boolean that it stands for.
func (s *Survey) forwards(lams []ir.Node, body ir.Expr) bool {
	isParam := func(e ir.Expr) bool {
		n := s.Tree.At(e)
		return n.Kind == ir.Use && (n.Var == lams[0].Var || n.Var == lams[1].Var)
	}
	outer := s.Tree.At(body)
	if !s.Optimise || outer.Kind != ir.App || !isParam(outer.Arg) {
		return false
	}
	inner := s.Tree.At(outer.Body)
	return inner.Kind == ir.App && isParam(inner.Arg) && s.Tree.At(inner.Body).Kind == ir.Use && !isParam(inner.Body)
}
