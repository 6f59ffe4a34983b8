package picture

import (
	_ "embed"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// Style is the CSS that the markup of this file needs.
//
//go:embed style.css
var Style string

// TokenMarkup draws the token at the origin, going up.
const TokenMarkup = `<circle r="7"/><path d="M0-4.5L4 2.5H-4Z"/>`

// Class returns the CSS classes of a node.
func (g Glyph) Class() string {
	family := "ground"
	switch g.Kind {
	case graph.Ax, graph.Cut:
		family = "identity"
	case graph.Tensor, graph.Par:
		family = "multiplicative"
	case graph.Bang, graph.Dereliction, Door:
		family = "exponential"
	case graph.Contraction:
		family = "contraction"
	case graph.Root:
		family = "root"
	case Folded:
		family = "folded"
	case Title:
		family = "title"
	}
	return "node " + family + when(g.Frozen, " frozen") + when(g.Garbage, " garbage")
}

// Class returns the CSS classes of a box. Tints add up, so deep boxes have none.
func (b Box) Class() string { return "box" + when(b.Depth > 3, " deep") + when(b.Garbage, " garbage") }

// Class returns the CSS classes of an edge.
func (e Edge) Class() string { return "edge" + when(e.Garbage, " garbage") }

// Markup draws a node at the origin, in SVG. No font is sure to have ⊗ or ⅋.
func (g Glyph) Markup() string {
	half := g.halfWidth()
	oval := fmt.Sprintf(`<ellipse class="shape" rx="%d" ry="%d"/>`, half, radius)
	plate := fmt.Sprintf(`<rect class="shape" x="%d" y="%d" width="%d" height="%d" rx="5"/>`, -half, -radius, 2*half, 2*radius)
	name := html.EscapeString(g.short())
	switch g.Kind {
	case graph.Tensor:
		return oval + `<path class="cross" d="M-6.3-6.3L6.3 6.3M-6.3 6.3L6.3-6.3"/>`
	case graph.Par:
		return oval + `<text y="4.5" transform="rotate(180)">&amp;</text>`
	case graph.Contraction:
		return fmt.Sprintf(`%s<text y="3.5">C<tspan class="count" dy="2.5">%s</tspan><tspan class="name" dx="3" dy="-2.5">%s</tspan></text>`,
			plate, g.premises(), name)
	case graph.Root:
		return plate + `<text y="3">` + name + `</text>`
	case graph.Atom, graph.Number, graph.Op, Folded, Title:
		return plate + `<text y="4"><tspan class="name">` + name + `</tspan></text>`
	}
	return oval + `<text y="4">` + symbols[g.Kind] + `</text>`
}

// SVG returns a picture as a file of its own, with a caption under it.
func (p *Picture) SVG(m Marks, caption string) []byte {
	const pad, captionRow, letter = 16, 24, 7
	caption = Printable(caption)
	size := p.Bounds.Size()
	x, y := p.Bounds.Min.X-pad, p.Bounds.Min.Y-pad
	width, height := max(size.X, letter*columns.StringWidth(caption))+2*pad, size.Y+2*pad+captionRow

	b := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="%d %d %d %d">`+"\n",
		width*5/4, height*5/4, x, y, width, height)
	b = fmt.Appendf(b, "<title>%s</title>\n<style>\n%s</style>\n", html.EscapeString(caption), Style)
	b = fmt.Appendf(b, `<rect x="%d" y="%d" width="%d" height="%d" fill="#fff"/>`+"\n", x, y, width, height)
	return fmt.Appendf(b, `%s<text x="%d" y="%d" font-family="sans-serif" font-size="12" fill="#5b6472">%s</text>`+"\n</svg>\n",
		p.Markup(m), x+pad, y+height-pad+4, html.EscapeString(caption))
}

// Markup returns the SVG elements of a picture, which lie within its Bounds and need Style.
func (p *Picture) Markup(m Marks) (b []byte) {
	for _, box := range p.Boxes {
		size := box.Size()
		b = fmt.Appendf(b, `<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="6"/>`+"\n",
			box.Class(), box.Min.X, box.Min.Y, size.X, size.Y)
	}
	var token Point
	var path []byte
	onPath := setOf(m.Path)
	for _, e := range p.Edges {
		b = fmt.Appendf(b, `<path class="%s" d="%s"/>`+"\n", e.Class(), pathData(e.Corners()))
		switch {
		case e.ID == m.Token:
			behind := trail(e.Corners(), m)
			token, path = behind[len(behind)-1], append(path, pathData(behind)...)
		case onPath[e.ID]:
			path = append(path, pathData(e.Corners())...)
		}
	}
	b = fmt.Appendf(b, `<path class="edge path" d="%s"/>`+"\n", path)
	for _, n := range p.Nodes {
		b = fmt.Appendf(b, `<g class="%s%s" transform="translate(%d %d)">%s</g>`+"\n",
			n.Class(), when(slices.Contains(m.Redex, n.ID), " redex"), n.X, n.Y, n.Markup())
	}
	if m.Token != (ID{}) {
		b = fmt.Appendf(b, `<g class="token" transform="translate(%d %d)%s">%s</g>`+"\n", token.X, token.Y, when(!m.Up, " rotate(180)"), TokenMarkup)
	}
	return b
}

// pathData joins corners by a line that is rounded where it turns.
func pathData(corners []Point) string {
	const bend = 7
	var d strings.Builder
	fmt.Fprintf(&d, "M%d %d", corners[0].X, corners[0].Y)
	for i := 1; i < len(corners)-1; i++ {
		before, at, after := corners[i-1], corners[i], corners[i+1]
		from, to := toward(at, before, min(bend, share(corners, i-1))), toward(at, after, min(bend, share(corners, i)))
		fmt.Fprintf(&d, "L%d %dQ%d %d %d %d", from.X, from.Y, at.X, at.Y, to.X, to.Y)
	}
	last := corners[len(corners)-1]
	fmt.Fprintf(&d, "L%d %d", last.X, last.Y)
	return d.String()
}

// share is how much of the leg from corners[i] one bend may use.
func share(corners []Point, i int) int {
	length := distance(corners[i], corners[i+1])
	if i == 0 || i == len(corners)-2 {
		return length
	}
	return length / 2
}

// trail returns as much of the token's edge as the token has run along.
func trail(corners []Point, m Marks) []Point {
	const rest = 19 // from the nearer node
	if m.Up {
		slices.Reverse(corners)
	}
	length := 0
	for i := range corners[1:] {
		length += distance(corners[i], corners[i+1])
	}
	left := min(length/2, rest)
	if !m.Held {
		left = length - left
	}
	i := 0
	for ; distance(corners[i], corners[i+1]) < left; i++ {
		left -= distance(corners[i], corners[i+1])
	}
	return append(corners[:i+1], toward(corners[i], corners[i+1], left))
}

// distance and toward are for points in one row or one column.
func distance(a, b Point) int { return max(a.X-b.X, b.X-a.X, a.Y-b.Y, b.Y-a.Y) }

func toward(from, to Point, by int) Point {
	return Point{from.X + max(-by, min(by, to.X-from.X)), from.Y + max(-by, min(by, to.Y-from.Y))}
}

func setOf(ids []ID) map[ID]bool {
	set := make(map[ID]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
