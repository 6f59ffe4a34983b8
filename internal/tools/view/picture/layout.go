package picture

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// Terms are laid out from left to right, each standing on the nodes that use it.
// An occurrence drops straight down a lane of its own, through a door in each box
// that it leaves, until it turns to its C. All that joins terms is tucked under
// them, to the right of their last lane, so no edge runs through a node.
//
// A rewrite mostly removes nodes, which leaves the rest room to stay where they
// are. So a node takes its old place whenever that is high and far right enough.

const (
	leg       = 5              // from the side of a node to the column of its edge
	span      = 2 * (13 + leg) // between the columns of an Ax
	fork      = radius + 6     // from a ⊗ or a ⅋ to the column of a premise
	cutLeg    = 15 + leg       // and from a Cut
	gap       = 14             // between terms, and between a term and the nodes under it
	margin    = 8              // between a lane and a node
	stem      = 16             // an edge with just room for the token
	lanePitch = 2*radius + 2   // under a folded term, with room for doors
	step      = 24             // down to a node that is entered from the side
)

// A memory is what the next picture wants to know of this one.
type memory struct {
	places map[graph.Addr]Point
	lefts  map[graph.Addr]int // where each tree starts, by its node; a substitution also by its C

	handedOver bool // a substitution has just put a value in the place of a variable
}

// Arrange lays a forest out. Previous is the picture before the last rewrite, or nil.
func Arrange(f *Forest, previous *Picture) *Picture {
	if previous == nil {
		return arrange(f, memory{}, false)
	}
	// The room that rewrites have left is taken back when a value moves in any case,
	// or else when a small graph has come to be mostly empty.
	kept, slack := arrange(f, previous.memory, true), 400
	if kept.handedOver {
		slack = 60
	} else if min(f.Size, len(kept.Nodes)) > 200 {
		return kept
	}
	tidy := arrange(f, previous.memory, false)
	loose := func(kept, tidy int) bool { return kept > tidy+tidy/10+slack }
	if a, b := kept.Bounds.Size(), tidy.Bounds.Size(); loose(a.X, b.X) || loose(a.Y, b.Y) {
		return tidy
	}
	return kept
}

// Size returns the width and the height.
func (r Rect) Size() Point { return Point{r.Max.X - r.Min.X, r.Max.Y - r.Min.Y} }

type layout struct {
	*Picture
	g    *graph.Graph
	old  memory
	keep bool // whether nodes stay in their old places; parts always keep their order

	edge    int // the right of all that is placed
	top     int // of the open box's content
	box     int
	garbage bool
	lanes   []lane     // from left to right
	shift   Point      // how far the open box has moved since the old picture
	moving  graph.Addr // the box that a substitution has just handed over

	waiting []part
	shelves []shelf
}

// An outlet is a conclusion whose edge is still to be drawn.
type outlet struct {
	id, node ID
	start    Point
	x        int // its column
	floor    int // under this it is free to move sideways
	garbage  bool
}

// A lane is an outlet that runs down to a C, or with no binder to a substitution's Cut.
type lane struct {
	outlet
	binder graph.Addr
}

func arrange(f *Forest, old memory, keep bool) *Picture {
	l := newLayout(f, old, keep)
	l.parts(f.parts)
	return l.finish()
}

func newLayout(f *Forest, old memory, keep bool) *layout {
	size := f.Size + GarbageShown
	p := &Picture{
		Nodes:  make([]Node, 0, size),
		Edges:  make([]Edge, 0, size+size/4),
		memory: memory{places: make(map[graph.Addr]Point, size), lefts: make(map[graph.Addr]int, size/2)},
	}
	return &layout{Picture: p, g: f.g, old: old, keep: keep, box: outside, edge: -gap}
}

