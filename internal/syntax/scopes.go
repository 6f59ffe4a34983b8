package syntax

// This file makes the scopes of grading, which hold definitions but have no text.

// scope returns an empty scope inside another, which may be nil.
func scope(outer *Unit) *Unit {
	u := &Unit{Form: List, With: outer}
	if outer != nil {
		u.Dialect = outer.Dialect
	}
	return u
}

// Asking returns a scope with a placeholder for each of some names. A text that is read in it
// is cut into tokens and resolved as if they were defined. Fragment.Answers gives them values later.
func Asking(names []string, outer *Unit) *Unit {
	u := scope(outer)
	u.asks = true
	for _, name := range names {
		u.define(&Definition{Unit: u, Name: name})
	}
	return u
}

// Together returns a scope with the definitions of several units, of which a later one hides an
// earlier, and lets each unit see it. They must have the same With, and no run may share them yet.
func Together(units []*Unit) *Unit {
	all := scope(nil)
	for _, u := range units {
		all.With = u.With
		for _, d := range u.Definitions {
			all.define(d)
		}
	}
	for _, u := range units {
		u.With = all
	}
	return all
}

// Own returns the last of the unit's own definitions of a name, or nil.
func (u *Unit) Own(name string) *Definition {
	if all := u.byName[name]; len(all) > 0 {
		return all[len(all)-1]
	}
	return nil
}

// Answer returns the definition that stands for d, which is nil if d lacks an answer. f may be nil.
func (f *Fragment) Answer(d *Definition) *Definition {
	if f != nil {
		if answer, asked := f.Answers[d]; asked {
			return answer
		}
	}
	if d.Unit.asks {
		return nil
	}
	return d
}
