package viewer

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
)

// A key tells a box from its !, and an edge from its door.
type key struct {
	shape uint8
	picture.ID
}

const (
	nodeShape = iota
	edgeShape
	boxShape
)

type coordinates [7]int

// An item is a node, an edge or a box, as the latest scene that has it drew it.
type item struct {
	look  int
	at    coordinates
	scene int // that scene's index, plus 1
}

// A set is the stage on which scenes follow each other.
type set struct {
	looks   *table[look]
	glyphs  map[picture.Glyph]int // their looks
	numbers table[key]
	items   []item // by number
	shown   []int
	scenes  int
}

// number is never 0, which JSON leaves out.
func (s *set) number(shape uint8, id picture.ID) int {
	n := s.numbers.index(key{shape, id}) + 1
	for len(s.items) <= n {
		s.items = append(s.items, item{})
	}
	return n
}

// change returns what turns the last scene into the next.
func (s *set) change(next *watch.Scene) (c scene) {
	var shown []int
	var deltas table[delta]
	draw := func(shape uint8, id picture.ID, look int, at ...int) {
		n, now := s.number(shape, id), item{look: look, scene: s.scenes + 1}
		copy(now.at[:], at)
		switch old := s.items[n]; {
		case old.scene == 0 || old.scene != s.scenes || old.look != look:
			c.Put = append(c.Put, append([]int{n, look}, at...))
		case old.at != now.at:
			d := delta{length: len(at)}
			for i := range at {
				d.by[i] = at[i] - old.at[i]
			}
			i := deltas.index(d)
			if i == len(c.Moves) {
				c.Moves = append(c.Moves, move{By: d.by[:d.length]})
			}
			c.Moves[i].Gaps = append(c.Moves[i].Gaps, n)
		}
		s.items[n], shown = now, append(shown, n)
	}

	for _, b := range next.Boxes {
		draw(boxShape, b.ID, s.looks.index(look{Shape: "box", Class: b.Class()}), b.Min.X, b.Min.Y, b.Max.X, b.Max.Y)
	}
	for _, n := range next.Nodes {
		draw(nodeShape, n.ID, s.glyphLook(n.Glyph), n.X, n.Y)
	}
	for _, e := range next.Edges {
		draw(edgeShape, e.ID, s.looks.index(look{Shape: "edge", Class: e.Class()}), e.Start.X, e.Start.Y, e.Out, e.Run, e.In, e.End.X, e.End.Y)
	}
	s.scenes++
	c.Gone = slices.DeleteFunc(s.shown, func(n int) bool { return s.items[n].scene == s.scenes })
	c.Gone, s.shown = slices.Clone(c.Gone), shown
	for _, m := range c.Moves {
		slices.Sort(m.Gaps)
		for i := len(m.Gaps) - 1; i > 0; i-- {
			m.Gaps[i] -= m.Gaps[i-1]
		}
	}
	c.Bounds, c.Size, c.Trimmed = corners(next.Bounds), next.Size, next.Trimmed
	return c
}

func corners(r picture.Rect) [4]int { return [4]int{r.Min.X, r.Min.Y, r.Max.X, r.Max.Y} }

type delta struct {
	by     coordinates
	length int
}

func (s *set) glyphLook(g picture.Glyph) int {
	i, ok := s.glyphs[g]
	if !ok {
		i = s.looks.index(look{Shape: "node", Class: g.Class(), Markup: g.Markup(), Opens: g.Opens})
		s.glyphs[g] = i
	}
	return i
}

// weight is about how many numbers a scene holds.
func (c *scene) weight() int {
	n := len(c.Gone) + len(c.Lines)
	for _, put := range c.Put {
		n += len(put)
	}
	for _, m := range c.Moves {
		n += len(m.By) + len(m.Gaps)
	}
	return n
}
