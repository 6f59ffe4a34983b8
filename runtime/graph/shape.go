package graph

// Form is the kind of term that a subgraph is the translation of.
type Form uint8

// The forms, and the fields of a Shape that each one sets.
const (
	Variable    Form = iota // Binder
	Abstraction             // Binder, Body
	Application             // Fun, Arg
	Constant                // Number
	Integer                 // Value, or the sign of a large one
	Operation               // Fun, Arg: its operands. With one operand, Arg is 0
	Neutral                 // Fun, Arg: the box of a Stuck
	Unread                  // an Input
)

// A Shape is what the token finds when it goes up from a port.
type Shape struct {
	Form           Form
	Node           Addr // the first node that the token meets
	Binder         Addr // a C node
	Body, Fun, Arg Addr // ports to go up from
	Number         uint32
	Value          int64
}

// Above follows the token's path up from port as far as the graph fixes it.
// The subgraph there must not be in the middle of a rewrite.
func (g *Graph) Above(port Addr) Shape {
	w := g.Words
	n := Node(w[port])
	switch KindOf(w[n]) {
	case Ax:
		next := Node(w[n+Other])
		if KindOf(w[next]) == Contraction {
			return Shape{Form: Variable, Node: n, Binder: next}
		}
		d := Node(w[next+Out])
		cut := Node(w[d+Out])
		return Shape{Form: Application, Node: n, Fun: cut + Out, Arg: next + Left}
	case Op:
		if w[n+Right] == n+Right {
			return Shape{Form: Operation, Node: n, Fun: n + Left}
		}
		return Shape{Form: Operation, Node: n, Fun: n + Left, Arg: n + Right}
	case Input:
		return Shape{Form: Unread, Node: n}
	}
	inside := Node(w[n+In])
	switch KindOf(w[inside]) {
	case Atom:
		return Shape{Form: Constant, Node: n, Number: w[inside+Value]}
	case Number:
		return Shape{Form: Integer, Node: n, Value: g.Integer(inside)}
	case Stuck:
		return Shape{Form: Neutral, Node: n, Fun: inside + Left, Arg: inside + Right}
	}
	return Shape{Form: Abstraction, Node: n, Binder: Node(w[inside+Left]), Body: inside + Right}
}

// FixedPoint reports whether s is (\x.x x) (\x.f (x x)), the body of the combinator Y, and
// returns its f (x x). It goes by the shape, so it also finds a Y that the program wrote out.
func (g *Graph) FixedPoint(s Shape) (call Shape, ok bool) {
	if s.Form != Application {
		return call, false
	}
	selfApplies := func(port Addr, lam Shape) bool {
		s := g.Above(port)
		return s.Form == Application && g.Above(s.Fun).Binder == lam.Binder && g.Above(s.Arg).Binder == lam.Binder
	}
	left, right := g.Above(s.Fun), g.Above(s.Arg)
	if left.Form != Abstraction || right.Form != Abstraction || !selfApplies(left.Body, left) {
		return call, false
	}
	call = g.Above(right.Body)
	return call, call.Form == Application && g.Above(call.Fun).Form == Variable && selfApplies(call.Arg, right)
}
