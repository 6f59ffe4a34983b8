package reduce

import (
	"iter"
	"slices"
)

// A Rule says which single steps are meant.
type Rule struct {
	Eta       bool // η-steps, and not β-steps
	Innermost bool // a redex comes after those inside it, and not before them
	Unfolding bool // a defined name stands for its definition
}

func (t *Term) isDefined() bool { return t.Kind == Constant && t.Symbol.Definition != nil }

// unfold returns what a defined name stands for. A name that stands only for itself stays.
func (r *Reducer) unfold(t *Term) *Term {
	for slow, i := t, 0; t.isDefined(); i++ {
		if r.visit(); i%2 == 1 {
			slow = slow.Symbol.Definition
		}
		if t = t.Symbol.Definition; t == slow {
			break
		}
	}
	return t
}

// Steps yields what each single step gives, from left to right. So the first is the step
// of normal order, or with Innermost that of applicative order.
func (r *Reducer) Steps(t *Term, rule Rule) iter.Seq[*Term] {
	return func(yield func(*Term) bool) { r.steps(t, rule, nil, yield) }
}

// steps is Steps inside the definitions of some names, which it does not enter again.
func (r *Reducer) steps(t *Term, rule Rule, inside []*Symbol, yield func(*Term) bool) (more bool) {
	r.visit()
	r.enter()
	defer r.leave()
	here := func() bool {
		next := r.contract(t, rule)
		return next == nil || yield(next)
	}
	switch more = rule.Innermost || here(); {
	case !more:
	case t.Kind == Lam:
		more = r.steps(t.Body, rule, inside, func(body *Term) bool { return yield(r.Lam(t.Symbol, body)) })
	case t.Kind == App:
		more = r.steps(t.Fun, rule, inside, func(fun *Term) bool { return yield(r.App(fun, t.Arg)) }) &&
			r.steps(t.Arg, rule, inside, func(arg *Term) bool { return yield(r.App(t.Fun, arg)) })
	case t.isDefined() && rule.Unfolding && !slices.Contains(inside, t.Symbol):
		more = r.steps(t.Symbol.Definition, rule, append(inside, t.Symbol), yield)
	}
	return more && (!rule.Innermost || here())
}

// contract returns what t gives if it is itself a redex, and otherwise nil.
func (r *Reducer) contract(t *Term, rule Rule) *Term {
	switch {
	case !rule.Eta && t.Kind == App:
		fun := t.Fun
		if rule.Unfolding {
			fun = r.unfold(fun)
		}
		if fun.Kind == Lam {
			return r.beta(fun, t.Arg)
		}
	case rule.Eta && t.Kind == Lam && t.Body.Kind == App:
		if x := t.Body.Arg; x.Kind == Var && x.Index == 0 && !r.mentions(t.Body.Fun, 0) {
			return r.shift(t.Body.Fun, 0, -1)
		}
	}
	return nil
}

func (r *Reducer) mentions(t *Term, index int32) bool {
	switch r.visit(); {
	case t.free <= index:
		return false
	case t.Kind == Lam:
		return r.mentions(t.Body, index+1)
	case t.Kind == App:
		return r.mentions(t.Fun, index) || r.mentions(t.Arg, index)
	}
	return t.Index == index
}

// Step returns what the first of the Steps gives, or nil if there is none.
func (r *Reducer) Step(t *Term, rule Rule) *Term {
	for next := range r.Steps(t, rule) {
		return next
	}
	return nil
}

// Same reports whether two terms are Equal once some of their defined names are unfolded.
func (r *Reducer) Same(a, b *Term) bool { return r.same(a, b, map[[2]*Term]bool{}) }

// same is given the answers for the pairs that it has unfolded. A pair that is still being
// compared has false there, since no finite unfolding of it helps.
func (r *Reducer) same(a, b *Term, known map[[2]*Term]bool) bool {
	r.enter()
	defer r.leave()
	switch r.visit(); {
	case a == b, a.Kind == Constant && b.Kind == Constant && a.Symbol.is(b.Symbol):
		return true
	case a.isDefined() || b.isDefined():
		pair := [2]*Term{a, b}
		if _, ok := known[pair]; !ok {
			r.hold(1)
			known[pair] = false
			known[pair] = a.isDefined() && r.same(a.Symbol.Definition, b, known) || b.isDefined() && r.same(a, b.Symbol.Definition, known)
		}
		return known[pair]
	case a.Kind != b.Kind:
		return false
	case a.Kind == Lam:
		return r.same(a.Body, b.Body, known)
	case a.Kind == App:
		return r.same(a.Fun, b.Fun, known) && r.same(a.Arg, b.Arg, known)
	}
	return a.Kind == Var && a.Index == b.Index
}

// Follows reports whether taking the first step again and again leads from t to the Same
// term as goal. It says no at a normal form, and when a term comes round again.
func (r *Reducer) Follows(t, goal *Term, rule Rule) bool {
	// Brent's algorithm finds a cycle while it keeps only one earlier term.
	base, earlier := r.held, t
	for n := 1; !r.Same(t, goal); n++ {
		if t = r.Step(t, rule); t == nil || r.Equal(t, earlier) {
			return false
		} else if n&(n-1) == 0 {
			earlier = t
		}
		r.held = min(r.held, base+t.size+earlier.size) // the rest is garbage
	}
	return true
}

// headStep contracts the redex at the head of t, but not under a λ. It returns nil if there is none.
func (r *Reducer) headStep(t *Term) *Term {
	r.enter()
	defer r.leave()
	if t = r.unfold(t); t.Kind != App {
		return nil
	} else if fun := r.unfold(t.Fun); fun.Kind == Lam {
		return r.beta(fun, t.Arg)
	} else if fun = r.headStep(fun); fun != nil {
		return r.App(fun, t.Arg)
	}
	return nil
}

// Reduces reports whether any β-steps, with unfolding, lead from t to goal.
//
// By the standardisation theorem, if any do, then so do some steps at the head, followed by
// steps inside the parts. That spares it a search through every order of steps. The head
// steps may have no end, so their number is bounded, and the bound grows until it is not met.
func (r *Reducer) Reduces(t, goal *Term) bool {
	for bound, base := 8, r.held; ; bound *= 4 {
		s := search{Reducer: r, bound: bound, known: memo[bool]{}}
		if found := s.reduces(t, goal); found || !s.cut {
			return found
		}
		r.held = base
	}
}

type search struct {
	*Reducer
	bound int
	cut   bool // the bound was met
	known memo[bool]
}

func (s *search) reduces(t, goal *Term) (found bool) {
	s.enter()
	defer s.leave()
	var answers []*bool // of the terms on the way, which all share the outcome
	for ; t != nil && !found; t = s.headStep(t) {
		answer, known := s.known.at(s.Reducer, t, goal)
		if known {
			found = *answer
			break
		}
		answers = append(answers, answer)
		switch a, b := s.unfold(t), s.unfold(goal); {
		case s.Equal(a, b):
			found = true
		case a.Kind == Lam && b.Kind == Lam:
			found = s.reduces(a.Body, b.Body)
		case a.Kind == App && b.Kind == App:
			found = s.reduces(a.Fun, b.Fun) && s.reduces(a.Arg, b.Arg)
		}
		if len(answers) > s.bound {
			s.cut = true
			break
		}
	}
	for _, answer := range answers {
		*answer = found
	}
	return found
}
