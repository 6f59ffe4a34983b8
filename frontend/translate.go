package frontend

import (
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// graphNodes is how many nodes each kind of term node becomes.
var graphNodes = [...]int{term.Var: 1, term.Lam: 3, term.App: 4, term.Free: 2, term.Prim: 2}

// Translate returns a term's initial graph. Its nodes and its sites are in the
// term's prefix order, after the Root and the empty site.
func Translate(t *term.Term) *graph.Graph {
	g, _ := TranslateWithin(budget.None(), t)
	return g
}

// TranslateWithin is Translate, but it stops when the budget's time is up.
func TranslateWithin(limits *budget.Budget, t *term.Term) (*graph.Graph, error) {
	size := 1
	for _, n := range t.Nodes {
		size += graphNodes[n.Kind]
	}
	g := &graph.Graph{
		Words:     make([]uint32, 0, size*graph.NodeWords),
		Sites:     make([]graph.Site, 1, len(t.Nodes)+1),
		Names:     t.Names,
		Constants: t.Free,
		Origins:   t.Origins,

		Definitions: t.Definitions,
		Binders:     make([]graph.Addr, len(t.Binders)),
	}
	var b graph.Builder
	b.Start(g, g.Add(graph.Root, 0)+graph.Out)
	for todo := []term.Ref{t.Root}; len(todo) > 0; {
		if err := limits.Tick(); err != nil {
			return nil, err
		}
		n := t.Nodes[todo[len(todo)-1]]
		todo = todo[:len(todo)-1]
		site := uint32(len(g.Sites))
		g.Sites = append(g.Sites, graph.Site{Pos: n.Pos})
		switch n.Kind {
		case term.Var:
			b.Variable(g.Binders[n.A], site)
		case term.Lam:
			g.Sites[site].Name = t.Binders[n.A]
			g.Binders[n.A] = b.Lambda(site)
			todo = append(todo, n.B)
		case term.App:
			prim, ok := t.Operation(n)
			if !ok {
				b.Apply(site)
				todo = append(todo, n.B, n.A)
				break
			}
			g.Sites[site] = graph.Site{Pos: prim.Pos, Origin: prim.A}
			b.Operation(site)
			for ; n.Kind == term.App; n = t.Nodes[n.A] {
				todo = append(todo, n.B)
			}
		case term.Prim:
			g.Sites[site].Origin = n.A
			primitive(g, &b, site)
		case term.Free:
			b.Atom(n.A, site)
		}
	}
	return g, nil
}

// primitive adds an integer, or else \a b.op a b for an operation that is short of operands.
func primitive(g *graph.Graph, b *graph.Builder, site uint32) {
	origin := g.Origins[g.Sites[site].Origin]
	if origin.Op == ground.Literal {
		b.Number(origin.Value, site)
		return
	}
	next := func() uint32 {
		g.Sites = append(g.Sites, g.Sites[site])
		return uint32(len(g.Sites) - 1)
	}
	binders := []graph.Addr{b.Lambda(site)}
	if origin.Op.Operands() == 2 {
		binders = append(binders, b.Lambda(next()))
	}
	b.Operation(next())
	for _, c := range binders {
		b.Variable(c, next())
	}
}
