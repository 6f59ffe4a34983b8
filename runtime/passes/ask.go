package passes

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A value is a part of the normal form, known by the question that leads to it.
// The token sets out from the edge of the graph: a Root, or for an argument of a
// constant that constant's Atom.
type value struct {
	from     graph.Addr
	question *question // the signature stack, less the d at its bottom
	boxes    stack
	held     int64 // symbols that this value and those under it keep alive
	betas    int   // that have been counted
}

// A question is a stack that grows at the bottom, and shares its top.
type question struct {
	bottom *entry
	above  *question
}

func (q *question) then(e *entry) *question { return &question{e, q} }

// begin puts the token at the start of a value's question.
func (m *Machine) begin(v value) {
	m.s, m.b, m.doors = append(m.s[:0], d), append(m.b[:0], v.boxes...), 0
	m.lefts, m.betas = 0, 0
	for q := v.question; q != nil; q = q.above {
		m.push(q.bottom)
	}
	m.size = m.s.size() + m.b.size()
	m.counts.PeakToken = max(m.counts.PeakToken, m.size)
	m.leave(v.from)
}

// Ask is the method of gear.Gear. No probe enters the graph: to ask for a λ's
// body is to add r to the question, and the signature before that names the probe.
func (m *Machine) Ask(first uint32, n int) (gear.Answer, error) {
	v := &m.values[len(m.values)-1]
	if n == 0 || m.integers {
		if !m.begun {
			m.begin(*v)
		}
		if err := m.Run(); err != nil {
			return gear.Answer{}, err
		}
		if m.g.Kind(m.at) == graph.Number {
			n = 0
		}
	}
	if m.begun = false; n > 0 {
		for i := range uint32(n) {
			v.question = v.question.then(&entry{kind: probe, number: first + i}).then(r)
			v.held += 2
		}
		m.begin(*v)
		if err := m.Run(); err != nil {
			return gear.Answer{}, err
		}
	}
	switch m.g.Kind(m.at) {
	case graph.Par:
		return gear.Answer{Function: true}, nil
	case graph.Number:
		m.Drop()
		return gear.IntegerAnswer(m.g.Number(m.at), m.config.Host)
	}
	m.Drop()
	head, args := m.neutral()
	held := m.size
	if len(m.values) > 0 {
		held += m.values[len(m.values)-1].held
	}
	for i := len(args) - 1; i >= 0; i-- {
		args[i].held = held
		m.values = append(m.values, args[i])
	}
	return gear.Answer{Probe: head, Args: len(args)}, nil
}

// Drop is the method of gear.Gear.
func (m *Machine) Drop() { m.values, m.begun = m.values[:len(m.values)-1], false }

// neutral reads a token that has left the graph. Its last l is that of the head
// variable; with none, the head is the constant that it has reached. Each r after
// that is an argument, whose question has l in the place of that r.
func (m *Machine) neutral() (head uint32, args []value) {
	last := slices.Index(m.s, l)
	if last < 0 {
		head, last = m.g.Words[graph.Node(m.at)+graph.Value], len(m.s)
	} else {
		head = m.s[last+1].number
	}
	var q *question
	boxes := slices.Clone(m.b)
	for i := len(m.s) - 1; i >= 0; i-- {
		if i < last && m.s[i] == r {
			args = append(args, value{from: m.at, question: q.then(l), boxes: boxes})
		}
		q = q.then(m.s[i])
	}
	return head, args
}
