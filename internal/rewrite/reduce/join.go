package reduce

import "strconv"

// A Relation is what Relate has shown about two terms.
type Relation uint8

const (
	Unknown Relation = iota
	Alike            // they unfold to the same infinite tree, but no common reduct was found
	Joined           // they have a common reduct, and so are equal
)

// Relate looks for a common reduct of two closed terms, which need have no normal form.
// With eta, \x.f x counts as f.
//
// It compares the terms head by head, and a pair is done as soon as their head reductions
// meet. A pair that comes back inside itself would be compared for ever.
func (r *Reducer) Relate(a, b *Term, eta bool) Relation {
	relation := Unknown
	r.attempt(r.fuel/2, func(r *Reducer) { relation = (&relater{Reducer: r, eta: eta, known: memo[Relation]{}}).relate(a, b) })
	if relation != Joined && r.develops(a, b) {
		return Joined
	}
	return relation
}

// attempt gives some of the fuel to work that may use it all up.
func (r *Reducer) attempt(fuel int64, work func(*Reducer)) {
	fuel = min(fuel, r.fuel)
	Within(r.budget, fuel, func(part *Reducer) { // if the budget has ended, the next poll says so
		defer func() { r.fuel -= fuel - max(part.fuel, 0) }()
		part.held = r.held
		work(part)
	})
}

type relater struct {
	*Reducer
	eta   bool
	known memo[Relation]
	fresh int
}

func (r *relater) relate(a, b *Term) Relation {
	if r.Equal(a, b) {
		return Joined
	}
	answer, known := r.known.at(r.Reducer, a, b)
	if !known {
		r.enter()
		defer r.leave()
		*answer = Alike // for when the pair comes back
		*answer = r.heads(a, b)
	} else if *answer == Alike && r.develops(a, b) {
		return Joined
	}
	return *answer
}

// heads reduces both terms at the head, and relates the parts of what they become.
func (r *relater) heads(a, b *Term) Relation {
	const most = 500 // steps
	type sides [2]bool
	terms, reached, ended := [2]*Term{a, b}, memo[sides]{}, sides{}
	for step := 0; ended != (sides{true, true}); step++ {
		side := step % 2
		by, _ := reached.at(r.Reducer, terms[side], terms[side])
		if by[side] = true; by[1-side] || step == 2*most && r.develops(a, b) {
			return Joined
		} else if step == 2*most {
			return Unknown
		} else if next := r.headStep(terms[side]); next != nil {
			terms[side] = next
		} else {
			ended[side] = true
		}
	}
	a, b = terms[0], terms[1]
	if a.Kind == Lam && b.Kind == Lam || r.eta && (a.Kind == Lam || b.Kind == Lam) {
		r.fresh++
		x := r.Constant(&Symbol{Name: "<x" + strconv.Itoa(r.fresh) + ">"})
		if a.isPrimitive() || b.isPrimitive() {
			return Unknown // an integer is no function
		}
		return r.relate(r.App(a, x), r.App(b, x))
	}
	relation := Joined
	for ; a.Kind == App && b.Kind == App && relation != Unknown; a, b = a.Fun, b.Fun {
		if relation = min(relation, r.relate(a.Arg, b.Arg)); a.head().isPrimitive() && relation == Alike {
			return Unknown // an operator may choose a branch, and so cut the tree short
		}
	}
	if !r.Equal(a, b) {
		return Unknown
	}
	return relation
}

// develops reports whether one term reduces to what the other gives after a few complete
// developments. Those reach a reduct of every reduct in the end, but grow fast.
func (r *Reducer) develops(a, b *Term) (found bool) {
	const most = 5
	for range most {
		r.attempt(r.fuel/16, func(r *Reducer) { found = r.Reduces(a, b) })
		r.attempt(r.fuel/16, func(r *Reducer) { found = found || r.Reduces(b, a) })
		if found {
			return true
		}
		r.attempt(r.fuel/16, func(r *Reducer) { a, b = r.develop(a), r.develop(b) })
	}
	return false
}

// develop contracts all the redexes that are in t now.
func (r *Reducer) develop(t *Term) *Term {
	switch {
	case t.normal:
		return t
	case t.Kind == Lam:
		return r.Lam(t.Symbol, r.develop(t.Body))
	case t.Fun.Kind == Lam:
		return r.beta(r.develop(t.Fun), r.develop(t.Arg))
	}
	return r.App(r.develop(t.Fun), r.develop(t.Arg))
}
