package laziness

import (
	"math"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A survey says how far out each node of a term could go, and whether it may.
type survey struct {
	levels    []uint32
	shareable []bool // evaluating it once, in place of many times, loses no effect
}

type surveyor struct {
	survey
	t       *term.Term
	effects bool       // whether the term has any
	binders []variable // those that the walk has met
	sets    levelSets
	stack   deep.Stack
}

type variable struct{ level, risk uint32 }

// A summary is what an expression's parent needs to know of it.
type summary struct {
	free levelSet // of its free variables

	// risk is the position, among the binders around and inside the expression, of
	// the outermost one whose variable it uses and could perform an effect by. An
	// effect itself has risk 0.
	risk uint32
}

const harmless = math.MaxUint32

func surveyOf(limits *budget.Budget, t *term.Term) *survey {
	s := surveyor{
		survey:  survey{make([]uint32, len(t.Nodes)), make([]bool, len(t.Nodes))},
		t:       t,
		stack:   deep.Stack{Budget: limits},
		effects: ground.HasEffects(t.Origins),
		binders: make([]variable, len(t.Binders)),
		sets:    make(levelSets, 1),
	}
	s.visit(t.Root, 0, 0)
	return &survey{s.levels, s.shareable}
}

// visit surveys an expression at some level, under so many binders of either kind.
func (s *surveyor) visit(ref term.Ref, level, binders uint32) summary {
	if !s.stack.Enter() {
		return deep.Hop(&s.stack, func() summary { return s.visit(ref, level, binders) })
	}
	defer s.stack.Leave()

	n, sum := s.t.Nodes[ref], summary{risk: harmless}
	switch n.Kind {
	case term.Var:
		sum = summary{s.sets.of(s.binders[n.A].level), s.binders[n.A].risk}
	case term.Prim:
		if s.t.Origins[n.A].Op.IsEffect() {
			sum.risk = 0
		}
	case term.Lam:
		s.binders[n.A] = variable{level + 1, binders + 1}
		sum = s.visit(n.B, level+1, binders+1)
		sum.free = s.sets.upTo(sum.free, level)
	case term.App:
		arg := s.visit(n.B, level, binders)
		if isLet(s.t, n) {
			lam, v := s.t.Nodes[n.A], variable{level, binders + 1}
			if s.shareable[n.B] {
				v.level = s.levels[n.B]
			}
			if arg.risk > binders {
				v.risk = harmless
			}
			s.binders[lam.A] = v
			sum = s.visit(lam.B, level, binders+1)
		} else {
			sum = s.visit(n.A, level, binders)
		}
		sum = summary{s.sets.union(sum.free, arg.free), min(sum.risk, arg.risk)}
	}
	s.levels[ref] = s.sets[sum.free].level
	s.shareable[ref] = n.Kind != term.App || !s.effects || sum.risk > binders || s.isArithmetic(n)
	return sum
}

// isArithmetic reports whether n is an operator on shareable operands. It calls
// nothing, and an effect that it finds in a variable is shared already.
func (s *surveyor) isArithmetic(n term.Node) bool {
	prim, ok := s.t.Operation(n)
	return ok && s.t.Origins[prim.A].Op.IsOperator() && s.shareable[n.B] && s.shareable[s.t.Nodes[n.A].B]
}
