package compare

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// This file draws a sweep, in which each run is one point: its peak space against its time.

const spaceLabel = "peak live graph + peak token"

// format is the extension of a plot's file. A name without one, such as /dev/stdout, gets SVG.
func format(file string) string { return cmp.Or(strings.ToLower(filepath.Ext(file)), ".svg") }

// CheckPlot refuses a file whose name promises a format that Draw does not write.
func CheckPlot(file string) error {
	if !slices.Contains([]string{".svg", ".tex", ".csv"}, format(file)) {
		return &fault.Error{Kind: fault.Usage, Message: "--plot cannot write " + file + ": it must end in .svg, .tex or .csv"}
	}
	return nil
}

// PlotsCurves reports whether Draw follows each run through its steps. If not, it needs Live.
func (s Sweep) PlotsCurves(file string) bool {
	return format(file) == ".svg" && len(s.Nodes) <= 1 && len(s.Copies) <= 1
}

// Draw returns the plot that belongs in a file.
func (s Sweep) Draw(file, title string, rows []Row) []byte {
	switch {
	case s.PlotsCurves(file):
		return Plot(title, rows)
	case format(file) == ".tex":
		return pointsTeX(rows)
	case format(file) == ".csv":
		return pointsCSV(rows)
	}
	return pointsSVG(title, rows)
}

func (r Row) space() int64 { return r.PeakLive + r.PeakToken }
func (r Row) ended() bool  { return r.Outcome == "ended" }

// best returns the runs that ended, and that no other beats in both time and space, the fastest first.
func best(rows []Row) (front []Row) {
	faster := func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Transitions, b.Transitions), cmp.Compare(a.space(), b.space()))
	}
	for _, r := range slices.SortedStableFunc(slices.Values(rows), faster) {
		if r.ended() && (len(front) == 0 || r.space() < front[len(front)-1].space()) {
			front = append(front, r)
		}
	}
	return front
}

// series returns the runs of each strategy that made any step, in the order of the rows.
func series(rows []Row) (all [][]Row) {
	for _, r := range rows {
		switch last := len(all) - 1; {
		case r.Transitions == 0:
		case last >= 0 && all[last][0].Strategy == r.Strategy:
			all[last] = append(all[last], r)
		default:
			all = append(all, []Row{r})
		}
	}
	return all
}

func colourOf(s strategy.Strategy) string { return strokes[slices.Index(strategy.All(), s)].colour }

func pointsSVG(title string, rows []Row) []byte {
	fastest, slowest, least, most := math.Inf(1), 1.0, math.Inf(1), 1.0
	for _, r := range slices.Concat(series(rows)...) {
		fastest, slowest = min(fastest, float64(r.Transitions)), max(slowest, float64(r.Transitions))
		least, most = min(least, float64(r.space())), max(most, float64(r.space()))
	}
	x, y := newAxis(min(fastest, slowest), slowest, left, right), newAxis(min(least, most), most, bottom, top)
	place := func(r Row) image.Point {
		return image.Pt(int(x.at(float64(r.Transitions))), int(y.at(float64(r.space()))))
	}
	svg := newCanvas("Space against time: "+title, x, y, spaceLabel)

	var line []string
	for _, r := range best(rows) {
		line = append(line, fmt.Sprintf("%d,%d", place(r).X, place(r).Y))
	}
	svg.add(`<polyline class="best" points="%s" fill="none" stroke="#888" stroke-width="1.5"/>`, strings.Join(line, " "))

	var taken []image.Rectangle // by the dots, and by the labels so far
	for _, r := range slices.Concat(series(rows)...) {
		taken = append(taken, image.Rectangle{place(r), place(r)}.Inset(-4))
	}
	legend := top + 12
	for _, runs := range series(rows) {
		colour := colourOf(runs[0].Strategy)
		for _, r := range runs {
			at, fill := place(r), colour
			if !r.ended() {
				fill = "white"
			}
			svg.add(`<circle cx="%d" cy="%d" r="4" fill="%s" stroke="%s" stroke-width="1.5"><title>%s</title></circle>`,
				at.X, at.Y, fill, colour, escape(r.label()))
			label := cmp.Or(r.setting(), r.label())
			if room, ok := roomFor(label, at, taken); ok {
				taken = append(taken, room)
				svg.add(`<text x="%d" y="%d" font-size="11" fill="%s">%s</text>`, room.Min.X, room.Max.Y-2, colour, escape(label))
			}
		}
		svg.add(`<circle cx="%d" cy="%d" r="4.5" fill="%s"/>`, right+40, legend, colour)
		svg.add(`<text x="%d" y="%d">%s</text>`, right+56, legend+4, runs[0].Strategy)
		legend += 24
	}
	svg.add(`<text x="%d" y="%d" fill="#555">The line joins the best runs.</text>`, right+16, legend+16)
	if slices.ContainsFunc(rows, func(r Row) bool { return !r.ended() }) {
		svg.add(`<text x="%d" y="%d" fill="#555">A hollow one did not end.</text>`, right+16, legend+36)
	}
	svg.add(`</svg>`)
	return svg.Bytes()
}

// roomFor finds a free corner beside a dot for its label.
func roomFor(label string, dot image.Point, taken []image.Rectangle) (image.Rectangle, bool) {
	size := image.Pt(13*len(label)/2, 12)
	for _, offset := range []image.Point{{5, -4 - size.Y}, {-5 - size.X, 4}, {5, 4}, {-5 - size.X, -4 - size.Y}} {
		room := image.Rectangle{Max: size}.Add(dot.Add(offset))
		if room.Min.X > left && !slices.ContainsFunc(taken, room.Overlaps) {
			return room, true
		}
	}
	return image.Rectangle{}, false
}

// pointsTeX returns a picture for \input. It leaves out the runs that did not end.
func pointsTeX(rows []Row) []byte {
	var tex bytes.Buffer
	plot := func(style string, runs []Row) {
		fmt.Fprintf(&tex, "\\addplot%s coordinates {\n", style)
		for _, r := range runs {
			fmt.Fprintf(&tex, "  (%d,%d) %% %s\n", r.Transitions, r.space(), r.label())
		}
		tex.WriteString("};\n")
	}
	tex.WriteString("% This needs \\usepackage{pgfplots}.\n\\begin{tikzpicture}\n")
	tex.WriteString("\\begin{loglogaxis}[xlabel={transitions}, ylabel={" + spaceLabel + "}, legend pos=outer north east]\n")
	plot("[gray, no marks, forget plot]", best(rows))
	for _, runs := range series(slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !r.ended() })) {
		plot("+[only marks]", runs)
		fmt.Fprintf(&tex, "\\addlegendentry{%s}\n", runs[0].Strategy)
	}
	tex.WriteString("\\end{loglogaxis}\n\\end{tikzpicture}\n")
	return tex.Bytes()
}

func pointsCSV(rows []Row) []byte {
	lines, front := [][]string{{"run", "strategy", "transitions", "space", "outcome", "best"}}, best(rows)
	for _, r := range rows {
		ties := func(b Row) bool { return b.Transitions == r.Transitions && b.space() == r.space() }
		isBest := r.ended() && slices.ContainsFunc(front, ties)
		lines = append(lines, []string{
			r.label(), string(r.Strategy), fmt.Sprint(r.Transitions), fmt.Sprint(r.space()), r.Outcome, strconv.FormatBool(isBest),
		})
	}
	return joinCSV(lines)
}
