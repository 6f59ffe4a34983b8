package exact

import (
	"errors"
	"math/bits"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// A Full ends the rewriting of a graph that would outgrow Config.MaxNodes. No rule
// is half done, and the history leads from Result to the token, so passes can go on.
type Full struct {
	Asked bool // whether the top value has been applied to the probes of the Ask in hand
}

func (*Full) Error() string { return "the graph has outgrown its budget of nodes" }

func unasked(err error) error {
	if errors.As(err, new(*Full)) {
		return new(Full)
	}
	return err
}

// growth returns how many nodes a transition adds. What comes from outside is
// of no known size, and is found not to fit afterwards.
func (m *Machine) growth(t Transition) int {
	switch t {
	case R6:
		return int(m.Graph.Words[graph.Node(m.entry(0))+graph.Size])/graph.NodeWords + 1
	case Stuck:
		return stuckNodes - 4
	}
	return 0
}

// Growth returns the most nodes that the next transition adds, if that is a rewrite of the
// graph alone. Unlike growth, it looks ahead at what an operator will give.
func (m *Machine) Growth() int {
	if m.rule != Delta {
		return m.growth(m.rule)
	}
	const booleanNodes, stalledNodes = 2, 9 // more than the operation had
	g, op := &m.Graph, graph.Node(m.entry(1))
	switch {
	case g.Above(op+graph.Left).Form != graph.Integer, g.Above(op+graph.Right).Form != graph.Integer:
		return stalledNodes
	case g.Origin(op).Op.Compares():
		return booleanNodes
	}
	return 0
}

// fits is Fits for Config.MaxNodes, if there is one.
func (m *Machine) fits(more int) bool {
	return m.config.MaxNodes == 0 || m.Fits(more, m.config.MaxNodes)
}

// Fits reports whether the live graph can grow by more nodes and stay within a limit. Garbage
// counts until it is in the way; then it is written off, and swept when the arena is full.
func (m *Machine) Fits(more int, limit int64) bool {
	if m.nodes+int64(more) > limit {
		m.nodes = m.Live()
		m.garbage = 0
	}
	return m.nodes+int64(more) <= limit
}

// Live counts the nodes that the run can still reach. That takes time in their number.
func (m *Machine) Live() int64 {
	m.markLive()
	live := -int64(len(m.roots) + len(m.cell))
	for _, block := range m.collector.live {
		live += int64(bits.OnesCount64(block))
	}
	m.fuel -= int(live)
	m.garbage = m.nodes - live
	return live
}

// LiveAtMost returns, in constant time, a number that Live would not exceed.
func (m *Machine) LiveAtMost() int64 { return m.nodes - m.garbage }
