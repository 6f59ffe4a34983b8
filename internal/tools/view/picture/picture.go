// Package picture draws the machine's graph as the paper does: edges run down the
// page, from an Ax at the top to a Cut at the bottom, and a box is dashed, with
// its doors on its lower side.
//
// Read cuts a graph into trees, one for the result and one for each shared term. Arrange
// lays those out, and keeps each node where an earlier picture had it as far as it can.
// The picture is then written as SVG or DOT, and Text prints the same trees as a term.
// These functions recurse on the Go stack, which the limit that Read takes keeps small.
package picture

import "github.com/dgoim/dgoimc/runtime/graph"

// An ID names a node, or the edge that leaves a conclusion. It lasts as long as
// the node does, provided that the machine collects no garbage.
type ID struct {
	At graph.Addr // a node, or a conclusion
	// Door is 0 except for a ? and the edge that leaves it. Then it counts the
	// boxes that the occurrence At has left, this one included.
	Door int
}

// A Point is in pixels. Y grows down the page.
type Point struct{ X, Y int }

// A Rect is the area from Min to Max.
type Rect struct{ Min, Max Point }

// A Node is a glyph at a place.
type Node struct {
	ID ID
	Glyph
	Point
	Box int // the index of the innermost box around it, or outside
}

// A Box has the ID of its !.
type Box struct {
	ID ID
	Rect
	Parent  int
	Depth   int
	Garbage bool
}

const outside = -1

// An Edge runs down from a conclusion to a premise.
type Edge struct {
	ID, From, To ID
	Route
	Sided   bool // it matters whether it is the left or the right premise
	Garbage bool
}

// A Route goes sideways from Start to the column Out, down to the row Run,
// sideways to the column In, down, and sideways to End. Any leg may be empty.
type Route struct {
	Start        Point
	Out, Run, In int
	End          Point
}

// Corners returns the route's ends, and between them the points where it turns.
func (r Route) Corners() []Point {
	points := []Point{r.Start}
	for _, p := range []Point{{r.Out, r.Start.Y}, {r.Out, r.Run}, {r.In, r.Run}, {r.In, r.End.Y}, r.End} {
		switch n := len(points); {
		case p == points[n-1]:
		case n > 1 && (p.X == points[n-2].X || p.Y == points[n-2].Y):
			points[n-1] = p
		default:
			points = append(points, p)
		}
	}
	return points
}

// A Picture is a graph, laid out.
type Picture struct {
	Nodes  []Node
	Edges  []Edge
	Boxes  []Box // each before those inside it
	Bounds Rect

	memory
}

// Marks are what a state of the machine adds to the picture of its graph.
type Marks struct {
	Token ID // an edge
	Up    bool
	Held  bool // by a rule, so it waits near the node that it has left, and not the next
	Path  []ID // the edges by which the token entered the nodes of its history
	Redex []ID // the nodes of the next rewrite
}
