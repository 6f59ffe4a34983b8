package prepare

import (
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
)

// A thunk that is sure to be needed can be evaluated early, in place of being allocated.
// An accumulator then stays one integer. The runtime sees to it that no error and no endless
// loop comes out of its turn. This file sees to it that no memory is lost, which could
// happen in two ways:
//
//   - A thunk that is needed only as the result may be the next round of a loop. Evaluated
//     early, it would no longer be a tail call, and the stack would grow.
//   - A thunk that uses one half of a lazy pair may run the pair's producer to its end, while
//     the other half waits and keeps all that is produced.
//
// So such a thunk is evaluated early only where it could otherwise pile up: as an argument
// to the next round of a loop.

type scheduler struct {
	operand, anyhow strictness // the first does not count a thunk that is needed only as the result

	// By expression: whether it can call a recursive function that it is inside, and
	// whether it depends on a half that splitPairs made.
	reenters, usesHalf []bool
	late               map[ir.Var]bool // the Lets that are not evaluated early
}

// findStrict returns the variables of the Lets to evaluate early, and makes such a Let of
// each argument that should be.
func (f *pass) findStrict(halves map[ir.Var]bool) (strict []ir.Var) {
	s := scheduler{late: map[ir.Var]bool{}}
	s.operand = strictness{pass: f, runs: map[ir.Expr]shape.Run{}, thunks: map[ir.Var]ir.Expr{}, cycles: map[ir.Var]bool{}}
	functions, lets, calls := s.operand.gather()
	s.anyhow = s.operand
	s.anyhow.tails = true
	s.operand.settle(functions)
	s.anyhow.settle(functions)

	f.natives = map[ir.Expr]*Native{}
	for _, lam := range functions {
		f.Tree.Stack.Poll()
		s.anyhow.native(lam, 0)
	}

	s.reenters = f.Tree.Mentions(func(v ir.Var) bool { return s.operand.cycles[v] })
	s.usesHalf = f.Tree.Mentions(func(v ir.Var) bool { return halves[v] })
	for _, e := range lets {
		n := f.Tree.At(e)
		switch {
		case n.Strict || !f.Pure(n.Arg):
		case halves[n.Var] || s.usesHalf[n.Arg]:
			s.late[n.Var] = true
		case s.operand.surely(n.Body, n.Var):
			strict = append(strict, n.Var)
		case !s.anyhow.surely(n.Body, n.Var):
		case f.Tree.At(n.Arg).Kind == ir.Op:
			strict = append(strict, n.Var)
		default:
			s.late[n.Var] = true
		}
	}
	// All is decided first, because naming an argument changes the tree.
	chosen := make([]uint32, len(calls))
	for i, e := range calls {
		f.Tree.Stack.Poll()
		head, args := f.Tree.Spine(e)
		for arg, needed := 0, s.anyhow.call(head, args); needed>>arg != 0; arg++ {
			if needed>>arg&1 != 0 && f.Pure(args[arg]) && s.early(head, args, arg) {
				chosen[i] |= 1 << arg
			}
		}
	}
	for i, e := range calls {
		if f.Tree.Stack.Poll(); chosen[i] != 0 {
			strict = append(strict, f.name(e, func(arg int) bool { return chosen[i]>>arg&1 != 0 }, nil)...)
		}
	}
	return strict
}

// early reports whether to evaluate an argument before a call that needs it.
func (s *scheduler) early(head ir.Expr, args []ir.Expr, i int) bool {
	f, isOperand := s.operand.pass, s.operand.call(head, args)>>i&1 != 0
	n := f.Tree.At(args[i])
	if !s.reenters[head] {
		return f.IsWork(args[i]) && !s.usesHalf[args[i]] && (isOperand || n.Kind == ir.Op)
	}
	fuel := f.effort.Demand
	return (f.IsWork(args[i]) || n.Kind == ir.Use && s.late[n.Var]) && (isOperand || s.returns(args[i], &fuel))
}

// returns reports whether evaluating e makes no tail call that is unknown or that goes round
// a loop which e is inside. It says no when the fuel runs out.
func (s *scheduler) returns(e ir.Expr, fuel *int) bool {
	f := s.operand.pass
	switch n := f.Tree.At(e); {
	case *fuel <= 0:
		return false
	case n.Kind == ir.Let:
		*fuel--
		return s.returns(n.Body, fuel)
	case n.Kind == ir.Use && s.reenters[e] && s.operand.thunks[n.Var] != 0:
		*fuel--
		return s.returns(s.operand.thunks[n.Var], fuel)
	case n.Kind != ir.App:
		return true
	}
	head, args := f.Tree.Last(*fuel, e)
	*fuel -= len(args)
	if f.Tree.At(head).Kind != ir.Use || f.Lam(head) == 0 {
		return s.operand.compares(head) && len(args) == 2 && s.returns(args[0], fuel) && s.returns(args[1], fuel)
	}
	// A function may end by going on with an argument.
	for i, results := 0, s.anyhow.call(head, args)&^s.operand.call(head, args); results>>i != 0; i++ {
		if results>>i&1 != 0 && s.reenters[args[i]] && !s.returns(args[i], fuel) {
			return false
		}
	}
	return !s.reenters[head]
}
