package suite

import (
	"errors"
	"slices"

	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// checkFilledIn checks a student's block against one that the teacher has marked. It must have the
// same ends and right steps. Its terms are read in the teacher's scope.
func (s *scope) checkFilledIn(b *budget.Budget, set, handed chain) error {
	if handed.Reduction == nil {
		return errors.New("the submission has no block named " + set.Name)
	}
	wanted, found := s.ends(set), s.ends(handed)
	for i, end := range []string{"first", "last"} {
		want, err := s.stage(b, wanted[i])
		if err != nil {
			return err
		}
		got, err := s.stage(b, found[i])
		if err != nil {
			return err
		}
		var same bool
		err = reduce.Within(b, reduce.Unlimited, func(r *reduce.Reducer) { same = r.Equal(indexed(r, want.tree), indexed(r, got.tree)) })
		if err != nil {
			return err
		} else if !same {
			return refuse("%s:%d: the %s term must be %s", handed.unit.Name, lineOf(handed.unit, found[i].start), end, want.tree)
		}
	}
	allowed := s.allowedArrows(set)
	for i := range handed.Arrows {
		if a, ok := parseArrow(handed.arrowText(i)); ok && !slices.Contains(allowed, a.direction()) {
			return refuse("%s is not allowed here; write out each step, with =a>, =b> and =d>", handed.step(i))
		}
	}
	return s.checkChain(b, handed, set.Keyword)
}

// allowedArrows returns the directions that a student may use to fill in a block: the single β-steps, and
// those of the teacher's own steps. If the teacher gave only the ends, the leap between them is
// not among those, or the block as it was handed out would be an answer.
func (s *scope) allowedArrows(set chain) []string {
	allowed := []string{"a", "b", "d", "n", "p"}
	if s.Rules.Eta {
		allowed = append(allowed, "e")
	}
	for i := range set.Arrows {
		if a, ok := parseArrow(set.arrowText(i)); ok && (a.single || len(set.Arrows) > 1) {
			allowed = append(allowed, a.direction())
		}
	}
	return allowed
}

// direction returns the arrow's letters, after a "<" if it points backwards.
func (a arrow) direction() string {
	if a.reversed {
		return "<" + a.letters
	}
	return a.letters
}
