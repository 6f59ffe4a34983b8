package strategy

import (
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A State is a read-only view of a machine between two transitions. It is valid until the next
// transition.
type State struct {
	Graph  *graph.Graph // with dead nodes among the live
	Result graph.Addr   // the port at which the result edge ends
	Held   graph.Addr   // likewise for the state of get and set, or 0

	// The token is on the edge from the port From to the port Token. All the
	// premises of a C share one port, so only From tells them apart.
	From, Token graph.Addr
	Up          bool // against the edge's direction
	Doors       int  // the ? nodes on that edge that still lie ahead; 0 while rewriting

	Rewriting bool         // false under Name, under Hybrid after its Switch, and while Mixed passes
	History   []graph.Addr // the ports by which the token entered nodes, the latest last

	// The stacks have their tops last. Rewriting pushes only l and r, on top of
	// what Mixed has passed with, and Boxes is empty. In c(i,σ), i is the address of the
	// premise's Ax divided by graph.NodeWords. A long signature is cut short with "…".
	Stack, Boxes []string
}

// State returns the present state. It takes time in the size of the token.
func (m *Machine) State() State {
	r := m.rewriting
	s := State{Graph: &r.Graph, Result: r.Result(), Held: r.Held(), Rewriting: m.rewrites()}
	if m.passing != nil {
		s.Stack, s.Boxes = m.passing.Stacks()
	}
	if s.Rewriting {
		s.From, s.Token, s.History = r.Graph.Words[r.Token], r.Token, r.History
		if r.Graph.Kind(r.Token) == graph.Contraction {
			s.From = graph.Node(r.History[len(r.History)-1]) + graph.Other
		}
		for _, side := range r.Stack {
			s.Stack = append(s.Stack, [...]string{graph.Left: "l", graph.Right: "r"}[side])
		}
	} else {
		s.From, s.Token, s.Doors = m.passing.Position()
	}
	switch r.Graph.Kind(s.Token) {
	case graph.Ax:
		s.Up = true
	case graph.Cut, graph.Root:
	default:
		s.Up = s.Token == graph.Node(s.Token)+graph.Out
	}
	return s
}

// Frozen reports whether a node waits for a redex that Mixed has declined.
func (m *Machine) Frozen(node graph.Addr) bool {
	return m.strategy == Mixed && m.passing != nil && m.passing.Frozen(node)
}

// Space returns, in constant time, the present size of the graph as
// Stats.PeakNodes measures it, and that of the token: its history, and
// the symbols that passes have put on its stacks.
func (m *Machine) Space() (nodes, token int64) {
	token = int64(len(m.rewriting.History))
	if m.passing != nil {
		token += m.passing.Size()
	}
	return m.rewriting.Nodes(), token
}

// Exact returns the rewriting machine. By need and by value, it does the whole run.
func (m *Machine) Exact() *exact.Machine { return m.rewriting }
