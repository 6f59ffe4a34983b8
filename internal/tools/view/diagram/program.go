package diagram

import (
	"cmp"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Program draws a parsed program. Each definition is written out where it is used, so a pure
// program gives a diagram with no labels. A recursive definition includes its Y combinator.
func Program(b *budget.Budget, t *term.Term) ([]byte, error) {
	if err := cmp.Or(named.Fit(b, "a diagram", len(t.Nodes), 0), b.Poll()); err != nil {
		return nil, err
	}
	lets, body := t.TopLevel()
	terms, variables := make([]named.Term, len(t.Nodes)), make([]named.Variable, len(t.Binders))
	definitions := map[uint32]term.Ref{} // by binder
	at := func(ref term.Ref) *named.Term {
		if n := t.Nodes[ref]; n.Kind == term.Var {
			if value, ok := definitions[n.A]; ok {
				ref = value
			}
		}
		return &terms[ref]
	}
	for _, let := range lets {
		n := t.Nodes[let.Ref]
		value := n.B
		if alias, ok := definitions[t.Nodes[value].A]; ok && t.Nodes[value].Kind == term.Var {
			value = alias
		}
		definitions[t.Nodes[n.A].A] = value
	}
	for i, n := range t.Nodes {
		switch n.Kind {
		case term.Var:
			terms[i].Var = &variables[n.A]
		case term.Lam:
			terms[i] = named.Term{Kind: named.Lam, Var: &variables[n.A], Body: at(n.B)}
		case term.App:
			terms[i] = named.Term{Kind: named.App, Fun: at(n.A), Arg: at(n.B)}
		case term.Free:
			terms[i].Var = &named.Variable{Name: t.Free[n.A], Free: true}
		case term.Prim:
			if o := t.Origins[n.A]; o.Op.Operands() > 0 {
				terms[i].Var = &named.Variable{Name: o.Op.String(), Free: true}
			} else {
				terms[i] = named.Term{Kind: named.Integer, Value: ground.Value{Int: o.Value}}
			}
		}
	}
	return SVG(b, at(body), nil)
}
