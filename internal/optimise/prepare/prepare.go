// Package prepare has the passes between simplification and fusion. They change no result, and
// only make the fused gear allocate or keep less. In order, they:
//
//   - give each half of a lazy pair a thunk of its own (split.go);
//   - find the thunks that are sure to be needed (strict.go), and choose those to evaluate early (early.go);
//   - find the functions that can run on unboxed integers (native.go);
//   - η-expand partial applications (expand.go).
package prepare

import (
	"maps"

	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
)

// Effort bounds the work of strictness analysis.
type Effort struct {
	Demand       int // nodes that one question may look at
	Arms         int // conditionals within conditionals, likewise
	StrictRounds int
}

// Facts are what the passes found, for fusion.
type Facts struct {
	Early   map[ir.Var]bool     // the Lets that are evaluated in place of making a thunk
	Natives map[ir.Expr]*Native // by their λ
}

// A pass sees the tree as the one before left it.
type pass struct {
	*shape.Survey
	effort  Effort
	natives map[ir.Expr]*Native
}

// Tree runs the passes, which change t.
func Tree(t *ir.Tree, b shape.Bounds, e Effort) Facts {
	next := func() *pass { return &pass{Survey: shape.Of(t, b, true), effort: e} }
	facts, p := Facts{Early: map[ir.Var]bool{}}, next()
	var halves map[ir.Var]bool
	if !t.Effects {
		halves = p.splitPairs()
	}
	if len(halves) > 0 {
		p = next()
	}
	if len(t.Origins) > 1 {
		for _, v := range p.findStrict(halves) {
			facts.Early[v] = true
		}
		maps.DeleteFunc(p.natives, func(_ ir.Expr, n *Native) bool { return n.failed })
		facts.Natives, p = p.natives, next()
	}
	p.expandPartials()
	return facts
}
