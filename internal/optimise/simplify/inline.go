package simplify

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// Sizes, in nodes, up to which a function is copied to where it is called.
const (
	tinySize    = 16  // always: constructors and selectors
	smallSize   = 36  // while the tree has room to grow
	helpfulSize = 160 // likewise, if it would call an argument that is a known λ
	maxNesting  = 24  // copies within copies, which is where Ω would go on for ever
)

// An allowance rations the copies.
type allowance struct {
	limit   int // the size that the tree may grow to
	room    int // nodes that this round may still copy of larger functions
	fuel    int // and of any function
	nesting int
}

func (a *allowance) ration(size int) { a.limit = size + min(size, 20_000) + 1500 }

func (s *simplifier) refuel(copying bool) {
	size := len(s.in.Nodes)
	s.room, s.fuel = s.limit-size, 4*size+4000
	if !copying || size > 4*s.limit {
		s.fuel = 0
	}
}

// inline returns a copy of v's λ as new input, if the call is worth it. The
// first argument is last in args.
func (s *simplifier) inline(v ir.Var, args []ir.Expr) ir.Expr {
	value := s.vars[v].value
	if value == 0 || len(args) == 0 || s.nesting == maxNesting {
		return 0
	}
	// "v v" is left for the next round to tie.
	if first := s.in.At(args[len(args)-1]); first.Kind == ir.Use && s.resolve(first.Var) == v {
		if y := s.out.At(value).Var; s.vars[y].partner == y {
			return 0
		}
	}
	size := s.out.Size(value, helpfulSize)
	switch {
	case size > s.fuel:
		return 0
	case size <= tinySize:
	case size <= s.room && (size <= smallSize || size <= helpfulSize && s.helps(value, args)):
		s.room -= size
	default:
		return 0
	}
	s.changes++
	s.fuel -= size
	s.nesting++
	copied := s.copy(value, nil)
	s.countUses(copied, 0, 0)
	return copied
}

// helps reports whether the output λ calls a parameter whose argument is known.
func (s *simplifier) helps(lam ir.Expr, args []ir.Expr) bool {
	for _, arg := range slices.Backward(args) {
		param := s.out.At(lam)
		if param.Kind != ir.Lam {
			break
		}
		a := s.in.At(arg)
		if s.vars[param.Var].called && (s.isLam(arg) || a.Kind == ir.Use && s.vars[s.resolve(a.Var)].value != 0) {
			return true
		}
		lam = param.Body
	}
	return false
}

// A renaming lists the variables bound around a node that is being copied.
type renaming struct {
	from, to ir.Var
	outer    *renaming
}

// copy turns a small piece of output into input, with new bound variables.
func (s *simplifier) copy(e ir.Expr, names *renaming) ir.Expr {
	if e == 0 {
		return 0
	}
	n := s.out.At(e)
	n.Arg = s.copy(n.Arg, names)
	switch n.Kind {
	case ir.Use:
		for r := names; r != nil; r = r.outer {
			if r.from == n.Var {
				n.Var = r.to
				return s.in.Add(n)
			}
		}
		// In the output a tied variable stands alone, so the copy must not
		// drop its argument again.
		if s.vars[n.Var].tied {
			alias := s.newVar(n.Var)
			s.vars[alias].alias, n.Var = n.Var, alias
		}
	case ir.Lam, ir.Let, ir.Fix:
		names = &renaming{n.Var, s.newVar(n.Var), names}
		n.Var = names.to
	}
	n.Body = s.copy(n.Body, names)
	return s.in.Add(n)
}
