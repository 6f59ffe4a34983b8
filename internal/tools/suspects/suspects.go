// Package suspects ranks definitions by how well their use matches the failure of tests, which
// is spectrum-based fault localisation. It serves dgoimc test --explain.
package suspects

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dgoim/dgoimc/internal/driver/inspect"
)

// A Count is a number of tests.
type Count struct {
	Failing int `json:"failing"`
	Passing int `json:"passing"`
}

func (c *Count) add(passed bool) {
	if passed {
		c.Passing++
	} else {
		c.Failing++
	}
}

// weight returns how strongly an expression is suspected, from 0 to 1, if c of all the tests use it.
//
// That is a high power of Ochiai's measure, so that one expression which matches the failures
// outweighs many that nearly do. A passing test may well run a mistake, but a test does not fail
// by code that it does not run. So the share of the failing tests counts again.
func (c Count) weight(all Count) float64 {
	const sharpness = 10
	share := float64(c.Failing) / float64(all.Failing)
	ochiai := float64(c.Failing) / math.Sqrt(float64(all.Failing)*float64(c.Failing+c.Passing))
	return math.Pow(ochiai, sharpness) * share * share
}

// A Spectrum gathers the traces of some tests. The zero value has none.
type Spectrum struct {
	tests       Count
	definitions map[inspect.Definition]*evidence
}

// evidence is what the tests show of one definition.
type evidence struct {
	users       Count
	expressions map[uint32]Count // the users of each
	clues       float64          // more for each explanation that names it, and most if it is named first
}

// Add counts one test.
func (s *Spectrum) Add(t inspect.Trace, passed bool) {
	if s.definitions == nil {
		s.definitions = map[inspect.Definition]*evidence{}
	}
	s.tests.add(passed)
	for d, expressions := range t.Used {
		e := s.definitions[d]
		if e == nil {
			e = &evidence{expressions: map[uint32]Count{}}
			s.definitions[d] = e
		}
		e.users.add(passed)
		for offset := range expressions {
			users := e.expressions[offset]
			users.add(passed)
			e.expressions[offset] = users
		}
		if i := slices.Index(t.Named, d); i >= 0 {
			e.clues += 1 / float64(i+1)
		}
	}
}

// A Suspect is a definition that failing tests use.
type Suspect struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Name   string `json:"name"`
	UsedBy Count  `json:"usedBy"`
	Of     Count  `json:"of"`
}

func (s Suspect) String() string {
	return fmt.Sprintf("%s:%d: %s: used by %d of %d failing tests, and by %d of %d passing ones",
		s.File, s.Line, s.Name, s.UsedBy.Failing, s.Of.Failing, s.UsedBy.Passing, s.Of.Passing)
}

// score returns how strongly a definition is suspected. A mistake may be in any of its
// expressions, so their weights add up. The clues can make that up to three times as much.
func (e *evidence) score(all Count) float64 {
	sum := 0.0
	for _, offset := range slices.Sorted(maps.Keys(e.expressions)) { // so that it is always rounded alike
		sum += e.expressions[offset].weight(all)
	}
	return sum * (1 + 2*e.clues/float64(all.Failing))
}

// Ranked returns the definitions that a failing test uses, the most likely to be wrong first.
func (s *Spectrum) Ranked() (suspects []Suspect) {
	scores := map[inspect.Definition]float64{}
	for d, e := range s.definitions {
		if e.users.Failing > 0 {
			scores[d] = e.score(s.tests)
		}
	}
	order := func(a, b inspect.Definition) int {
		return cmp.Or(
			cmp.Compare(scores[b], scores[a]),
			cmp.Compare(a.File, b.File),
			cmp.Compare(a.Line, b.Line),
			cmp.Compare(a.Column, b.Column),
		)
	}
	for _, d := range slices.SortedFunc(maps.Keys(scores), order) {
		suspects = append(suspects, Suspect{d.File, d.Line, d.Name, s.definitions[d].users, s.tests})
	}
	return suspects
}
