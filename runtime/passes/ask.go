package passes

import (
	"errors"
	"slices"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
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

	roots int  // how many Roots the rewriting machine must keep for it and those under it
	plain bool // it is just the term under the last of those, and no token has passed over that
}

func (m *Machine) top() *value { return &m.values[len(m.values)-1] }

// addRoots pushes a value for each Root of the rewriting machine after the first so many.
func (m *Machine) addRoots(known int) {
	roots := m.rewriting.Roots()
	for i := known; i < len(roots); i++ {
		m.values = append(m.values, value{from: roots[i], roots: i + 1, plain: true})
	}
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
	m.token = token{s: append(m.s[:0], d), b: append(m.b[:0], v.boxes...)}
	for q := v.question; q != nil; q = q.above {
		m.push(q.bottom)
	}
	m.size = m.s.size() + m.b.size()
	m.leave(v.from)
}

// send puts the token at the start of the top value's question, and runs it.
func (m *Machine) send() error {
	m.begin(*m.top())
	if m.rewritable() {
		m.settle()
	} else {
		m.counts.PeakToken = max(m.counts.PeakToken, m.size)
	}
	if m.mixing {
		if err := m.takeTurns(); err != nil {
			return err
		}
	}
	return m.Run()
}

// Ask implements gear.Gear. Passes add no probe to the graph. To ask for the body of a λ,
// Ask extends the question with a signature that names the probe, and then r.
func (m *Machine) Ask(first uint32, n int) (gear.Answer, error) {
	run := m.send
	if m.begun {
		run = m.Run
	}
	m.begun = false
	probes := n
	if n == 0 || m.rewriting.Integers() {
		if err := run(); err != nil {
			return gear.Answer{}, err
		}
		if m.atInteger() {
			probes = 0
		}
	}
	var err error
	switch {
	case n > 0 && m.rewritable() && m.mayRead(probes*exact.ProbeNodes):
		if err = m.rewriting.Pose(first, probes); m.outgrown(err) {
			return m.Ask(first, n)
		}
		if err == nil {
			err = m.send()
		}
	case probes > 0:
		v := m.top()
		for i := range uint32(probes) {
			v.question = v.question.then(&entry{kind: probe, number: first + i}).then(r)
			v.held += 2
		}
		v.plain = false
		err = m.send()
	}
	switch {
	case err != nil:
		return gear.Answer{}, err
	case m.settling:
		return m.answerByRewriting()
	}
	return m.answer()
}

// answer is the end of Ask, once passes have stopped.
func (m *Machine) answer() (gear.Answer, error) {
	switch f, _ := m.found(); f.form { // Run has reported the error
	case graph.Abstraction:
		return gear.Answer{Function: true}, nil
	case graph.Integer:
		m.Drop()
		return gear.IntegerAnswer(f.number, m.config.Host)
	}
	head, args := m.neutral()
	if head > graph.Operator && m.result != nil {
		op, boxes := graph.Node(m.at), slices.Clone(m.b)
		args = append([]value{{from: op + graph.Left, boxes: boxes}, {from: op + graph.Right, boxes: boxes}}, args...)
	}
	roots, held := m.top().roots, m.size
	m.values = m.values[:len(m.values)-1]
	if len(m.values) > 0 {
		held += m.top().held
	}
	for i := len(args) - 1; i >= 0; i-- {
		args[i].roots, args[i].held = roots, held
		m.values = append(m.values, args[i])
	}
	m.dropRoots()
	return gear.Answer{Probe: head, Args: len(args)}, nil
}

// Drop implements gear.Gear.
func (m *Machine) Drop() {
	m.values, m.begun = m.values[:len(m.values)-1], false
	m.dropRoots()
}

// dropRoots lets go of the terms that no value needs. A graph that no longer changes stays whole.
func (m *Machine) dropRoots() {
	needed := 0
	if len(m.values) > 0 {
		needed = m.top().roots
	}
	for m.mixing && len(m.rewriting.Roots()) > needed {
		m.rewriting.Gear().Drop()
	}
}

// Feed implements gear.Gear, for a value that can still be rewritten.
func (m *Machine) Feed(bytes bool) error {
	if !m.rewritable() {
		return new(Unsupported)
	}
	m.begun = false
	return m.rewriting.Gear().Feed(bytes)
}

// Apply implements gear.Gear, for a value that can still be rewritten.
func (m *Machine) Apply(arg ground.Value) error {
	if !m.rewritable() {
		return errors.New("passes alone cannot add an argument to the graph; give it in Config.Arguments")
	}
	m.begun = false
	return m.rewriting.Gear().Apply(arg)
}

// Close implements gear.Gear.
func (m *Machine) Close() { m.rewriting.Gear().Close() }

// neutral decodes the stack of a token that has come out of the graph, which means that the
// value is a variable or a constant applied to arguments. The deepest l marks the head
// variable. If there is none, the head is the constant or the stalled operator that the token
// has reached. Each r below that stands for an argument, whose question is the same stack with
// l in place of that r.
func (m *Machine) neutral() (head uint32, args []value) {
	last := slices.Index(m.s, l)
	switch {
	case last >= 0:
		head = m.s[last+1].number
	case m.result != nil:
		head, last = graph.Operator+uint32(m.g.Origin(m.at).Op), len(m.s)
	default:
		head, last = m.g.Words[graph.Node(m.at)+graph.Value], len(m.s)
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