func (l *layout) finish() *Picture {
	p := l.Picture
	p.Bounds.Min.Y, p.Bounds.Max.X = l.top, l.edge
	for _, n := range p.Nodes {
		p.Bounds.Min.X = min(p.Bounds.Min.X, n.X-n.halfWidth())
		p.Bounds.Max.Y = max(p.Bounds.Max.Y, n.Y+radius)
	}
	return p
}

// term places a tree right of all else and above floor. If that is cheap, its
// conclusion is at least reach from its last lane, which spares the λ around it a bend.
func (l *layout) term(t *tree, floor, reach int) (out outlet) {
	left := l.edge + gap
	if t.folded {
		return l.fold(t, floor)
	}
	switch t.form {
	case variable:
		out = l.variable(t, floor, left, span)
	case application:
		out = l.application(t, floor)
	case detour:
		out = l.detour(t, floor)
	case box:
		out = l.boxed(t, floor, reach)
	case lambda:
		out = l.lambda(t, floor, reach)
	case operation:
		out = l.operation(t, floor)
	case leaf:
		x := left + GlyphOf(l.g, t.node).halfWidth()
		out = l.below(l.put(t.node, l.column(t.node, x, x), l.row(t.node, floor-radius)))
	}
	switch t.form {
	case box:
	case variable, leaf:
		l.lefts[t.node] = max(left, l.places[t.node].X-span/2)
	default:
		l.lefts[t.node] = l.lefts[t.left.node]
	}
	out.floor = floor
	return out
}

// fold draws a term as one node, with a lane for each variable that it uses.
func (l *layout) fold(t *tree, floor int) outlet {
	var uses []*tree
	met := map[graph.Addr]bool{}
	var find func(*tree)
	find = func(t *tree) {
		if t == nil {
			return
		} else if t.wired() && !met[t.binder] {
			uses = append(uses, t)
		}
		met[t.binder] = true
		find(t.left)
		find(t.right)
	}
	find(t)
	glyph := Glyph{Kind: Folded, Text: when(t.open, "body of ") + t.label.Name, Opens: t.label.Name, Premises: uint32(len(uses))}
	half := glyph.halfWidth()
	x := l.edge + gap + half
	l.places[t.node] = Point{l.column(t.node, x, x), l.row(t.node, floor-radius)}
	n := l.add(ID{At: t.node}, glyph, l.places[t.node].X, l.places[t.node].Y)
	l.lefts[t.node] = n.X - half
	from := func(port graph.Addr, x int) outlet {
		return outlet{ID{At: port}, n.ID, Point{x, n.Y + radius}, x, floor, n.Garbage}
	}
	for i, use := range uses {
		l.lanes = append(l.lanes, lane{from(use.node+graph.Other, n.X-half+lanePitch/2+i*lanePitch), use.binder})
	}
	if len(uses) > 0 {
		return from(t.node+graph.Out, n.X+half-lanePitch/2)
	}
	return from(t.node+graph.Out, n.X)
}

func (l *layout) variable(t *tree, floor, left, width int) outlet {
	x := left + width/2
	ax := l.put(t.node, l.column(t.node, x, x), l.row(t.node, floor-radius))
	other, result := l.legs(ax, width)
	other.floor = floor
	l.lanes = append(l.lanes, lane{other, t.binder})
	return result
}

