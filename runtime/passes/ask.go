package passes

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A value is a part of the normal form. It is represented by its question: the stack that the
// token must start with in order to reach that part. The token starts from a Root or, for an
// argument of a constant, from that constant's Atom.
type value struct {
	from     graph.Addr
	question *question // the signature stack, less the d at its bottom
	boxes    stack
	held     int64 // symbols that this value and those under it keep alive
	betas    int   // that have been counted
}

// A question is a stack that grows at the bottom. Questions about the parts of a value share
// the entries of that value's question.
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

// Ask implements gear.Gear. The graph cannot change, so no probe is added to it. To ask for
// the body of a λ, Ask extends the question with a signature that names the probe, and then r.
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

// Drop implements gear.Gear.
func (m *Machine) Drop() { m.values, m.begun = m.values[:len(m.values)-1], false }

// neutral decodes the stack of a token that has come out of the graph, which means that the
// value is a variable or a constant applied to arguments. The deepest l marks the head
// variable. If there is none, the head is the constant that the token has reached. Each r
// below that stands for an argument, whose question is the same stack with l in place of that
// r.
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
