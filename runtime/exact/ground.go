package exact

import (
	"errors"

	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// The rules for integers and effects, which the paper lacks. The token passes up
// through an Op to its left operand, and a value there turns it back.

// maxResultNodes is room for what replaces an Op, unless that is text.
const maxResultNodes = 16

// A paused run waits while the operand of one of its effects is read back.
type paused struct {
	history []graph.Addr
	stack   []uint8
}

// Held returns the port of the Root over what was last set, or 0 if nothing was.
func (m *Machine) Held() graph.Addr {
	if len(m.cell) == 0 {
		return 0
	}
	return m.cell[0]
}

// matchOp follows a pass through an Op.
func (m *Machine) matchOp() {
	if !m.Graph.Origin(m.entry(0)).Op.Strict() {
		m.rule = Effect
	}
}

// matchOperand follows ! : Op.
func (m *Machine) matchOperand() {
	switch {
	case !m.Graph.Origin(m.entry(1)).Op.IsOperator():
		m.rule = Effect
	case offset(m.Graph.Words[m.entry(0)]) == graph.Left:
		m.rule = Turn
	default:
		m.rule = Delta
	}
}

// Turn   ! : Op  →  Op, and the token goes from the left operand to the right
func (m *Machine) turn() {
	m.forget(1)
	m.Token, m.rule = m.Graph.Words[graph.Node(m.entry(0))+graph.Right], noRule
}

// δ   ! : Op  →  nothing, and the token arrives at the result
func (m *Machine) delta() (err error) {
	g, op := &m.Graph, graph.Node(m.entry(1))
	origin, left, right := g.Origin(op), g.Above(op+graph.Left), g.Above(op+graph.Right)
	if left.Form == graph.Abstraction || right.Form == graph.Abstraction {
		return origin.NotInteger(left.Form == graph.Abstraction)
	} else if left.Form != graph.Integer || right.Form != graph.Integer {
		return m.stall(2)
	}
	operands := int(g.Words[left.Node+graph.Size]+g.Words[right.Node+graph.Size]) / graph.NodeWords
	result, err := origin.Operate(m.numberIn(left), m.numberIn(right), m.poll)
	if err == nil && result.Big == nil {
		err = m.reserve(maxResultNodes * graph.NodeWords)
	} else if err == nil {
		err = m.reserve(valueWords(result))
	}
	if err != nil {
		return err
	}
	op = graph.Node(m.entry(1))
	port, before := g.Words[op+graph.Out], len(g.Words)
	m.build(port, result, graph.SiteOf(g.Words[op]))
	m.nodes -= int64(operands)
	m.replaced(2, port, before)
	return nil
}

func (m *Machine) numberIn(box graph.Shape) ground.Value {
	return m.Graph.Number(m.Graph.Words[box.Node+graph.In])
}

// stall ends an operation that has met a constant. Of that nothing is known, so the operation
// becomes a constant too, applied to its operands.
func (m *Machine) stall(operands graph.Addr) error {
	if err := m.reserve(maxResultNodes * graph.NodeWords); err != nil {
		return err
	}
	g, op := &m.Graph, graph.Node(m.entry(1))
	site, port, before := graph.SiteOf(g.Words[op]), g.Words[op+graph.Out], len(g.Words)
	m.builder.Start(g, port)
	m.builder.Atom(graph.Operator+uint32(g.Origin(op).Op), site)
	for i := range operands {
		g.Link(m.applyAbove(port, site), g.Words[op+graph.Left+i])
	}
	m.replaced(2, port, before)
	return nil
}

// Effect   Op, or ! : Op  →  nothing, and the token arrives at what comes next
func (m *Machine) effect() error {
	if m.kindAt(0) == graph.Bang {
		if k := m.Graph.Kind(m.Token); m.Graph.Origin(m.entry(1)).Op == ground.Fail && (k == graph.Atom || k == graph.Stuck) {
			return m.stall(1)
		}
		m.forget(1)
	}
	m.Token = m.entry(0)
	origin := m.Graph.Origin(m.Token)
	result, err := m.perform(origin)
	ended := result.Items != nil && len(*result.Items) == 0
	if result.Items != nil && !ended {
		result = (*result.Items)[0] // a line
	}
	if err == nil {
		err = m.reserve(valueWords(result))
	}
	if err != nil {
		return err
	}

	g, op := &m.Graph, graph.Node(m.entry(0))
	site, port, next := graph.SiteOf(g.Words[op]), g.Words[op+graph.Out], op+graph.Right
	if origin.Op.Operands() == 1 || origin.Op == ground.Choose && result.Bool || ended {
		next = op + graph.Left
	}
	before := len(g.Words)
	g.Link(port, g.Words[next])
	switch {
	case origin.Op == ground.Get && len(m.cell) > 0:
		m.occurrence(m.applyAbove(port, site), g.Above(m.cell[0]).Binder, site)
	case origin.Op.Operands() == 1, origin.Op == ground.ReadLine && !ended:
		m.build(m.applyAbove(port, site), result, site)
	}
	m.replaced(1, port, before)
	return nil
}

// replaced ends a rule that has put a term above port, in the place of an Op.
func (m *Machine) replaced(entries int, port graph.Addr, wordsBefore int) {
	m.forget(entries)
	m.Token, m.rule = m.Graph.Words[port], noRule
	m.made((len(m.Graph.Words)-wordsBefore)/graph.NodeWords - 1)
}

// perform does the effect of the Op on top of the history. It may move every node.
func (m *Machine) perform(origin ground.Origin) (result ground.Value, err error) {
	if err := m.reserve(maxResultNodes * graph.NodeWords); err != nil {
		return result, err
	}
	g := &m.Graph
	switch {
	case origin.Op == ground.Get:
		return result, nil // the state starts as 0
	case origin.Op == ground.Set:
		c, port := m.substitution(0)
		m.takeOperand(port)
		m.cell = append(m.cell[:0], g.Add(graph.Root, 0)+graph.Out)
		m.occurrence(m.cell[0], c, 0)
		m.made(3)
		return result, nil
	case m.config.Host == nil:
		return result, errors.New("this run has no host to perform effects")
	case !origin.Op.Strict():
		return m.config.Host.Perform(m.Gear(), origin)
	}

	roots := len(m.roots)
	m.roots = append(m.roots, g.Add(graph.Root, 0)+graph.Out)
	m.takeOperand(m.Result())
	m.paused = append(m.paused, paused{m.History, m.Stack})
	m.History, m.Stack = nil, nil
	if m.partner != nil {
		result, err = m.partner.Perform(origin)
	} else {
		result, err = m.config.Host.Perform(m.Gear(), origin)
	}
	outer := m.paused[len(m.paused)-1]
	m.roots, m.paused = m.roots[:roots], m.paused[:len(m.paused)-1]
	m.History, m.Stack = outer.history, outer.stack
	m.Token = m.entry(0)
	return result, err
}

// takeOperand moves the left operand of the Op on top of the history to port.
func (m *Machine) takeOperand(port graph.Addr) {
	left := graph.Node(m.entry(0)) + graph.Left
	m.Graph.Link(port, m.Graph.Words[left])
	m.Graph.Link(left, left)
}
