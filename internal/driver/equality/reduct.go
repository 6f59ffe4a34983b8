package equality

import (
	"errors"

	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
)

var (
	// ErrJoined ends a comparison whose terms were found to have a common reduct.
	ErrJoined = errors.New("the terms have a common reduct")

	// ErrAlike ends a comparison that would go on for ever.
	ErrAlike = &gear.LimitError{Reason: "the terms unfold alike without end, but no common reduct was found, so they may not be equal"}
)

// A Search looks for a common reduct of two terms. The gear compares normal forms, so it
// cannot finish on terms that have none. The search takes some milliseconds, so it is run
// only when the gear first polls its host, or fails.
type Search struct {
	budget *budget.Budget
	pair   *term.Term // nil once it is done
	eta    bool
}

// NewSearch takes a term that Pair returned.
func NewSearch(b *budget.Budget, pair *term.Term, eta bool) *Search {
	if len(pair.Nodes) > reduce.MaxDepth {
		pair = nil // it is too large to search, and its memory is wanted for the run
	}
	return &Search{budget: b, pair: pair, eta: eta}
}

// Run searches, unless that has been done. It returns ErrJoined, ErrAlike or nil.
func (s *Search) Run() error {
	const fuel = 200_000
	relation := reduce.Unknown
	if s.pair != nil {
		reduce.Within(s.budget, fuel, func(r *reduce.Reducer) { // if it is stopped, nothing is known
			both := r.Read(s.pair).Body
			relation = r.Relate(both.Fun.Arg, both.Arg, s.eta)
		})
	}
	s.pair = nil
	return map[reduce.Relation]error{reduce.Joined: ErrJoined, reduce.Alike: ErrAlike}[relation]
}
