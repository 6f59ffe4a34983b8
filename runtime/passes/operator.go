package passes

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// The passes of operators, which the paper only suggests. The token notes the operator and its
// own stacks, asks for each operand in turn, and comes back to the note with what it has found.

// A note is an operator that waits for its operands, with the token as it came there.
type note struct {
	op    graph.Addr
	s, b  stack
	size  int64
	lefts int
	left  *found // nil until the left operand is known
}

// A found is the value that a token has stopped at.
type found struct {
	form   graph.Form   // Integer, Abstraction, or Neutral for a constant or a variable
	number ground.Value // of an Integer, or the boolean that a comparison gave
}

// afterValue returns the transition of a token that has reached a value.
func (m *Machine) afterValue() exact.Transition {
	switch {
	case len(m.notes) == 0:
		return exact.Stop
	case m.notes[len(m.notes)-1].left == nil:
		return exact.Turn
	}
	return exact.Delta
}

// found returns the value that the token has reached, or an error if that is an integer with
// an argument.
func (m *Machine) found() (f found, err error) {
	applied := len(m.s) > 0
	switch kind := m.g.Kind(m.at); {
	case m.result != nil:
		f, applied = *m.result, len(m.s) > 1 // no ! has taken the top signature
	case kind == graph.Number:
		f = found{graph.Integer, m.g.Number(m.at)}
	case kind == graph.Par:
		f.form = graph.Abstraction
	default:
		f.form = graph.Neutral
	}
	if f.form == graph.Integer && applied {
		err = m.g.Origin(m.at).Called(f.number)
	}
	return f, err
}

// atInteger reports whether the machine has stopped at an integer.
func (m *Machine) atInteger() bool {
	if m.settling {
		return m.g.Kind(m.rewriting.Token) == graph.Number
	}
	f, _ := m.found()
	return f.form == graph.Integer
}

// Op   S, B  →  d, B, with a note of S and B
func (m *Machine) askLeft(op graph.Addr) error {
	if origin := m.g.Origin(op); !origin.Op.IsOperator() {
		return &Unsupported{origin}
	}
	m.notes = append(m.notes, note{op: op, s: m.s, b: m.b, size: m.size, lefts: m.lefts})
	m.askOperand(graph.Left)
	return nil
}

// Turn   the left operand goes into the note, and the token starts afresh for the right one
func (m *Machine) askRight() error {
	left, err := m.found()
	m.notes[len(m.notes)-1].left = &left
	m.askOperand(graph.Right)
	return err
}

func (m *Machine) askOperand(side graph.Addr) {
	n := &m.notes[len(m.notes)-1]
	m.s, m.b, m.lefts, m.result = stack{d}, slices.Clone(n.b), n.lefts, nil
	m.size = n.size + 2 + n.b.size() // the note, the d, and the second box stack
	m.leave(n.op + side)
}

// δ   the token is back at the operator, with the stacks of the note and a result
func (m *Machine) compute() error {
	right, err := m.found()
	if err != nil {
		return err
	}
	n := m.notes[len(m.notes)-1]
	m.notes = m.notes[:len(m.notes)-1]
	m.s, m.b, m.size, m.lefts = n.s, n.b, n.size, n.lefts
	m.leave(m.g.Words[n.op+graph.Out])

	origin := m.g.Origin(n.op)
	switch {
	case n.left.form == graph.Abstraction || right.form == graph.Abstraction:
		return origin.NotInteger(n.left.form == graph.Abstraction)
	case n.left.form == graph.Neutral || right.form == graph.Neutral:
		m.result = &found{form: graph.Neutral} // it has stalled, and acts as a constant
		return nil
	}
	number, err := origin.Operate(n.left.number, right.number, gear.PollOf(m.config.Host))
	m.result = &found{graph.Integer, number}
	if origin.Op.Compares() {
		m.result.form = graph.Abstraction
		m.boolean(number.Bool)
	}
	return err
}

// boolean takes the token through \x\y.x or \x\y.y, as if that box stood in the operator's
// place. Each line is read from left to right on the way to an argument, and from right to
// left on the way back. With fewer than two arguments the boolean is the answer.
//
//	true    σ : r : τ : r : υ : S  ↔  σ : l : p(τ, υ) : S
//	false   σ : r : τ : r : υ : S  ↔  σ : r : τ : l : υ : S
func (m *Machine) boolean(holds bool) {
	top := len(m.s) - 1
	if top >= 2 && m.s[top-1] == l {
		sigma, _, p := m.pop(), m.pop(), m.pop()
		m.pushAll(p.b, r, p.a, r, sigma)
		m.size -= 2 // the two halves of p were counted all along
	} else {
		for range min(top/2, 2) {
			m.countBeta()
		}
		if top < 4 {
			return
		}
		sigma, _, tau, side, upsilon := m.pop(), m.pop(), m.pop(), m.pop(), m.pop()
		switch {
		case holds:
			m.pushAll(&entry{kind: pair, a: tau, b: upsilon}, l, sigma)
			m.size += 2
		case side == r:
			m.pushAll(upsilon, l, tau, r, sigma)
		default:
			m.pushAll(upsilon, r, tau, r, sigma)
		}
	}
	m.result = nil
	m.leave(m.at)
}

func (m *Machine) pushAll(entries ...*entry) {
	for _, e := range entries {
		m.push(e)
	}
}
