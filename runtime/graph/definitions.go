package graph

import (
	"cmp"
	"slices"
	"sort"
)

// Definitions is the table of a program's definitions: those at the top level, those of
// each let, and those that it takes from the prelude. The term and the graph hold each as
// (\name.scope) value. The table says which applications those are, so that no later stage
// has to tell them by their shape.
type Definitions []Definition

// A Definition is one "name = value" of the source.
type Definition struct {
	Name       string
	Start, End uint32 // its positions in the source
	Binder     uint32 // of \name: an index into a term's or a graph's Binders
	Group      *Group // nil unless it is recursive

	// For a part of the prelude, UsedAt is a position in the program that needs it, and
	// UsedAs is the name that the program wrote there.
	UsedAt uint32
	UsedAs string
}

// A Group is a recursive definition, or several that use each other.
//
// A single one has the value Y (\self.e). Several are bound together, as Y (\self.tree). The
// tree of n members is the pair of the trees of the first n/2 and of the rest, and a member is
// reached by applying the tree to the booleans that lead to it.
type Group struct {
	Binder, Self uint32 // of the variables that stand for the group, outside it and inside
	Size         int    // how many members it has
	Functions    bool   // whether every member is a λ
}

// Finder returns a function that gives the innermost definition around a position in the
// source, or nil. A look-up takes logarithmic time.
func (all Definitions) Finder() func(pos uint32) *Definition {
	sorted := make([]*Definition, len(all))
	for i := range all {
		sorted[i] = &all[i]
	}
	slices.SortFunc(sorted, func(a, b *Definition) int { return cmp.Compare(a.Start, b.Start) })
	type stretch struct {
		start uint32
		in    *Definition
	}
	stretches, open := []stretch{{}}, []*Definition{nil}
	closeUpTo := func(pos uint32) {
		for top := len(open) - 1; top > 0 && open[top].End <= pos; top-- {
			stretches, open = append(stretches, stretch{open[top].End, open[top-1]}), open[:top]
		}
	}
	for _, d := range sorted {
		closeUpTo(d.Start)
		stretches, open = append(stretches, stretch{d.Start, d}), append(open, d)
	}
	closeUpTo(^uint32(0))
	return func(pos uint32) *Definition {
		return stretches[sort.Search(len(stretches), func(i int) bool { return stretches[i].start > pos })-1].in
	}
}
