package steps

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Choice makes one step of a reduction at a redex that the user picked.
type Choice struct {
	Step  uint64 `json:"step"`
	Redex int    `json:"redex"` // an index into that step's Redexes
}

// A State is one term of a reduction. The terms in it are rewritten in place by the next step.
type State struct {
	Step    uint64
	Rule    Rule // that led to Term
	Term    *named.Term
	Redexes []*named.Term // all those of Term, in the order of Walk
	Next    *named.Term   // the one that the next step reduces, or nil in a normal form
	Chosen  bool          // a Choice picked Next
}

// errChosen interrupts an order at a step that a Choice makes.
var errChosen = errors.New("the step is chosen")

// Explore follows a reduction as Within does, and calls visit with each term until that
// returns an error. A step that has a Choice reduces that redex, and the order goes on from
// the result. The choices must be sorted by step.
func Explore(b *budget.Budget, s *frontend.Source, order Order, choices []Choice, visit func(State) error) error {
	if err := named.Fit(b, "steps", len(s.Term.Nodes), 0); err != nil {
		return err
	}
	root, err := read(b, s)
	if err != nil {
		return err
	}
	r := &run{Options: Options{Order: order}, budget: b, root: root, rule: Start, seen: map[[sha256.Size]byte]uint64{}}
	var state State
	r.show = func(t, next *named.Term) error {
		state = State{Step: r.step, Rule: r.rule, Term: t, Next: next}
		t.Walk(func(u *named.Term) {
			if u == next || ruleAt(u) != "" {
				state.Redexes = append(state.Redexes, u)
			}
		})
		if len(choices) > 0 {
			clear(r.seen) // a term that comes round again is no loop while a choice is still to come
		}
		if len(choices) == 0 || choices[0].Step != r.step {
			return visit(state)
		}
		chosen := choices[0].Redex
		if choices = choices[1:]; chosen < 0 || chosen >= len(state.Redexes) {
			return fmt.Errorf("step %d has no redex number %d", r.step, chosen)
		} else if state.Redexes[chosen] == next {
			return visit(state)
		}
		state.Next, state.Chosen = state.Redexes[chosen], true
		if err := visit(state); err != nil {
			return err
		}
		return errChosen
	}
	for {
		if order == Need {
			err = r.byNeed()
		} else {
			err = r.textbook(order)
		}
		if err == nil {
			err = r.before("", nil)
		}
		if err != errChosen {
			return err
		}
		r.root, r.step, r.rule = state.Term, r.step+1, ruleAt(state.Next)
		if t := state.Next; order == Need && t.Kind == named.App && t.Fun.Kind == named.Lam {
			*t = named.Term{Kind: named.Let, Var: t.Fun.Var, Arg: t.Arg, Body: t.Fun.Body}
		} else if err := r.contract(t); err != nil {
			return err
		}
	}
}
