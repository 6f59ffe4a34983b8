// Package shape reads the optimiser's tree as the fused gear will see it: which variables
// name a known function, how many arguments that takes at once, and which λs are constructors.
package shape

import "github.com/dgoim/dgoimc/internal/optimise/ir"

// Bounds limit what one block takes, and how far a question looks.
type Bounds struct {
	Params, Args int // of a block
	Ahead        int // Lets to look past
	Cheap        int // nodes of arithmetic that is tried before it is needed
}

// A Survey answers questions about a tree. After a change to the tree, make a new one.
type Survey struct {
	Tree     *ir.Tree
	Max      Bounds
	Optimise bool
	Pure     func(ir.Expr) bool

	vars []variable
}

type variable struct {
	uses int32
	lam  ir.Expr
}

// Of counts the uses of a tree's variables, and finds its known functions.
func Of(t *ir.Tree, b Bounds, optimise bool) *Survey {
	s := &Survey{t, b, optimise, t.Pure(), make([]variable, len(t.Sites))}
	t.Walk(func(e ir.Expr) {
		t.Stack.Poll()
		switch n := t.At(e); n.Kind {
		case ir.Use:
			s.vars[n.Var].uses++
		case ir.Let:
			s.vars[n.Var].lam = s.lamOf(n.Arg)
		case ir.Fix:
			s.vars[n.Var].lam = s.lamOf(e)
		}
	})
	return s
}

// Uses counts the occurrences of a variable.
func (s *Survey) Uses(v ir.Var) int { return int(s.vars[v].uses) }

// Function returns the λ that a Let or a Fix binds a variable to, or 0.
func (s *Survey) Function(v ir.Var) ir.Expr {
	if int(v) >= len(s.vars) {
		return 0
	}
	return s.vars[v].lam
}

func (s *Survey) lamOf(e ir.Expr) ir.Expr {
	if n := s.Tree.At(e); n.Kind == ir.Fix {
		e = n.Body
	}
	if s.Tree.At(e).Kind != ir.Lam {
		return 0
	}
	return e
}

// Lam returns the λ that e is or names, or 0.
func (s *Survey) Lam(e ir.Expr) ir.Expr {
	if n := s.Tree.At(e); n.Kind == ir.Use {
		return s.Function(n.Var)
	}
	return s.lamOf(e)
}

// IsWork reports whether e takes work to evaluate, and so would be a thunk.
func (s *Survey) IsWork(e ir.Expr) bool {
	kind := s.Tree.At(e).Kind
	return kind == ir.App || kind == ir.Let || kind == ir.Op
}

// AllUses reports whether the expressions are all variables.
func (s *Survey) AllUses(exprs []ir.Expr) bool {
	for _, e := range exprs {
		if s.Tree.At(e).Kind != ir.Use {
			return false
		}
	}
	return true
}

// IsCheap reports whether e is a little arithmetic on variables and integers.
func (s *Survey) IsCheap(e ir.Expr) bool {
	var only func(e ir.Expr) bool
	only = func(e ir.Expr) bool {
		n := s.Tree.At(e)
		return n.Kind == ir.Use || n.Kind == ir.Int || s.Tree.Op(n).IsOperator() && only(n.Body) && only(n.Arg)
	}
	return s.Tree.Size(e, s.Max.Cheap) <= s.Max.Cheap && only(e)
}
