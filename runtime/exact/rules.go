package exact

import (
	"math"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// Each rule stands under a picture of the history, top first. No rule but R6
// and Stuck moves the token off the port that it is arriving at.
//
// Only a transition that leaves a Cut, a ⅋ or a ! on top of the history can
// complete a redex, so those end by looking for one.

// entry returns the port that lies depth entries below the top of the history.
func (m *Machine) entry(depth int) graph.Addr { return m.History[len(m.History)-1-depth] }

// kindAt returns the kind of an entry's node, or Root below the bottom.
func (m *Machine) kindAt(depth int) graph.Kind {
	if depth >= len(m.History) {
		return graph.Root
	}
	return m.Graph.Kind(m.entry(depth))
}

func (m *Machine) forget(entries int) {
	m.counts.PeakHistory = max(m.counts.PeakHistory, len(m.History))
	m.History = m.History[:len(m.History)-entries]
}

func (m *Machine) matchCut() {
	m.rule = noRule
	if m.kindAt(1) == graph.Ax {
		m.rule = R1
	}
}

func (m *Machine) matchPar() {
	if m.kindAt(2) != graph.Tensor || m.kindAt(1) != graph.Cut || m.kindAt(0) != graph.Par {
		return
	}
	m.rule = R3
	if offset(m.entry(2)) == graph.Left {
		m.rule = R2
	}
}

func (m *Machine) matchBang() {
	m.rule = noRule
	if below := m.kindAt(1); below != graph.Cut {
		if below == graph.Op {
			m.matchOperand()
		}
		return
	}
	switch m.kindAt(2) {
	case graph.Dereliction:
		m.rule = R4
		if k := m.Graph.Kind(m.Token); k != graph.Par {
			m.rule = Stuck
		}
	case graph.Ax:
		m.rule = R5
	case graph.Contraction:
		m.rule = R6
		if m.Graph.Words[m.entry(2)] == 1 {
			m.rule = R7
		}
	}
}

// R1   Cut : Ax  →  nothing
func (m *Machine) dropAxiom() {
	m.Graph.Link(m.Graph.Words[m.entry(1)], m.Token)
	m.forget(2)
	m.nodes -= 2
	m.rule = noRule
}

// R2, R3   ⅋ : Cut : ⊗  →  Cut
func (m *Machine) beta() {
	g, w := &m.Graph, m.Graph.Words
	par, right, tensor := graph.Node(m.entry(0)), graph.Node(m.entry(1)), graph.Node(m.entry(2))
	g.Link(right+graph.Out, w[par+graph.Right])
	g.Link(right+graph.Other, w[tensor+graph.Right])

	// The Cut of the left premises takes the ⊗'s place in the arena.
	left := tensor
	w[left], w[left+graph.Right] = graph.Header(graph.Cut, graph.SiteOf(w[tensor])), 0
	g.Link(left+graph.Out, w[tensor+graph.Left])
	g.Link(left+graph.Other, w[par+graph.Left])

	entry := right + graph.Other
	if m.rule == R2 {
		entry = left + graph.Out
	}
	m.forget(3)
	m.History = append(m.History, entry)
	m.nodes--
	m.matchCut()
}

// R4   ! : Cut : D  →  Cut
func (m *Machine) openBox() {
	cut := m.entry(1)
	m.Graph.Link(cut, m.Graph.Words[m.entry(2)])
	m.Graph.Link(cut^across, m.Token)
	m.forget(3)
	m.History = append(m.History, cut)
	m.nodes -= 2
	m.matchCut()
}

// R5   ! : Cut : Ax  →  !
func (m *Machine) returnBox() {
	bang := m.entry(0)
	m.Graph.Link(m.Graph.Words[m.entry(2)], bang)
	m.forget(3)
	m.History = append(m.History, bang)
	m.nodes -= 2
	m.matchBang()
}

// R6   ! : Cut : Cₙ₊₁  →  ! : Cut, both new
func (m *Machine) copyBox() {
	g := &m.Graph
	if count := &g.Words[m.entry(2)]; *count != countless {
		*count--
	}
	g.Words[graph.Node(m.entry(2))+entered] = 0
	before := len(g.Words)
	cut := g.Add(graph.Cut, graph.SiteOf(g.Words[graph.Node(m.entry(1))]))
	bang := m.duplicate(graph.Node(m.entry(0)))
	g.Link(cut+graph.Out, bang+graph.Out)
	m.Token = g.Words[bang+graph.In]
	m.made((len(g.Words) - before) / graph.NodeWords)
	m.bypassContraction(cut+graph.Other, bang+graph.Out)
}

// R7   ! : Cut : C₁  →  ! : Cut
func (m *Machine) moveBox() {
	m.nodes--
	m.bypassContraction(m.entry(1), m.entry(0))
}

// bypassContraction joins a Cut to the premise by which the token entered the
// C. That premise is always the occurrence of an Ax.
func (m *Machine) bypassContraction(cut, bang graph.Addr) {
	m.Graph.Link(m.entry(3)^across, cut)
	m.forget(3)
	m.History = append(m.History, cut, bang)
	m.rule = R5
}

// duplicate appends a copy of a box, whose doors join the C nodes that the
// original's lead to. The copy's result edge is left for the caller to join.
func (m *Machine) duplicate(bang graph.Addr) graph.Addr {
	size, start := m.Graph.Words[bang+graph.Size], graph.Addr(len(m.Graph.Words))
	w := m.Graph.Words[:start+size]
	m.Graph.Words = w
	shift := start - bang
	for from, to := w[bang:bang+size], w[start:]; len(from) >= 4 && len(to) >= 4; from, to = from[4:], to[4:] {
		kind := graph.KindOf(from[0])
		mask := &portMasks[kind]
		to[0], to[1], to[2], to[3] = from[0], from[1]+shift, from[2]+shift&mask[0], from[3]+shift&mask[1]
		if door := from[graph.Other]; door-bang >= size && kind == graph.Ax {
			to[graph.Other] = door
			addPremise(&w[door])
		}
	}
	return start
}

// portMasks has ones where a kind's last two words are ports. Out always is.
var portMasks = [R1][2]uint32{
	graph.Ax:          {math.MaxUint32, 0},
	graph.Cut:         {math.MaxUint32, 0},
	graph.Bang:        {math.MaxUint32, 0},
	graph.Dereliction: {math.MaxUint32, 0},
	graph.Tensor:      {math.MaxUint32, math.MaxUint32},
	graph.Par:         {math.MaxUint32, math.MaxUint32},
	graph.Stuck:       {math.MaxUint32, math.MaxUint32},
	graph.Op:          {math.MaxUint32, math.MaxUint32},
}

// A C still counts the premises that the collector freed, so a long run can
// fill its count. It then stays full: to wrap round would move a shared box.
const countless = math.MaxUint32

func addPremise(count *uint32) {
	if *count != countless {
		*count++
	}
}

// stuckNodes is how many nodes stick adds: two Cuts, two C, and a box of four.
const stuckNodes = 8

// Stuck   ! : Cut : D : ⊗ : Ax  →  !, new
//
// A constant cannot be opened, so its application is a value. The new box
// reaches the function and the argument through doors, and is cheap to copy.
func (m *Machine) stick() {
	g := &m.Graph
	tensor := graph.Node(m.entry(3))
	site := graph.SiteOf(g.Words[tensor])
	fun, funCut := m.substitution(site)
	arg, argCut := m.substitution(site)
	g.Link(funCut, m.entry(0))
	g.Link(argCut, g.Words[tensor+graph.Left])

	bang, stuck := g.Add(graph.Bang, site), g.Add(graph.Stuck, site)
	m.occurrence(stuck+graph.Left, fun, site)
	m.occurrence(stuck+graph.Right, arg, site)
	g.Words[bang+graph.Size] = graph.Addr(len(g.Words)) - bang
	g.Link(bang+graph.In, stuck+graph.Out)
	g.Link(bang+graph.Out, g.Words[m.entry(4)])

	m.popSide()
	m.forget(5)
	m.History, m.Token = append(m.History, bang+graph.Out), stuck+graph.Out
	m.made(stuckNodes - 4)
	m.matchBang()
}

// substitution adds the Cut and C of [x←u]. It returns the C, and the port for u.
func (m *Machine) substitution(site uint32) (c, port graph.Addr) {
	c, cut := m.Graph.Add(graph.Contraction, site), m.Graph.Add(graph.Cut, site)
	m.Graph.Link(c+graph.Out, cut+graph.Other)
	return c, cut + graph.Out
}

// occurrence joins port to a new occurrence of the variable whose C is c.
func (m *Machine) occurrence(port, c graph.Addr, site uint32) {
	ax := m.Graph.Add(graph.Ax, site)
	m.Graph.Link(port, ax+graph.Out)
	m.Graph.Words[ax+graph.Other] = c + graph.Count
	addPremise(&m.Graph.Words[c+graph.Count])
}
