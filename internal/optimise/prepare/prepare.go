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

// A Program is a tree that is being prepared. Its methods are the passes, which change the tree.
type Program struct {
	Tree   *ir.Tree
	Bounds shape.Bounds
	Effort Effort

	Natives map[ir.Expr]*Native // by their λ; FindEarly finds them
	halves  map[ir.Var]bool     // that SplitPairs made
}

// A pass sees the tree as the one before left it.
type pass struct {
	*shape.Survey
	effort  Effort
	natives map[ir.Expr]*Native
}

func (p *Program) nextPass() *pass {
	return &pass{Survey: shape.Of(p.Tree, p.Bounds, true), effort: p.Effort}
}

// SplitPairs gives each half of a lazy pair a thunk of its own.
func (p *Program) SplitPairs() { p.halves = p.nextPass().splitPairs() }

// FindEarly chooses the thunks to evaluate early, and finds the natives. Both need integers.
func (p *Program) FindEarly() {
	if len(p.Tree.Origins) <= 1 {
		return
	}
	f := p.nextPass()
	early := map[ir.Var]bool{}
	for _, v := range f.findStrict(p.halves) {
		early[v] = true
	}
	maps.DeleteFunc(f.natives, func(_ ir.Expr, n *Native) bool { return n.failed })
	p.Tree.Early, p.Natives = early, f.natives
}

// ExpandPartials η-expands the partial applications of known functions.
func (p *Program) ExpandPartials() { p.nextPass().expandPartials() }
