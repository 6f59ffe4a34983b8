// Package diagram draws a term as one of John Tromp's lambda diagrams. An abstraction is a
// horizontal bar, a variable is a vertical line that hangs from the bar of its binder, and an
// application is a link between the leftmost lines of the function and the argument.
//
// Tromp's notation is for closed, pure terms, so this package extends it. A free variable, a
// defined name or an integer is a line that hangs from a label. An operator is a label that is
// applied to its operands, and a let is drawn as the redex that it stands for.
//
// The drawing takes time and space linear in the term, and does not recurse.
package diagram

import (
	"cmp"
	"fmt"
	"html"

	"github.com/mattn/go-runewidth"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// Sizes, in pixels.
const (
	column = 16 // from one variable to the next
	row    = 8  // from one bar or link to the next
	stroke = 3
	inset  = 2 // of a bar from the edges of its columns, so that neighbours do not touch
	letter = 7
	pad    = 6
)

// longestLabel is the width, in letters, past which a label is cut.
const longestLabel = 12

// SVG draws t, and shades the subterm mark unless that is nil. Everything is drawn in
// currentColor on no background, so the picture takes the colour of the text around it. The
// shading has the class "redex", by which a style sheet can give it another colour.
func SVG(b *budget.Budget, t, mark *named.Term) ([]byte, error) {
	d, err := layOut(b, t, mark)
	if err != nil {
		return nil, err
	}
	width, height := d.width+2*pad, d.height+2*pad
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" role="img" aria-label="Lambda diagram" `+
		`width="%d" height="%d" viewBox="%d %[3]d %[1]d %[2]d" fill="currentColor">`+"\n", width, height, -pad)
	if m := d.marked; m != (line{}) {
		svg = fmt.Appendf(svg, `<rect class="redex" x="%d" y="%d" width="%d" height="%d" rx="3" fill="currentColor" fill-opacity=".2"/>`+"\n",
			m.left, m.top, m.right-m.left, m.bottom-m.top)
	}
	svg = fmt.Appendf(svg, `<path fill="none" stroke="currentColor" stroke-width="%d" stroke-linecap="square" d="`, stroke)
	for _, l := range d.lines {
		if l.left == l.right {
			svg = fmt.Appendf(svg, "M%d %dV%d", l.left, l.top, l.bottom)
		} else {
			svg = fmt.Appendf(svg, "M%d %dH%d", l.left, l.top, l.right)
		}
	}
	svg = append(svg, `"/>`+"\n"+`<g font-family="monospace" font-size="11" text-anchor="middle">`...)
	for _, l := range d.labels {
		svg = fmt.Appendf(svg, `<text x="%d" y="%d">%s</text>`, l.x, l.y, html.EscapeString(l.text))
	}
	return append(svg, "</g>\n</svg>\n"...), b.Poll()
}

// A line is horizontal or vertical. The same four numbers also describe a rectangle.
type line struct{ left, top, right, bottom int }

type label struct {
	x, y int
	text string
}

type drawing struct {
	lines         []line
	labels        []label
	marked        line
	width, height int

	bars map[*named.Variable]int // the height of the bar of each binder in scope
}

// A piece is a subterm that has been drawn, except for the lower end of its leftmost variable.
type piece struct {
	stem   int // that variable's index in lines
	bottom int // the first free row under the piece
}

// A task is a subterm to draw, or one to finish now that its parts are drawn.
type task struct {
	*named.Term
	left, top int
	finish    bool
}

func layOut(b *budget.Budget, t, mark *named.Term) (*drawing, error) {
	d := &drawing{bars: map[*named.Variable]int{}}
	var pieces []piece
	for todo, nodes := []task{{Term: t}}, 0; len(todo) > 0; {
		now := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !now.finish {
			// Terms may share their parts, so the size is known only by counting.
			if nodes++; nodes%1024 == 0 {
				if err := cmp.Or(named.Fit(b, "a diagram", nodes, 0), b.Poll()); err != nil {
					return nil, err
				}
			}
			todo = append(todo, task{now.Term, d.width, now.top, true})
			switch u := plain(now.Term); u.Kind {
			case named.Lam:
				d.bars[u.Var] = now.top
				todo = append(todo, task{Term: u.Body, top: now.top + row})
			case named.App, named.Stuck:
				todo = append(todo, task{Term: u.Arg, top: now.top}, task{Term: u.Fun, top: now.top})
			default:
				pieces = append(pieces, d.leaf(u, now.top))
			}
			continue
		}
		switch last := len(pieces) - 1; now.Kind {
		case named.Var, named.Integer:
		case named.Lam:
			d.lines = append(d.lines, line{now.left + inset + 1, now.top, d.width - inset - 1, now.top})
			delete(d.bars, now.Var)
		default:
			pieces = append(pieces[:last-1], d.link(pieces[last-1], pieces[last]))
		}
		if now.Term == mark {
			d.marked = line{now.left, now.top - row/2, d.width, pieces[len(pieces)-1].bottom - row/2}
		}
	}
	d.height = pieces[0].bottom
	d.lines[pieces[0].stem].bottom = d.height
	return d, nil
}

// plain rewrites a let or an operation as an application.
func plain(t *named.Term) *named.Term {
	switch t.Kind {
	case named.Let:
		return &named.Term{Kind: named.App, Fun: &named.Term{Kind: named.Lam, Var: t.Var, Body: t.Body}, Arg: t.Arg}
	case named.Operation:
		operator := &named.Term{Var: &named.Variable{Name: t.Origin.Op.String(), Free: true}}
		return &named.Term{Kind: named.App, Fun: &named.Term{Kind: named.App, Fun: operator, Arg: t.Fun}, Arg: t.Arg}
	}
	return t
}

// columns measures text the same in every locale.
var columns = &runewidth.Condition{}

// leaf starts the line of a variable or an integer, in a column of its own.
func (d *drawing) leaf(t *named.Term, top int) piece {
	width, bottom := column, top
	from, bound := d.bars[t.Var]
	if !bound {
		var text string
		if t.Kind == named.Integer {
			text = t.Digits()
		} else {
			text = t.Var.Name
		}
		// No letter takes more than 4 bytes, so a huge integer is not measured in full.
		text = columns.Truncate(text[:min(len(text), 8*longestLabel)], longestLabel, "…")
		width = max(column, (letter*columns.StringWidth(text)+2*stroke+1)/2*2)
		d.labels = append(d.labels, label{d.width + width/2, top + row - 2, text})
		from, bottom = top+row+stroke+1, top+3*row
	}
	d.lines = append(d.lines, line{d.width + width/2, from, d.width + width/2, bottom})
	d.width += width
	return piece{len(d.lines) - 1, bottom}
}

// link joins a function to its argument, below both. The argument's line ends there.
func (d *drawing) link(fun, arg piece) piece {
	y := max(fun.bottom, arg.bottom)
	d.lines[arg.stem].bottom = y
	d.lines = append(d.lines, line{d.lines[fun.stem].left, y, d.lines[arg.stem].left, y})
	return piece{fun.stem, y + row}
}
