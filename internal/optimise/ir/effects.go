package ir

import (
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// strayEffects reports whether an effect could happen inside a thunk or a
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
		case s.Form == graph.Operation && (op == ground.Print || op == ground.PrintInline || op == ground.DebugPrint):
			s, effects = g.Above(s.Arg), effects-1
		case s.Form == graph.Operation && op == ground.Read:
			s, effects = g.Above(s.Fun), effects-1
		default:
			return effects > 0
		}
	}
}
