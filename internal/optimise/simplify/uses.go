package simplify

import (
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// uses is how a variable occurs in the input of a round.
type uses struct {
	count   int32
	depth   int32  // of its binder, in λs that may be entered many times
	partner ir.Var // if not 0, the variable occurs only as "v partner"
	inLam   bool   // some occurrence is deeper than its binder
	called  bool   // some occurrence has an argument
}

// countUses fills in the uses of every variable that e binds. It stands under
// depth λs, and is applied to args arguments.
func (s *simplifier) countUses(e ir.Expr, depth int32, args int) {
	if !s.stack.Enter() {
		deep.Hop(s.stack, func() bool { s.countUses(e, depth, args); return true })
		return
	}
	defer s.stack.Leave()

	switch n := s.in.At(e); n.Kind {
	case ir.Use:
		s.countUse(n.Var, depth, args > 0, 0)
	case ir.Lam:
		// A run of λs that gets all its arguments at once is entered only once.
		inner, left := depth, args-s.lambdas(e)
		if left < 0 {
			inner, left = depth+1, 0
		}
		body := e
		for ; n.Kind == ir.Lam; n = s.in.At(body) {
			s.vars[n.Var], body = variable{uses: uses{depth: inner}}, n.Body
		}
		s.countUses(body, inner, left)
	case ir.App:
		fun, arg := s.in.At(n.Body), s.in.At(n.Arg)
		if fun.Kind == ir.Use && arg.Kind == ir.Use {
			s.countUse(fun.Var, depth, true, arg.Var)
			if arg.Var != fun.Var {
				s.countUse(arg.Var, depth, false, 0)
			} else {
				s.vars[fun.Var].count++
			}
			return
		}
		s.countUses(n.Body, depth, args+1)
		s.countUses(n.Arg, depth, 0)
	case ir.Let:
		s.vars[n.Var] = variable{uses: uses{depth: depth}}
		s.countUses(n.Body, depth, args)
		// What only dead code uses is dead too.
		if s.vars[n.Var].count > 0 || n.Strict {
			s.countUses(n.Arg, depth, 0)
		}
	case ir.Fix:
		s.vars[n.Var] = variable{uses: uses{depth: depth}}
		s.countUses(n.Body, depth, 0)
	case ir.Op:
		s.countUses(n.Body, depth, 0)
		s.countUses(n.Arg, depth, 0)
	}
}

func (s *simplifier) countUse(v ir.Var, depth int32, called bool, partner ir.Var) {
	u := &s.vars[v].uses
	if u.count > 0 && u.partner != partner {
		partner = 0
	}
	u.count++
	u.partner = partner
	u.inLam = u.inLam || depth > u.depth
	u.called = u.called || called
}

// lambdas counts the λs at the top of an input expression.
func (s *simplifier) lambdas(e ir.Expr) int {
	count := 0
	for n := s.in.At(e); n.Kind == ir.Lam; n = s.in.At(n.Body) {
		count++
	}
	return count
}
