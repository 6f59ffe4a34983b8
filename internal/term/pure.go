package term

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// Pure returns t with Ω in place of each failWith, for what takes only the pure
// λ-calculus. If another Prim is in the way it returns nil, and that one's position.
func (t *Term) Pure() (pure *Term, obstacle uint32) {
	if len(t.Origins) <= 1 { // the first is not a Prim's
		return t, 0
	}
	pure = &Term{Nodes: slices.Clone(t.Nodes), Root: t.Root, Binders: slices.Clone(t.Binders), Names: t.Names, Free: t.Free, Definitions: t.Definitions}
	fails := func(n Node) bool { return n.Kind == Prim && t.Origins[n.A].Op == ground.Fail }
	half := func() Ref {
		x := Node{Kind: Var, A: pure.Bind(0)}
		return pure.Add(Node{Kind: Lam, A: x.A, B: pure.Add(Node{Kind: App, A: pure.Add(x), B: pure.Add(x)})})
	}
	for todo := []Ref{t.Root}; len(todo) > 0; {
		at := todo[len(todo)-1]
		n := t.Nodes[at]
		switch todo = todo[:len(todo)-1]; {
		case fails(n), n.Kind == App && fails(t.Nodes[n.A]):
			loop := Node{Kind: App, A: half(), B: half(), Pos: n.Pos}
			if n.Kind == Prim {
				loop = Node{Kind: Lam, A: pure.Bind(0), B: pure.Add(loop), Pos: n.Pos}
			}
			pure.Nodes[at] = loop
		case n.Kind == Prim:
			return nil, n.Pos
		case n.Kind == Lam:
			todo = append(todo, n.B)
		case n.Kind == App:
			todo = append(todo, n.B, n.A)
		}
	}
	return pure, 0
}
