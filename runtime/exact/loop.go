package exact

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// The graph has no cycles, so a definition that needs its own value does not come
// back to its cell. Its fixed-point combinator unrolls it, into a new cell "x x"
// with the same x. If one such cell needs another, there is no end to them. They
// fill the history, so each time that has doubled, the machine looks for a while.
const (
	firstLook = 1 << 12 // entries of the history
	lookSteps = 1 << 16
	lookWords = 64 * graph.NodeWords // of the box of x
)

// An unrolling is a cell "x x", told by the λ of x and the C nodes that its doors lead to.
type unrolling struct {
	site  uint32
	doors [4]graph.Addr
}

// mayLoop reports whether to look. A run whose steps are limited or traced is left
// to take them, and with effects the same term need not do the same again.
func (m *Machine) mayLoop() bool {
	if len(m.History) < max(firstLook, 2*m.lookedAt) {
		return false
	}
	m.lookedAt = len(m.History)
	effects := ground.HasEffects(m.Graph.Origins)
	return !effects && !m.steered && m.config.MaxSteps == 0 && m.config.Trace == nil
}

// lookForLoop makes transitions, and fails if they enter an unrolling inside itself.
func (m *Machine) lookForLoop() error {
	type cell struct {
		unrolling
		depth int // of its C in the history
	}
	var entered []cell
	inside := map[unrolling]bool{}
	collections := m.collector.runs
	for work := 0; work < lookSteps && m.next() != Stop && m.collector.runs == collections; {
		for last := len(entered) - 1; last >= 0 && !m.stillIn(entered[last].depth); last-- {
			delete(inside, entered[last].unrolling)
			entered = entered[:last]
		}
		if u, ok := m.unrollingAhead(); ok {
			if inside[u] {
				return gear.ErrLoop
			}
			inside[u], entered = true, append(entered, cell{u, len(m.History)})
		}
		done, err := m.advance(1)
		if err != nil {
			return err
		}
		work += done
	}
	return nil
}

func (m *Machine) stillIn(depth int) bool {
	return depth < len(m.History) && m.Graph.Kind(m.History[depth]) == graph.Contraction
}

// unrollingAhead describes the cell that the token is about to enter, if it is one.
func (m *Machine) unrollingAhead() (u unrolling, ok bool) {
	if m.next() != Contraction {
		return u, false
	}
	g := &m.Graph
	call, ok := m.termOf(graph.Node(m.Token))
	if !ok || call.Form != graph.Application {
		return u, false
	}
	x, arg := g.Above(call.Fun), g.Above(call.Arg)
	if x.Form != graph.Variable || arg.Form != graph.Variable || x.Binder != arg.Binder {
		return u, false
	}
	for links := 0; ok && x.Form == graph.Variable && links < 8; links++ {
		x, ok = m.termOf(x.Binder)
	}
	if !ok || x.Form != graph.Abstraction || g.Words[x.Node+graph.Size] > lookWords {
		return u, false
	}
	u.site = graph.SiteOf(g.Words[x.Node])
	doors, size := 0, g.Words[x.Node+graph.Size]
	for n := x.Node; n < x.Node+size; n += graph.NodeWords {
		if door := g.Words[n+graph.Other]; g.Kind(n) == graph.Ax && door-x.Node >= size {
			if doors == len(u.doors) {
				return u, false
			}
			u.doors[doors] = door
			doors++
		}
	}
	return u, true
}

// termOf returns the term that a C is cut against, unless the token is inside it.
func (m *Machine) termOf(c graph.Addr) (s graph.Shape, ok bool) {
	if m.Graph.Words[c+entered] != 0 {
		return s, false
	}
	return m.Graph.Above(m.Graph.Words[c+graph.Out] ^ across), true
}
