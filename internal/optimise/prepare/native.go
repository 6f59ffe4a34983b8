package prepare

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file finds the functions that can be plain Go. It assumes that their variables
// are integers, which generated code tests before it takes that way.

// A Native is such a function, with the variables that it takes from outside.
type Native struct {
	block.Native
	Free   []ir.Var
	failed bool // which it also counts as while it is being read
}

type formulator struct {
	*strictness
	self ir.Expr
	n    *Native
	vars map[ir.Var]variableOf
	left int // nodes
}

type variableOf struct {
	number  int
	boolean bool
}

// native returns the known function lam as one, or nil.
func (s *strictness) native(lam ir.Expr, nesting int) *Native {
	r := s.runs[lam]
	if s.natives[lam] == nil && len(r.Params) > 0 && nesting < s.effort.Arms {
		n := new(Native)
		for _, boolean := range []bool{false, true} {
			*n = Native{Native: block.Native{Params: len(r.Params), Boolean: boolean}, failed: true}
			s.natives[lam] = n
			f := formulator{s, lam, n, map[ir.Var]variableOf{}, 2 * s.effort.Demand}
			for _, v := range r.Params {
				f.declare(v, false)
			}
			if n.Body = f.formula(r.Body, boolean, nesting); n.Body != nil {
				n.failed = false
				break
			}
		}
	}
	if n := s.natives[lam]; n != nil && !n.failed {
		return n
	}
	return nil
}

func (f *formulator) declare(v ir.Var, boolean bool) int {
	f.vars[v] = variableOf{len(f.n.Sites), boolean}
	f.n.Sites, f.n.Used = append(f.n.Sites, f.Tree.Sites[v]), append(f.n.Used, false)
	return len(f.n.Sites) - 1
}

func (f *formulator) variable(v ir.Var, boolean bool) *block.Formula {
	if _, ok := f.vars[v]; !ok && !boolean && f.Function(v) == 0 && len(f.n.Free) < f.Max.Params {
		f.n.Free, f.n.Captured = append(f.n.Free, v), append(f.n.Captured, f.declare(v, false))
	}
	if known, ok := f.vars[v]; ok && known.boolean == boolean {
		f.n.Used[known.number] = true
		return &block.Formula{Form: block.Variable, Var: known.number}
	}
	return nil
}

// formula returns e as an integer or as a boolean, or nil.
func (f *formulator) formula(e ir.Expr, boolean bool, nesting int) *block.Formula {
	if f.left--; f.left < 0 {
		return nil
	}
	with := func(formula block.Formula, args ...*block.Formula) *block.Formula {
		if formula.Args = args; slices.Contains(args, nil) {
			return nil
		}
		return &formula
	}
	n := f.Tree.At(e)
	if lam := f.Lam(e); lam != 0 {
		if shape := f.Run(lam, 0).Shape; boolean && shape.Arms == 2 && shape.Fields == 0 {
			return &block.Formula{Value: int64(1 - shape.Pick)}
		}
		return nil
	}
	switch op := f.Tree.Op(n); {
	case n.Kind == ir.Use:
		return f.variable(n.Var, boolean)
	case n.Kind == ir.Int && !boolean:
		return &block.Formula{Value: f.Tree.Origins[n.Origin].Value, Origin: n.Origin}
	case op == ground.Fail: // a division by zero gives up too
		zero := &block.Formula{Origin: n.Origin}
		failure := with(block.Formula{Form: block.Operate, Op: ground.Div, Origin: n.Origin}, zero, zero)
		if boolean {
			return with(block.Formula{Form: block.Operate, Op: ground.Eq}, failure, zero)
		}
		return failure
	case op.IsOperator() && op.Compares() == boolean:
		return with(block.Formula{Form: block.Operate, Op: op, Origin: n.Origin}, f.formula(n.Body, false, nesting), f.formula(n.Arg, false, nesting))
	case n.Kind == ir.Let && f.Function(n.Var) != 0:
		return f.formula(n.Body, boolean, nesting)
	case n.Kind == ir.Let && (n.Strict || f.early(n.Arg, func() bool { return f.surely(n.Body, n.Var) })):
		isBoolean := f.compares(n.Arg)
		value := f.formula(n.Arg, isBoolean, nesting)
		return with(block.Formula{Form: block.Bind, Var: f.declare(n.Var, isBoolean)}, value, f.formula(n.Body, boolean, nesting))
	case n.Kind != ir.App:
		return nil
	}

	head, args := f.Tree.Last(f.Max.Params+f.Max.Args, e)
	lam := f.Lam(head)
	if last := len(args) - 1; last > 0 && (lam == 0 || len(args) > len(f.runs[lam].Params)) {
		test, arms := f.Tree.At(n.Body).Body, args[last-1:]
		if bodies := f.opened(args[max(last-2, 0):]); bodies != nil {
			test, arms = f.Tree.At(test).Body, bodies
		}
		condition := f.formula(test, true, nesting)
		if condition == nil {
			return nil
		}
		return with(block.Formula{Form: block.Choose}, condition, f.formula(arms[0], boolean, nesting), f.formula(arms[1], boolean, nesting))
	}
	callee := f.n
	if lam != f.self {
		callee = f.native(lam, nesting+1)
	}
	if callee == nil || callee.Boolean != boolean || len(args) != callee.Params {
		return nil
	}
	var given []*block.Formula
	for i, arg := range args {
		if !f.early(arg, func() bool { return f.needed[lam]>>i&1 != 0 }) {
			return nil
		}
		given = append(given, f.formula(arg, false, nesting))
	}
	if callee == f.n {
		f.n.Recursive = true
	} else {
		for _, v := range callee.Free {
			given = append(given, f.variable(v, false))
		}
	}
	f.n.Early = f.n.Early || callee.Early
	return with(block.Formula{Form: block.Call, Callee: &callee.Native}, given...)
}

// early reports whether e may be evaluated where its thunk would be made.
func (f *formulator) early(e ir.Expr, needed func() bool) bool {
	if f.IsCheap(e) {
		return true
	}
	f.n.Early = true
	return needed()
}
