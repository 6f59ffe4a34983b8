package ir

import (
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// strayEffects reports whether an effect could happen inside a cell or a
// function. If all stand in one line from the top of the program, each happens
// once and in its turn, whatever is done to the pure terms beside them.
func strayEffects(g *graph.Graph) bool {
	if !ground.HasEffects(g.Origins) {
		return false
	}
	effects := 0
	for n := graph.Addr(0); int(n) < len(g.Words); n += graph.NodeWords {
		if g.Kind(n) == graph.Op && g.Origin(n).Op.IsEffect() {
			effects++
		}
	}
	for s := g.Above(graph.Result); ; {
		switch op := g.Origin(s.Node).Op; {
		case s.Form == graph.Abstraction:
			s = g.Above(s.Body)
		case s.Form == graph.Application && g.Above(s.Fun).Form == graph.Abstraction:
			s = g.Above(s.Fun)
		case s.Form == graph.Operation && (op == ground.Print || op == ground.PrintInline):
			s, effects = g.Above(s.Arg), effects-1
		case s.Form == graph.Operation && op == ground.Read:
			s, effects = g.Above(s.Fun), effects-1
		default:
			return effects > 0
		}
	}
}

// recursion reports whether an application is Y (\a.t).
func recursion(g *graph.Graph, app graph.Shape) bool {
	y, step := g.Above(app.Fun), g.Above(app.Arg)
	if y.Form != graph.Abstraction || step.Form != graph.Abstraction {
		return false
	}
	is := func(port graph.Addr, lam graph.Shape) bool {
		s := g.Above(port)
		return s.Form == graph.Variable && s.Binder == lam.Binder
	}
	selfApplies := func(port graph.Addr, lam graph.Shape) bool {
		s := g.Above(port)
		return s.Form == graph.Application && is(s.Fun, lam) && is(s.Arg, lam)
	}
	body := g.Above(y.Body)
	if body.Form != graph.Application {
		return false
	}
	left, right := g.Above(body.Fun), g.Above(body.Arg)
	if left.Form != graph.Abstraction || right.Form != graph.Abstraction {
		return false
	}
	call := g.Above(right.Body)
	return selfApplies(left.Body, left) && call.Form == graph.Application && is(call.Fun, y) && selfApplies(call.Arg, right)
}
