package syntax

import (
	"maps"
	"slices"
)

// An index finds a name in a chain of units in logarithmic time. The REPL adds a unit to
// the chain for each input, so a walk along it would make every name cost the whole session.
//
// The indexes of a chain are like the digits of a binary counter. Each covers its own unit
// and some that follow it outward, a power of two in all, and two of one size are merged.
type index struct {
	last  map[string]*Definition // what each name means after the covered units
	units int                    // how many are covered
	rest  *Unit                  // the first that is not covered
	files []*Unit                // in the whole chain, the outermost first
}

// makeIndex returns the unit's index, which it makes on the first call.
func (u *Unit) makeIndex() *index {
	u.indexed.Do(func() {
		x := index{last: map[string]*Definition{}, units: 1, rest: u.With}
		if u.With != nil {
			x.files = slices.Clip(u.With.makeIndex().files)
		}
		for _, part := range append(slices.Clip(u.Imported), u) {
			for _, d := range part.Definitions {
				x.last[d.Name] = d
			}
			if part.Info != nil {
				x.files = append(x.files, part)
			}
		}
		for x.rest != nil && x.rest.index.units == x.units {
			outer := &x.rest.index
			merged := maps.Clone(outer.last)
			maps.Copy(merged, x.last)
			x.last, x.units, x.rest = merged, 2*x.units, outer.rest
		}
		u.index = x
	})
	return &u.index
}

// findLast returns what a name means after the end of a unit, which may be nil.
func (u *Unit) findLast(name string) *Definition {
	for ; u != nil; u = u.index.rest {
		if d := u.makeIndex().last[name]; d != nil {
			return d
		}
	}
	return nil
}

// Libraries returns the files that the unit sees, from the innermost scope to the outermost.
// A file that is imported twice may be there twice.
func (u *Unit) Libraries() (all []*Unit) {
	if u.With != nil {
		all = slices.Clone(u.With.makeIndex().files)
	}
	all = append(all, u.Imported...)
	slices.Reverse(all)
	return all
}
