package exact

import (
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file is what package passes needs to take turns with this machine on one graph.
// The loop of call-by-need uses none of it.

// A Partner is a second machine on the same graph.
type Partner interface {
	// Perform is Host.Perform for an effect whose operand is under the last Root. Only the
	// partner can read that back, since it may hold parts that must not be rewritten.
	Perform(effect ground.Origin) (ground.Value, error)

	// Moved follows a collection. forward tells where a port is now, and whether it is live.
	Moved(forward func(graph.Addr) (graph.Addr, bool))
}

// Join gives the machine a partner, and returns the counts that both add to.
func (m *Machine) Join(p Partner) *Stats {
	m.partner = p
	return &m.counts
}

// Integers reports whether a value of this run can be an integer.
func (m *Machine) Integers() bool { return m.integers }

// Settle puts the token, with an empty history, on the term above a port outside every box.
func (m *Machine) Settle(port graph.Addr) {
	m.start()
	m.Token = m.Graph.Words[port]
	m.setEntered(port, 1)
}

// Release takes the token off the term above a port, and returns its history. That is valid
// until the next transition.
func (m *Machine) Release(port graph.Addr) []graph.Addr {
	history := m.History
	m.setEntered(port, 0)
	for _, entry := range history {
		m.setEntered(entry, 0)
	}
	m.forget(len(history))
	return history
}

// setEntered sets the word entered of a C, given a port of the Cut below it. It ignores any other port.
func (m *Machine) setEntered(port graph.Addr, value uint32) {
	g := &m.Graph
	if g.Kind(port) != graph.Cut {
		return
	}
	if c := graph.Node(g.Words[graph.Node(port)+graph.Other]); g.Kind(c) == graph.Contraction {
		g.Words[c+entered] = value
	}
}

// Entered reports whether the term of a C is being evaluated.
func (m *Machine) Entered(c graph.Addr) bool { return m.Graph.Words[graph.Node(c)+entered] != 0 }

// Poll calls the host if much work has been done since it was last called. Run does this
// itself, and Step does not.
func (m *Machine) Poll() error {
	if m.fuel > 0 {
		return nil
	}
	return m.poll()
}
