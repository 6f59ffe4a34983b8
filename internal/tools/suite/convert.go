package suite

import (
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
)

// indexed converts a term with no operators, and the definitions that it needs.
func indexed(r *reduce.Reducer, root *named.Term) *reduce.Term {
	levels, constants := map[*named.Variable]int32{}, map[*named.Variable]*reduce.Term{}
	var convert func(t *named.Term, level int32) *reduce.Term
	convert = func(t *named.Term, level int32) *reduce.Term {
		switch x := t.Var; {
		case t.Kind == named.App:
			return r.App(convert(t.Fun, level), convert(t.Arg, level))
		case t.Kind == named.Lam:
			levels[x] = level
			return r.Lam(&reduce.Symbol{Name: x.Name}, convert(t.Body, level+1))
		case t.Kind == named.Integer:
			return r.Constant(&reduce.Symbol{Name: t.Digits()})
		case t.Kind == named.Operation: // in a definition that is mentioned but not needed
			return r.App(r.App(r.Constant(&reduce.Symbol{Name: t.Origin.Op.String()}), convert(t.Fun, level)), convert(t.Arg, level))
		case !x.Free && x.Definition == nil:
			return r.Var(level - 1 - levels[x])
		case constants[x] == nil:
			if constants[x] = r.Constant(&reduce.Symbol{Name: x.Name, Home: x.Home}); !x.Free {
				constants[x].Symbol.Definition = convert(x.Definition, 0)
			}
		}
		return constants[t.Var]
	}
	return convert(root, 0)
}

// display returns the text of a term, with "…" for the end of a large one. With unfold it
// shows definitions in place of their names, except inside themselves.
func display(root *reduce.Term, unfold bool) string {
	const mostNodes = 200
	var binders []*named.Variable
	nodes, inside := 0, map[*reduce.Symbol]bool{}
	var convert func(t *reduce.Term) *named.Term
	convert = func(t *reduce.Term) *named.Term {
		switch nodes++; {
		case nodes > mostNodes:
			return &named.Term{Var: &named.Variable{Name: "…"}}
		case t.Kind == reduce.App:
			return &named.Term{Kind: named.App, Fun: convert(t.Fun), Arg: convert(t.Arg)}
		case t.Kind == reduce.Lam:
			x := &named.Variable{Name: t.Symbol.Name}
			binders = append(binders, x)
			defer func() { binders = binders[:len(binders)-1] }()
			return &named.Term{Kind: named.Lam, Var: x, Body: convert(t.Body)}
		case t.Kind == reduce.Var:
			return &named.Term{Var: binders[len(binders)-1-int(t.Index)]}
		case unfold && t.Symbol.Definition != nil && !inside[t.Symbol]:
			inside[t.Symbol] = true
			defer delete(inside, t.Symbol)
			return convert(t.Symbol.Definition)
		}
		return &named.Term{Var: &named.Variable{Name: t.Symbol.Name, Free: true}}
	}
	return convert(root).String()
}