func (l *layout) application(t *tree, floor int) outlet {
	cutY := l.row(t.cut, floor-radius)
	dY := l.row(t.dereliction, cutY-step)
	tensorY := l.row(t.tensor, dY-2*radius-stem)
	axY := l.row(t.node, tensorY-step)

	funFloor := cutY - radius - gap
	if t.left.form == application && !t.left.folded || t.left.form == detour {
		funFloor = cutY + radius // a spine has its Cuts in one row
	}
	fun := l.term(t.left, funFloor, 0)
	l.interleave(t.right, cutY-radius-gap)
	left, argFloor := l.edge+gap, axY-radius-gap
	if t.right.wired() {
		argFloor = axY + radius
	}
	arg := l.term(t.right, argFloor, 0)

	least := max(left+fork, l.clear(0)+cutLeg+15, fun.x+2*cutLeg)
	straight := max(least, arg.x+fork)
	best := least
	switch {
	case t.right.wired():
		least, best = straight, straight
	case straight-least <= 2*fork, straight+fork+span <= l.edge+fork:
		best = straight
	}
	tensor := l.put(t.tensor, l.column(t.tensor, least, best), tensorY)
	l.enterLeft(arg, tensor)
	axX := tensor.X + fork + span/2
	other, result := l.legs(l.put(t.node, l.column(t.node, axX, axX), axY), span)
	l.enterRight(other, tensor)

	down := l.below(tensor)
	if t.dereliction != 0 {
		d := l.put(t.dereliction, tensor.X, dY)
		l.enterTop(down, d, d.X)
		down = l.below(d)
	}
	cut := l.put(t.cut, tensor.X-cutLeg, cutY)
	l.enterLeft(fun, cut)
	l.enterRight(down, cut)
	return result
}

func (l *layout) detour(t *tree, floor int) outlet {
	cutY := floor - radius
	if old, ok := l.old.places[t.cut]; !ok || old.Y > 0 { // R6 made the Cut, or R7 took it off its shelf
		l.moving, l.handedOver = t.left.node, true
	} else {
		cutY = l.row(t.cut, cutY)
	}
	axY := l.row(t.node, cutY-step)
	inner := l.term(t.left, axY-radius-gap, 0)
	if old, ok := l.old.places[t.node]; ok {
		l.placeBefore(old.X, axY-radius-gap)
	}
	x := max(inner.x+cutLeg, l.clear(0)+15)
	if l.moving != t.left.node {
		x = l.column(t.cut, x, x)
	}
	cut := l.put(t.cut, x, cutY)
	x += cutLeg + span/2
	other, result := l.legs(l.put(t.node, l.column(t.node, x, x), axY), span)
	l.enterLeft(inner, cut)
	l.enterRight(other, cut)
	return result
}

func (l *layout) boxed(t *tree, floor, reach int) outlet {
	left, bottom := l.edge+gap, floor-radius
	shift, top, parent, lanes := l.shift, l.top, l.box, len(l.lanes)
	if old, ok := l.old.places[t.node]; ok && l.keep {
		oldLeft := l.old.lefts[t.node]
		if t.node != l.moving {
			left, bottom = max(left, oldLeft+shift.X), min(bottom, old.Y+shift.Y)
		}
		l.shift = Point{left - oldLeft, bottom - old.Y}
	}
	l.lefts[t.node] = left
	l.box, l.top, l.edge = len(l.Boxes), bottom, left
	l.Boxes = append(l.Boxes, Box{ID: ID{At: t.node}, Parent: parent, Garbage: l.garbage})
	if parent != outside {
		l.Boxes[l.box].Depth = l.Boxes[parent].Depth + 1
	}

	inner := l.term(t.left, bottom-radius-stem, reach)
	bang := l.put(t.node, inner.x, bottom)
	l.enterTop(inner, bang, bang.X)
	for i := lanes; i < len(l.lanes); i++ {
		in := l.lanes[i].outlet
		door := l.add(ID{in.id.At, in.id.Door + 1}, Glyph{Kind: Door}, in.x, bottom)
		l.enterTop(in, door, door.X)
		l.lanes[i].outlet = l.below(door)
	}
	if t.label.Name != "" && !t.label.Scope {
		title := Glyph{Kind: Title, Text: t.label.Name}
		l.add(ID{t.node, -1}, title, left+title.halfWidth(), l.top-radius)
	}
	l.edge, l.top = l.edge+margin+2, l.top-margin
	l.Boxes[l.box].Rect = Rect{Point{left, l.top}, Point{l.edge, bottom}}
	l.shift, l.top, l.box = shift, min(top, l.top), parent
	return l.below(bang)
}

