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

// fits reports whether the live graph has room for more nodes. Garbage counts
// until it is in the way; then it is written off, and swept when the arena is full.
func (m *Machine) fits(more int) bool {
	room := m.config.MaxNodes - int64(more)
	if m.config.MaxNodes == 0 || m.nodes <= room {
		return true
	}
	m.markLive()
	m.nodes = -int64(len(m.roots) + len(m.cell))
	for _, live := range m.collector.live {
		m.nodes += int64(bits.OnesCount64(live))
	}
	m.fuel -= int(m.nodes)
	return m.nodes <= room
}
