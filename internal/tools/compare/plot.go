package compare

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
)

// The picture, and the frame of the plot in it, in pixels.
const (
	width, height = 820, 440
	left, right   = 76, 610
	top, bottom   = 48, 384
)

// Curves often coincide, so each is thinner than the one under it. The colours
// are Okabe and Ito's, which colour-blind readers can tell apart.
var strokes = [...]struct {
	colour, dashes string
	width          float64
}{
	{"#56b4e9", "none", 5},
	{"#e69f00", "none", 3},
	{"#009e73", "none", 2.2},
	{"#cc79a7", "6 4", 2.2},
	{"#000000", "2 3", 1.6},
	{"#d55e00", "none", 1.4},
}

// An axis is logarithmic, and runs between two round numbers.
type axis struct {
	low, high int     // for round
	from, to  float64 // pixels
}

// round returns the ith of 1, 2, 5, 10, 20, 50 and so on.
func round(i int) float64 { return [...]float64{1, 2, 5}[i%3] * math.Pow10(i/3) }

func newAxis(least, most, from, to float64) axis {
	a := axis{from: from, to: to}
	for round(a.low+1) <= least {
		a.low++
	}
	for a.high <= a.low || round(a.high) < most {
		a.high++
	}
	return a
}

func (a axis) at(value float64) float64 {
	return a.from + (a.to-a.from)*math.Log(value/round(a.low))/math.Log(round(a.high)/round(a.low))
}

// ticks calls f with the place and the label of each round number, or on a long
// axis of each power of ten.
func (a axis) ticks(f func(at float64, label string)) {
	for i := a.low; i <= a.high; i++ {
		if i%3 == 0 || a.high-a.low <= 10 {
			f(a.at(round(i)), strconv.Itoa(int(round(i%9)))+[...]string{"", "k", "M", "G", "T", "P", "E"}[i/9])
		}
	}
}

// A canvas is an SVG picture that is being written.
type canvas struct{ bytes.Buffer }

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

// newCanvas draws a title, and a grid of transitions against some measure of space.
func newCanvas(title string, x, y axis, space string) *canvas {
	c := new(canvas)
	add := c.add
	add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">`, width, height)
	add(`<rect width="100%%" height="100%%" fill="white"/>`)
	add(`<text x="%d" y="28" font-size="15" font-weight="bold">%s</text>`, left, escape(title))
	x.ticks(func(at float64, label string) {
		add(`<path d="M%.1f %dV%d" stroke="#ddd"/><text x="%.1[1]f" y="%[4]d" text-anchor="middle">%s</text>`, at, top, bottom, bottom+18, label)
	})
	y.ticks(func(at float64, label string) {
		add(`<path d="M%d %.1fH%d" stroke="#ddd"/><text x="%d" y="%.1f" text-anchor="end">%s</text>`, left, at, right, left-8, at+4, label)
	})
	add(`<text x="%d" y="%d" text-anchor="middle">transitions</text>`, (left+right)/2, bottom+42)
	add(`<text transform="translate(24 %d) rotate(-90)" text-anchor="middle">%s</text>`, (top+bottom)/2, space)
	return c
}

// Plot draws space against steps as SVG, for rows that were run with Curves.
func Plot(title string, rows []Row) []byte {
	steps, least, most := 1.0, math.Inf(1), 1.0
	for _, r := range rows {
		for _, p := range r.curve {
			steps, least, most = max(steps, float64(p.step)), min(least, float64(p.space)), max(most, float64(p.space))
		}
	}
	x, y := newAxis(1, steps, left, right), newAxis(min(least, most), most, bottom, top)

	svg := newCanvas("Space against steps: "+title, x, y, "graph + token")
	add := svg.add
	for i, r := range rows {
		s, line := strokes[i%len(strokes)], top+12+24*i
		fmt.Fprintf(svg, `<g stroke="%s" stroke-width="%g" stroke-linejoin="round" fill="none">`, s.colour, s.width)
		fmt.Fprintf(svg, `<path stroke-dasharray="%s" d="M%d %dh32`, s.dashes, right+16, line)
		command := "M"
		for _, p := range r.curve {
			fmt.Fprintf(svg, "%s%.1f %.1f", command, x.at(float64(p.step)), y.at(float64(p.space)))
			command = " "
		}
		add(`"/>`)
		label := r.label()
		if r.Outcome != "ended" {
			label += " (" + r.Outcome + ")"
		} else if last := len(r.curve) - 1; last >= 0 && r.curve[last].step == r.Transitions {
			add(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, x.at(float64(r.curve[last].step)), y.at(float64(r.curve[last].space)), s.colour)
		}
		add(`</g><text x="%d" y="%d">%s</text>`, right+56, line+4, escape(label))
	}
	add(`<text x="%d" y="%d" fill="#555">A dot marks the end of a run.</text>`, right+16, top+28+24*len(rows))
	add(`</svg>`)
	return svg.Bytes()
}

// escape also cuts a text to what the picture has room for.
func escape(text string) []byte {
	const room = 81
	if runes := []rune(text); len(runes) > room {
		text = string(runes[:room-1]) + "…"
	}
	var escaped bytes.Buffer
	xml.EscapeText(&escaped, []byte(text)) // a Buffer cannot fail
	return escaped.Bytes()
}