func (l *layout) lambda(t *tree, floor, reach int) outlet {
	parY := l.row(t.node, floor-radius)
	cY := l.row(t.binder, parY-step-2)
	half := GlyphOf(l.g, t.binder).halfWidth()
	offset := max(half+margin, 2*fork) // of the C, left of the body's column
	reach = max(reach+fork, offset+half)

	left, lanes, bodyFloor := l.edge+gap, len(l.lanes), cY-radius-gap
	var body outlet
	switch {
	case !t.left.wired():
		body = l.term(t.left, bodyFloor, reach)
	case t.left.binder == t.binder:
		body = l.variable(t.left, bodyFloor, left+reach-span, span)
	default:
		body = l.variable(t.left, bodyFloor, left, margin+reach)
	}
	if t.left.wired() {
		l.lefts[t.left.node], body.floor = left, bodyFloor
	}
	own := slices.DeleteFunc(slices.Clone(l.lanes[lanes:]), func(in lane) bool { return in.binder != t.binder })
	l.lanes = l.lanes[:lanes+len(slices.DeleteFunc(l.lanes[lanes:], func(in lane) bool { return in.binder == t.binder }))]

	column := max(body.x, l.clear(left)+reach)
	par := l.put(t.node, l.column(t.node, column-fork, column-fork), parY)
	c := l.put(t.binder, par.X+fork-offset, cY)
	for _, in := range own {
		l.enterC(in.outlet, c)
	}
	l.enterLeft(l.below(c), par)
	l.enterRight(t.left.widen(body, par.X+fork), par)
	return l.below(par)
}

func (l *layout) operation(t *tree, floor int) outlet {
	y, half := l.row(t.node, floor-radius), GlyphOf(l.g, t.node).halfWidth()
	start := l.edge + gap
	left := l.term(t.left, y-radius-gap, 0)
	if t.right == nil {
		x := max(left.x, l.clear(start)+half)
		op := l.put(t.node, l.column(t.node, x, x), y)
		l.enterTop(left, op, op.X)
		return l.below(op)
	}
	l.interleave(t.right, y-radius-gap)
	right := l.term(t.right, y-radius-gap, 0)
	least := max(left.x+leg+1, l.clear(0)) + half
	op := l.put(t.node, l.column(t.node, least, max(least, (left.x+right.x)/2)), y)
	l.enterLeft(left, op)
	l.enterRight(right, op)
	return l.below(op)
}

// clear returns the least x, from left on, that no lane runs through or right of.
func (l *layout) clear(left int) int {
	if len(l.lanes) == 0 {
		return left
	}
	return max(left, l.lanes[len(l.lanes)-1].x+margin+3)
}

// column returns a node's old x if that is at least least, and otherwise best.
func (l *layout) column(n graph.Addr, least, best int) int {
	old, ok := l.old.places[n]
	switch {
	case !ok || !l.keep:
		return best
	case old.X+l.shift.X >= least:
		return old.X + l.shift.X
	}
	return least
}

// row returns a node's old y if that is no lower than lowest, and otherwise lowest.
func (l *layout) row(n graph.Addr, lowest int) int {
	if old, ok := l.old.places[n]; ok && l.keep && n != 0 {
		return min(lowest, old.Y+l.shift.Y)
	}
	return lowest
}

func (l *layout) put(n graph.Addr, x, y int) Node {
	l.places[n] = Point{x, y}
	return l.add(ID{At: n}, GlyphOf(l.g, n), x, y)
}

func (l *layout) add(id ID, g Glyph, x, y int) Node {
	g.Garbage = l.garbage
	n := Node{id, g, Point{x, y}, l.box}
	l.Nodes = append(l.Nodes, n)
	l.edge, l.top = max(l.edge, x+g.halfWidth()), min(l.top, y-radius)
	return n
}
