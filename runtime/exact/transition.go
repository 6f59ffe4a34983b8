package exact

import "github.com/dgoim/dgoimc/runtime/graph"

// A Transition is one step of the machine.
type Transition uint8

// A pass has the number of its node's kind, so the loop needs one switch.
const (
	Ax          = Transition(graph.Ax)
	Cut         = Transition(graph.Cut)
	Tensor      = Transition(graph.Tensor)
	Par         = Transition(graph.Par)
	Bang        = Transition(graph.Bang)
	Dereliction = Transition(graph.Dereliction)
	Contraction = Transition(graph.Contraction)

	Op = Transition(graph.Op)

	Stop  = Transition(graph.Root)  // none: the token has reached the answer
	Input = Transition(graph.Input) // an Input becomes a list cell; labelled o

	noRule = Ax
)

// The rewrites are numbered above every kind.
const (
	R1 Transition = 16 + iota
	R2
	R3
	R4
	R5
	R6
	R7
	Stuck // a constant takes an argument; labelled o

	// The rules of integers and effects, all labelled o.
	Turn
	Delta
	Effect

	// The transitions of the other strategies, all labelled o.
	Arg    // by value: the token turns to the argument
	Call   // by value: it turns back to the function
	Switch // hybrid: rewriting ends
	Door   // passes-only: a pass through a ?
	Spine  // passes-only: a pass through a constant's application

	Transitions // how many numbers they take
)

var names = [Transitions]string{
	Ax: "Ax", Cut: "Cut", Tensor: "⊗", Par: "⅋", Bang: "!", Dereliction: "D", Contraction: "C",
	R1: "R1", R2: "R2", R3: "R3", R4: "R4", R5: "R5", R6: "R6", R7: "R7",
	Stop: "Stop", Input: "Input", Stuck: "Stuck", Op: "Op", Turn: "Turn", Delta: "δ", Effect: "Effect",
	Arg: "Arg", Call: "Call", Switch: "Switch", Door: "?", Spine: "Spine",
}

// String spells a transition as traces do.
func (t Transition) String() string { return names[t] }

// Stats are the costs of a run.
type Stats struct {
	// PeakNodes measures the paper's graph: nodes made, less nodes that rules
	// removed. The implicit ? nodes do not count, and nor does the collector,
	// unless MaxNodes has called it.
	PeakNodes   int64
	PeakHistory int
	PeakToken   int64 // symbols on the two stacks of passes-only
	// Unwritten counts the β-steps of call-by-name that passes alone stand for.
	Unwritten uint64
	// Declined counts the redexes that a policy chose to pass. To decline is no transition.
	Declined uint64

	of [Transitions]uint64
}

// Stats returns the costs so far.
func (m *Machine) Stats() *Stats {
	s := m.counts
	s.PeakHistory = max(s.PeakHistory, len(m.History))
	return &s
}

// made records that the paper's graph has grown.
func (m *Machine) made(nodes int) {
	m.nodes += int64(nodes)
	m.counts.PeakNodes = max(m.counts.PeakNodes, m.nodes)
}

// Record counts a transition that another machine has made.
func (s *Stats) Record(t Transition) { s.of[t]++ }

// Count returns how often a transition was made.
func (s *Stats) Count(t Transition) uint64 { return s.of[t] }

// B counts the β-steps.
func (s *Stats) B() uint64 { return s.sum(R2, R3) }

// S counts the substitutions.
func (s *Stats) S() uint64 { return s.sum(R6, R7) }

// O counts the overhead: every other transition.
func (s *Stats) O() uint64 { return s.Steps() - s.B() - s.S() }

// Passes counts the nodes that the token passed.
func (s *Stats) Passes() uint64 { return s.sum(Ax, Contraction) + s.of[Op] + s.sum(Door, Spine) }

// Steps counts every transition.
func (s *Stats) Steps() uint64 { return s.sum(Ax, Transitions-1) }

func (s *Stats) sum(first, last Transition) (n uint64) {
	for _, count := range s.of[first : last+1] {
		n += count
	}
	return n
}
