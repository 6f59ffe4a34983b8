package prepare

import (
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Strictness analysis finds the thunks that are sure to be evaluated. The file early.go
// decides which of them to evaluate ahead of their turn.

type strictness struct {
	*pass
	runs   map[ir.Expr]shape.Run // of the known functions, by their λ
	thunks map[ir.Var]ir.Expr    // what Lets bind
	cycles map[ir.Var]bool       // the variables of Fixes
	fuel   int

	tails  bool               // a thunk counts as needed where it is the result, too
	needed map[ir.Expr]uint32 // a bit for each parameter that a full call needs
}

// gather lists the known functions, the Lets of thunks, and the applications.
func (s *strictness) gather() (functions, lets, calls []ir.Expr) {
	inSpine := map[ir.Expr]bool{}
	s.Tree.Walk(func(e ir.Expr) {
		switch n := s.Tree.At(e); {
		case n.Kind == ir.App:
			if inSpine[n.Body] = true; !inSpine[e] {
				calls = append(calls, e)
			}
		case n.Kind == ir.Let && s.IsWork(n.Arg):
			s.thunks[n.Var], lets = n.Arg, append(lets, e)
		case n.Kind == ir.Let || n.Kind == ir.Fix:
			s.cycles[n.Var] = n.Kind == ir.Fix
			if lam := s.Function(n.Var); lam != 0 && s.runs[lam].Body == 0 {
				s.runs[lam], functions = s.Run(lam, 0), append(functions, lam)
			}
		}
	})
	return functions, lets, calls
}

// settle starts from every parameter, and drops those that it cannot show are needed.
func (s *strictness) settle(functions []ir.Expr) {
	s.needed = map[ir.Expr]uint32{}
	for _, lam := range functions {
		s.needed[lam] = 1<<len(s.runs[lam].Params) - 1
	}
	for range s.effort.StrictRounds {
		settled := true
		for _, lam := range functions {
			for i, param := range s.runs[lam].Params {
				if s.needed[lam]>>i&1 != 0 && !s.surely(s.runs[lam].Body, param) {
					s.needed[lam] &^= 1 << i
					settled = false
				}
			}
		}
		if settled {
			return
		}
	}
	clear(s.needed)
}

// call returns a bit for each argument that the application needs.
func (s *strictness) call(head ir.Expr, args []ir.Expr) uint32 {
	if lam := s.Lam(head); len(args) >= len(s.runs[lam].Params) {
		return s.needed[lam]
	}
	return 0
}

// surely reports whether evaluating e evaluates v, unless it fails or never ends.
func (s *strictness) surely(e ir.Expr, v ir.Var) bool {
	s.Tree.Stack.Poll()
	s.fuel = s.effort.Demand
	return s.demands(e, v, s.tails)
}

// demands reports whether evaluating e must evaluate v. It says no when the fuel runs out.
// With itself, v also counts where it is e's result.
func (s *strictness) demands(e ir.Expr, v ir.Var, itself bool) bool {
	if s.fuel--; e == 0 || s.fuel < 0 {
		return false
	}
	switch n := s.Tree.At(e); n.Kind {
	case ir.Use:
		return n.Var == v && itself || s.demands(s.thunks[n.Var], v, itself)
	case ir.Let:
		return n.Strict && s.demands(n.Arg, v, true) || s.demands(n.Body, v, itself)
	case ir.Op:
		op := s.Tree.Op(n)
		return op == ground.Fail || op.Strict() && s.demands(n.Body, v, true) || op.IsOperator() && s.demands(n.Arg, v, true)
	case ir.App:
		e, args := s.Tree.Last(s.fuel, e)
		s.fuel -= len(args)
		if s.demands(e, v, true) {
			return true
		}
		if s.compares(e) && len(args) >= 2 {
			if bodies := s.opened(args); bodies != nil {
				args = bodies
			}
			return s.demands(args[0], v, itself) && s.demands(args[1], v, itself)
		}
		for i, needed := 0, s.call(e, args); needed != 0; i, needed = i+1, needed>>1 {
			if needed&1 != 0 && s.demands(args[i], v, true) {
				return true
			}
		}
	}
	return false
}

// compares reports whether e is or names a comparison.
func (s *strictness) compares(e ir.Expr) bool {
	n := s.Tree.At(e)
	if n.Kind == ir.Use {
		n = s.Tree.At(s.thunks[n.Var])
	}
	return s.Tree.Op(n).Compares()
}

// opened returns a and b of the arguments (\_.a) (\_.b) c, which is how a conditional is
// written by value.
func (s *strictness) opened(args []ir.Expr) (bodies []ir.Expr) {
	for i := 0; i < 2 && len(args) == 3; i++ {
		n := s.Tree.At(args[i])
		if n.Kind != ir.Lam || s.Uses(n.Var) > 0 {
			return nil
		}
		bodies = append(bodies, n.Body)
	}
	return bodies
}
