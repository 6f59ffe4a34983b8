package picture

import (
	"cmp"
	"math"
	"slices"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// Every term stands above y = 0. A substitution's term stays among them, where it
// was as an argument, and its C and Cut go on a shelf below. Every lane that
// leaves its term can reach any shelf.

const (
	rootRow    = 3 * radius
	firstShelf = rootRow + 32
	shelfPitch = step + 2
)

// A shelf is a substitution whose C and Cut have their columns, but no row yet.
type shelf struct {
	part
	value  outlet
	cX     int
	column int // of the edge from the value to the Cut
	lanes  []outlet
	bus    stretch // the C, and the lanes that turn to it
}

func (l *layout) parts(parts []part) {
	l.waiting = slices.DeleteFunc(slices.Clone(parts[1:]), func(p part) bool { return p.dormant })
	slices.SortStableFunc(l.waiting, func(a, b part) int { return cmp.Compare(l.oldLeft(a), l.oldLeft(b)) })
	l.part(parts[0], 0)
	for len(l.waiting) > 0 {
		l.next(0)
	}
	l.shelve()
}

// oldLeft is where a part started in the old picture. A new one comes last.
func (l *layout) oldLeft(p part) int {
	for _, n := range []graph.Addr{p.c, p.node} {
		if left, ok := l.old.lefts[n]; ok {
			return left
		}
	}
	return math.MaxInt
}

// interleave places the parts that were left of t in the old picture.
func (l *layout) interleave(t *tree, floor int) {
	if left, ok := l.old.lefts[t.node]; ok {
		l.placeBefore(left, floor)
	}
}

func (l *layout) placeBefore(x, floor int) {
	for l.box == outside && len(l.waiting) > 0 && l.oldLeft(l.waiting[0]) < x {
		l.next(floor)
	}
}

func (l *layout) next(floor int) {
	p := l.waiting[0]
	l.waiting = l.waiting[1:]
	l.part(p, floor)
}

func (l *layout) part(p part, floor int) {
	around := l.garbage
	defer func() { l.garbage = around }()
	l.garbage = p.garbage
	value := l.term(p.tree, floor, 0)
	if p.c == 0 {
		glyph := Glyph{Kind: graph.Root, Text: p.title}
		root := l.add(ID{At: p.root}, glyph, max(value.x, l.clear(0)+glyph.halfWidth()-margin), rootRow)
		l.enterTop(value, root, root.X)
		return
	}
	l.lefts[p.c] = l.lefts[p.node]
	half := GlyphOf(l.g, p.c).halfWidth()
	offset := max(2*cutLeg, half+margin)
	column := max(value.x, l.clear(-margin)+half+offset)
	l.shelves = append(l.shelves, shelf{part: p, value: p.widen(value, column), cX: column - offset, column: column})
	l.lanes = append(l.lanes, lane{outlet: outlet{x: column}})
	l.edge = max(l.edge, column)
}

// shelve gives each substitution the row that it had, or else the highest with room.
func (l *layout) shelve() {
	occurrences := map[graph.Addr][]outlet{}
	for _, in := range l.lanes {
		occurrences[in.binder] = append(occurrences[in.binder], in.outlet)
	}
	var rows rack
	var homeless []shelf
	for _, s := range l.shelves {
		s.lanes = occurrences[s.c]
		half := GlyphOf(l.g, s.c).halfWidth()
		s.bus = stretch{s.cX - half, s.cX + half}
		for _, o := range s.lanes {
			s.bus = stretch{min(s.bus.from, o.x), max(s.bus.to, o.x)}
		}
		old := l.old.places[s.c]
		if row := (old.Y - firstShelf) / shelfPitch; l.keep && old.Y > 0 && rows.take(row, s) {
			l.hang(s, row)
		} else {
			homeless = append(homeless, s)
		}
	}
	// Short ones first, so that they stay close to their terms.
	slices.SortStableFunc(homeless, func(a, b shelf) int { return cmp.Compare(a.bus.to-a.bus.from, b.bus.to-b.bus.from) })
	for _, s := range homeless {
		row := 0
		for !rows.take(row, s) {
			row++
		}
		l.hang(s, row)
	}
}

func (l *layout) hang(s shelf, row int) {
	l.garbage = s.garbage
	y := firstShelf + row*shelfPitch
	c, cut := l.put(s.c, s.cX, y), l.put(s.join, s.column-cutLeg, y+shelfPitch)
	for _, o := range s.lanes {
		l.enterC(o, c)
	}
	l.enterLeft(l.below(c), cut)
	l.join(s.value, cut, s.column, Point{cut.X + cut.halfWidth(), cut.Y})
}

type stretch struct{ from, to int }

// A rack holds, for each row, the stretches that are taken.
type rack [][]stretch

// take claims a row for a shelf's C and the edges into it, and the next for its Cut.
func (r *rack) take(row int, s shelf) bool {
	for len(*r) < row+2 {
		*r = append(*r, nil)
	}
	wanted := [...]stretch{s.bus, {s.cX, s.column}}
	for i, w := range wanted {
		if slices.ContainsFunc((*r)[row+i], func(t stretch) bool { return t.from < w.to+margin && w.from < t.to+margin }) {
			return false
		}
	}
	for i, w := range wanted {
		(*r)[row+i] = append((*r)[row+i], w)
	}
	return true
}
