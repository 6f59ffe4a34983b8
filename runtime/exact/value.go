package exact

import "github.com/dgoim/dgoimc/runtime/graph"

// A Route is the way that the token takes through an application. The rewrites
// are the same on each.
type Route uint8

const (
	ByNeed      Route = iota // the function, and then the call
	LeftToRight              // the function, the argument, the call
	RightToLeft              // the argument, the function, the call
)

// reroute follows a transition, and turns the token where its route asks for that.
func (m *Machine) reroute(last Transition) {
	switch {
	case m.kindAt(0) == graph.Bang && m.kindAt(1) == graph.Tensor:
		m.rule = Call
	case m.config.Route == RightToLeft:
		if last == Tensor && m.evaluates(m.entry(0)) {
			m.rule = Arg
		}
	case m.rule == R4 || m.rule == Stuck:
		if last != Call && m.evaluates(m.entry(3)) {
			m.rule = Arg
		}
	}
}

func (m *Machine) evaluates(tensor graph.Addr) bool {
	return !m.delayed[graph.SiteOf(m.Graph.Words[graph.Node(tensor)])]
}

// Arg   ! : Cut : D : ⊗, or right to left ⊗  →  ⊗, and the token goes up its left premise
func (m *Machine) visitArgument() {
	if m.config.Route == LeftToRight {
		m.forget(3)
	}
	m.popSide()
	m.Token, m.rule = m.Graph.Words[graph.Node(m.entry(0))+graph.Left], noRule
	m.counts.of[Arg]++
}

// Call   ! : ⊗  →  what Arg found, and the token is back where it was then
func (m *Machine) leaveArgument() {
	m.forget(1)
	m.Stack = append(m.Stack, graph.Right)
	m.Token, m.rule = m.Graph.Words[graph.Node(m.entry(0))+graph.Out], noRule
	if m.config.Route == LeftToRight {
		m.pass(graph.Node(m.Token) + graph.Out)
		m.pass(m.Token ^ across)
		m.pass(graph.Node(m.Token) + graph.In)
		m.matchBang()
	}
	m.counts.of[Call]++
}

// Delayed tells, by site, the applications whose argument call-by-value must not evaluate.
// There are two kinds.
//
// One is the f (x x) in Y, which would otherwise unfold for ever. It is found by its shape
// and not in the table of definitions, because a program may write Y itself, and an
// executable's graph has no table. The other is what full laziness has taken out of a λ,
// which may never be called.
func Delayed(g *graph.Graph) []bool {
	delayed := make([]bool, len(g.Sites))
	for n := graph.Addr(0); int(n) < len(g.Words); n += graph.NodeWords {
		if g.Kind(n) != graph.Tensor {
			continue
		}
		ax := graph.Node(g.Words[n+graph.Right])
		app := g.Above(g.Words[ax+graph.Out])
		if fun := g.Above(app.Fun); fun.Form == graph.Abstraction && g.Floated(fun.Node) {
			delayed[graph.SiteOf(g.Words[n])] = true
		}
		if call, ok := g.FixedPoint(app); ok {
			delayed[graph.SiteOf(g.Words[call.Node])] = true
		}
	}
	return delayed
}
