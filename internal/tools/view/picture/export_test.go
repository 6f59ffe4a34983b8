package picture

// Rect returns the area that a node covers.
func (n Node) Rect() Rect {
	return Rect{Point{n.X - n.halfWidth(), n.Y - radius}, Point{n.X + n.halfWidth(), n.Y + radius}}
}
