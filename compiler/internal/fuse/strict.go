package fuse

import (
	"slices"

	"github.com/dgoim/dgoimc/compiler/internal/ir"
)

// Strictness analysis finds the cells that are sure to be needed, so that they
// are evaluated in place of being made. An accumulator then stays one integer.
// Of two errors, or an error and an endless loop, the other may now come first.

const (
	maxDemand       = 200 // nodes that one question may look at
	maxStrictRounds = 24
)

type strictness struct {
	*fuser
	runs   map[ir.Expr]run    // of the known functions, by their λ
	needed map[ir.Expr]uint32 // a bit for each parameter that a full call evaluates
	cells  map[ir.Var]ir.Expr // what Lets bind
	fuel   int
}

// findStrict marks the Lets that are sure to be needed, and makes one of each
// argument that is.
func (f *fuser) findStrict() (strict []ir.Var) {
	s := strictness{fuser: f, runs: map[ir.Expr]run{}, needed: map[ir.Expr]uint32{}, cells: map[ir.Var]ir.Expr{}}
	var functions, lets, calls []ir.Expr
	inSpine := map[ir.Expr]bool{}
	f.t.Walk(func(e ir.Expr) {
		switch n := f.t.At(e); {
		case n.Kind == ir.App:
			if inSpine[n.Body] = true; !inSpine[e] {
				calls = append(calls, e)
			}
		case n.Kind == ir.Let && f.isWork(n.Arg):
			s.cells[n.Var], lets = n.Arg, append(lets, e)
		case n.Kind == ir.Let || n.Kind == ir.Fix:
			if lam := f.facts[n.Var].lam; lam != 0 && s.needed[lam] == 0 {
				s.runs[lam], functions = f.run(lam, 0), append(functions, lam)
				s.needed[lam] = 1<<len(s.runs[lam].params) - 1
			}
		}
	})
	if !s.settle(functions) {
		clear(s.needed)
	}
	for _, e := range lets {
		if n := f.t.At(e); s.surely(n.Body, n.Var) {
			strict = append(strict, n.Var)
		}
	}
	for _, e := range calls {
		head, args := f.t.Spine(e, nil)
		slices.Reverse(args)
		if needed := s.call(head, args); needed != 0 {
			strict = append(strict, f.name(e, func(i int) bool { return needed>>i&1 != 0 && f.isWork(args[i]) }, nil)...)
		}
	}
	return strict
}

// settle starts from every parameter, and drops those that it cannot show are needed.
func (s *strictness) settle(functions []ir.Expr) bool {
	for range maxStrictRounds {
		settled := true
		for _, lam := range functions {
			for i, param := range s.runs[lam].params {
				if s.needed[lam]>>i&1 != 0 && !s.surely(s.runs[lam].body, param) {
					s.needed[lam] &^= 1 << i
					settled = false
				}
			}
		}
		if settled {
			return true
		}
	}
	return false
}

// call returns a bit for each argument that the application needs.
func (s *strictness) call(head ir.Expr, args []ir.Expr) uint32 {
	if lam := s.lam(head); len(args) >= len(s.runs[lam].params) {
		return s.needed[lam]
	}
	return 0
}

// surely reports whether evaluating e evaluates v, unless it fails or never ends.
func (s *strictness) surely(e ir.Expr, v ir.Var) bool {
	s.fuel = maxDemand
	return s.demands(e, v)
}

func (s *strictness) demands(e ir.Expr, v ir.Var) bool {
	if s.fuel--; e == 0 || s.fuel < 0 {
		return false
	}
	switch n := s.t.At(e); n.Kind {
	case ir.Use:
		return n.Var == v || s.demands(s.cells[n.Var], v)
	case ir.Let:
		return s.demands(n.Body, v)
	case ir.Op:
		op := s.t.Op(n)
		return op.Strict() && s.demands(n.Body, v) || op.IsOperator() && s.demands(n.Arg, v)
	case ir.App:
		var args []ir.Expr
		for ; n.Kind == ir.App && s.fuel > 0; n, s.fuel = s.t.At(e), s.fuel-1 {
			e, args = n.Body, append(args, n.Arg)
		}
		slices.Reverse(args)
		if s.demands(e, v) {
			return true
		}
		if s.compares(e) && len(args) >= 2 {
			return s.demands(args[0], v) && s.demands(args[1], v)
		}
		for i, needed := 0, s.call(e, args); needed != 0; i, needed = i+1, needed>>1 {
			if needed&1 != 0 && s.demands(args[i], v) {
				return true
			}
		}
	}
	return false
}

// compares reports whether e is or names a comparison.
func (s *strictness) compares(e ir.Expr) bool {
	n := s.t.At(e)
	if n.Kind == ir.Use {
		n = s.t.At(s.cells[n.Var])
	}
	return s.t.Op(n).Compares()
}
