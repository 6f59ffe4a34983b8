package fuse

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// Terms have no types, so which applications are case analyses is a guess. A
// wrong one costs a comparison, and changes no result.

// findConstructors lists those that the program makes.
func (f *fuser) findConstructors() {
	f.shapes = []block.Shape{trueShape, falseShape, pairShape}
	under := make([]bool, len(f.t.Nodes))
	f.t.Walk(func(e ir.Expr) {
		f.stack.Poll()
		if n := f.t.At(e); n.Kind == ir.Lam {
			if under[n.Body] = true; under[e] {
				return
			}
			// One arm and under two fields is far more often a function than data.
			_, s, _ := f.ConstructorIn(f.Lambdas(e))
			if (s.Arms > 1 || s.Fields > 1) && len(f.shapes) < f.most.Shapes && !slices.Contains(f.shapes, s) {
				f.shapes = append(f.shapes, s)
			}
		}
	})
}

// arity returns how many λs e is known to start with, up to the first fresh one
// and in all. Data counts as having none, unless it can select a field.
func (f *fuser) arity(e ir.Expr) (written, all int) {
	lams, body := f.Lambdas(f.Lam(e))
	if before, shape, _ := f.ConstructorIn(lams, body); before == 0 && shape.Fields > 0 {
		return 0, 0
	}
	for written < len(lams) && (written == 0 || !lams[written].Fresh) {
		written++
	}
	return written, len(lams)
}

// cases guesses the constructors that something applied to args may be.
func (f *fuser) cases(args []ir.Expr) []block.Shape {
	if len(args) == 0 || len(args) > f.Max.Args {
		return nil
	}
	// Each argument gets the constructor with fields that fits it best.
	var found []block.Shape
	var taken [block.MaxArgs]bool
	arms := len(args)
	for i, arg := range args {
		written, all := f.arity(arg)
		best := 0
		var fits []block.Shape
		for _, s := range f.shapes {
			if s.Pick != i || s.Arms > len(args) || s.Fields == 0 || s.Fields > all {
				continue
			}
			score, given := 0, s.Fields+len(args)-s.Arms
			switch {
			case given == written || given == all:
				score = 2*f.Max.Args + 1
			case s == pairShape || s.Arms == len(args):
				score = s.Fields
			}
			if score > best {
				best, fits = score, nil
			}
			if score == best && score > 0 {
				fits = append(fits, s)
			}
		}
		// A λ written in place is an arm. A named function may be a value that a selector picks.
		if len(fits) > 0 && f.t.At(arg).Kind != ir.Use && f.IsCode(f.Lam(arg)) {
			taken[i] = true
		}
		found = append(found, fits...)
	}
	// The others may be picked by a selector, if that saves making any of them.
	if len(found) == 0 && f.AllUses(args) && !slices.ContainsFunc(args, f.isData) {
		return nil
	}
	for _, s := range f.shapes {
		if s.Fields == 0 && !taken[s.Pick] && (s.Arms == arms || s.Arms == 2 && arms > 2) {
			found = append(found, s)
		}
	}
	return found
}

// isData reports whether e is or names a constructor.
func (f *fuser) isData(e ir.Expr) bool {
	lams, body := f.Lambdas(f.Lam(e))
	before, shape, _ := f.ConstructorIn(lams, body)
	return before == 0 && (shape.Arms > 1 || shape.Fields > 1)
}

// dataAfter guesses after how many of args the variable gives a constructor
// that the rest take apart. It returns 0 if it does not.
func (f *fuser) dataAfter(v ir.Var, args []ir.Expr) int {
	lam := f.Function(v)
	if lam == 0 || !f.Optimise {
		return 0
	}
	r, fuel := f.Run(lam, 0), f.most.Guess
	if n := len(r.Params); n > 0 && n < len(args) && f.givesData(r.Body, &fuel) && len(f.cases(args[n:])) > 0 {
		return n
	}
	return 0
}

// givesData reports whether some way through e ends in a constructor.
func (f *fuser) givesData(e ir.Expr, fuel *int) bool {
	for ; f.t.At(e).Kind == ir.Let && *fuel > 0; *fuel-- {
		e = f.t.At(e).Body
	}
	if *fuel--; *fuel < 0 {
		return false
	}
	if f.t.At(e).Kind != ir.App {
		return f.isData(e)
	}
	head, args := f.t.Last(f.Max.Params+f.Max.Args, e)
	if lam := f.Lam(head); lam != 0 {
		r := f.Run(lam, 0)
		if len(r.Params) == len(args) {
			return f.givesData(r.Body, fuel)
		}
		args = args[min(len(r.Params), len(args)):]
	}
	for _, c := range f.cases(args) {
		arm, given := args[c.Pick], c.Fields+len(args)-c.Arms
		if given > 0 {
			lams, _ := f.Lambdas(f.Lam(arm))
			if len(lams) < given {
				continue
			}
			arm = lams[given-1].Body
		}
		if f.givesData(arm, fuel) {
			return true
		}
	}
	return false
}
