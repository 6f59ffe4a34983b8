package picture

import "github.com/dgoim/dgoimc/runtime/graph"

// below returns the outlet of a node with one conclusion.
func (l *layout) below(n Node) outlet {
	id := n.ID
	if id.Door == 0 {
		id.At += graph.Out
	}
	return outlet{id, n.ID, Point{n.X, n.Y + radius}, n.X, n.Y + radius, n.Garbage}
}

// legs returns the outlets of an Ax, whose columns are width apart.
func (l *layout) legs(ax Node, width int) (other, result outlet) {
	side := func(port graph.Addr, sign int) outlet {
		start := Point{ax.X + sign*ax.halfWidth(), ax.Y}
		return outlet{ID{At: ax.ID.At + port}, ax.ID, start, ax.X + sign*width/2, ax.Y + radius, ax.Garbage}
	}
	l.edge = max(l.edge, ax.X+width/2)
	return side(graph.Other, -1), side(graph.Out, +1)
}

// widen moves the result of the tree just placed right to a column, if it leaves
// an Ax sideways. That spares its edge a bend.
func (t *tree) widen(result outlet, column int) outlet {
	if (t.form == variable || t.form == application) && !t.folded || t.form == detour {
		result.x = max(result.x, column)
	}
	return result
}

func (l *layout) enterLeft(o outlet, n Node) {
	side := n.X - n.halfWidth()
	l.join(o, n, min(o.x, side-leg), Point{side, n.Y})
}

func (l *layout) enterRight(o outlet, n Node) {
	side := n.X + n.halfWidth()
	column := max(o.x, side+leg)
	if n.Kind == graph.Par {
		column = max(o.x, n.X+fork) // past the C
	}
	l.join(o, n, column, Point{side, n.Y})
}

func (l *layout) enterTop(o outlet, n Node, x int) { l.join(o, n, x, Point{x, n.Y - radius}) }

// enterC takes a lane into a C by the nearest side. Lanes from one side merge.
func (l *layout) enterC(o outlet, c Node) {
	switch half := c.halfWidth(); {
	case o.x < c.X-half:
		l.join(o, c, o.x, Point{c.X - half, c.Y})
	case o.x > c.X+half:
		l.join(o, c, o.x, Point{c.X + half, c.Y})
	default:
		l.enterTop(o, c, o.x)
	}
}

// join draws an edge that changes to the column in just under its term.
func (l *layout) join(o outlet, to Node, in int, end Point) {
	run := end.Y
	if in != o.x {
		run = o.floor + gap/2
	}
	sided := to.Kind != graph.Cut && to.Kind != graph.Contraction && end.X != to.X
	l.Edges = append(l.Edges, Edge{o.id, o.node, to.ID, Route{o.start, o.x, run, in, end}, sided, o.garbage})
	l.edge = max(l.edge, o.x, in)
}
