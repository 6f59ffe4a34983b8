package passes

import (
	"errors"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Here the two machines take turns on one graph. Whenever the token goes up into a term outside
// every box, the rewriting machine settles that term: it evaluates it, up to a value or to a redex
// that the policy declines. Its history is then frozen, and passes go on from the end of that.
//
// No signature can name a node that a rewrite removes. The token passes only frozen nodes and
// the boxes that those lead to, and a box with a frozen use is copied for its other uses.

// A Policy says whether to make the rewrite that is next, which adds at most so many nodes. It is
// asked about R4, R6, R7, Stuck and Delta. Stop stands for read-back, which adds nodes too.
type Policy func(rule exact.Transition, growth int) bool

// Mix returns a machine that takes turns with a rewriting one, which runs by need and has not
// started. If that has a MaxNodes, reaching it ends its turns for good. The policy may be nil.
func Mix(rewriting *exact.Machine, c exact.Config, policy Policy) *Machine {
	m := join(rewriting, c)
	m.mixing, m.policy = true, policy
	m.unasked = policy == nil && !ground.HasEffects(m.g.Origins)
	m.settle()
	return m
}

// Settling reports whether it is the rewriting machine's turn.
func (m *Machine) Settling() bool { return m.settling }

// Frozen reports whether a node waits for a redex that was declined.
func (m *Machine) Frozen(node graph.Addr) bool { return m.mark(node).frozen }

// rewritable reports whether the rewriting machine has the top value to itself.
func (m *Machine) rewritable() bool { return m.mixing && !m.full && len(m.values) > 0 && m.top().plain }

func (m *Machine) settle() {
	m.settling = true
	m.rewriting.Settle(m.from)
}

// rewrite lets the rewriting machine make a transition.
func (m *Machine) rewrite() error {
	if _, err := m.rewriting.Step(); err != nil {
		return err
	}
	m.steps++
	if !m.mixing { // a Switch came while an effect read its operand
		return m.freeze()
	}
	return m.rewriting.Poll()
}

// takeTurns gives the next transition to the machine whose turn it is.
func (m *Machine) takeTurns() error {
	if m.settling && !m.goesOnRewriting() {
		if err := m.freeze(); err != nil {
			return err
		}
	}
	if m.settling || len(m.b) > 0 || m.result != nil || m.at != graph.Node(m.at)+graph.Out {
		return nil
	}
	if k := m.g.Kind(m.at); (k == graph.Ax || k == graph.Op || k == graph.Input) && !m.Frozen(m.at) {
		m.settle()
	}
	return nil
}

func (m *Machine) goesOnRewriting() bool {
	switch t := m.rewriting.Next(); t {
	case exact.Stop:
		return m.top().plain
	case exact.Ax, exact.Op:
		return !m.Frozen(m.rewriting.Token)
	case exact.R4, exact.R6, exact.R7, exact.Stuck, exact.Delta:
		return m.allows(t, m.rewriting.Growth())
	}
	return true
}

func (m *Machine) allows(rule exact.Transition, growth int) bool {
	if m.policy == nil || m.policy(rule, growth) {
		return true
	}
	m.counts.Declined++
	return false
}

func (m *Machine) mayRead(growth int) bool { return m.allows(exact.Stop, growth) }

// freeze ends the rewriting machine's turn, and takes the token to where that has stopped.
func (m *Machine) freeze() error {
	history := m.rewriting.Release(m.from)
	for _, port := range history {
		switch m.g.Kind(port) {
		case graph.Dereliction:
			cut := m.g.Words[graph.Node(port)+graph.Out]
			m.mark(cut).frozen = true
			fallthrough
		case graph.Ax, graph.Tensor, graph.Op:
			m.mark(port).frozen = true
		}
	}
	m.settling, m.top().plain = false, false
	m.leave(m.from)
	return m.replay(history)
}

// Switch   the rewriting machine has had its last turn
func (m *Machine) switchOver() error {
	m.mixing, m.full = false, false
	m.Record(exact.Switch)
	if !m.settling {
		return nil
	}
	return m.freeze()
}

// outgrown reports whether err says that the graph has no room. If so, a Switch comes next.
func (m *Machine) outgrown(err error) bool {
	m.full = err != nil && errors.As(err, new(*exact.Full))
	return m.full
}

// answerByRewriting is the end of Ask, once the rewriting machine has stopped at the top value.
func (m *Machine) answerByRewriting() (gear.Answer, error) {
	if _, args := m.rewriting.Head(); args > 0 && !m.mayRead(args) {
		m.top().plain = false
		return m.Ask(0, 0)
	}
	a, err := m.rewriting.Answer()
	if m.outgrown(err) {
		return m.Ask(0, 0)
	}
	if err == nil && !a.Function {
		others := m.top().roots - 1
		m.values = m.values[:len(m.values)-1]
		m.addRoots(others)
	}
	return a, err
}

// A partner is the machine as the rewriting one sees it.
type partner struct{ *Machine }

func (m partner) Perform(effect ground.Origin) (ground.Value, error) {
	values := len(m.values)
	m.paused = append(m.paused, m.token)
	m.token, m.begun = token{}, false
	m.addRoots(len(m.rewriting.Roots()) - 1)
	result, err := m.config.Host.Perform(m.Machine, effect)
	m.token, m.paused = m.paused[len(m.paused)-1], m.paused[:len(m.paused)-1]
	m.values = m.values[:values]
	return result, err
}

// Moved updates every address that the machine holds. They are all live, since the token came
// to them from a Root that is kept, by nodes that are not rewritten.
func (m partner) Moved(forward func(graph.Addr) (graph.Addr, bool)) {
	for i, mark := range m.marks {
		m.marks[i] = noMark
		if mark == noMark {
			continue
		}
		if node, live := forward(graph.Addr(i) * graph.NodeWords); live {
			*m.mark(node) = mark
		}
	}
	v := mover{forward, map[*entry]bool{}, map[*question]bool{}}
	v.token(&m.token)
	for i := range m.paused {
		v.token(&m.paused[i])
	}
	for i := range m.values {
		v.value(&m.values[i])
	}
}

var noMark mark

// A mover updates addresses. Entries and questions are shared, so it notes those that it has done.
type mover struct {
	forward   func(graph.Addr) (graph.Addr, bool)
	entries   map[*entry]bool
	questions map[*question]bool
}

func (v mover) port(a *graph.Addr) { *a, _ = v.forward(*a) }

func (v mover) token(t *token) {
	v.port(&t.from)
	v.port(&t.at)
	v.stack(t.s)
	v.stack(t.b)
	for i := range t.notes {
		v.port(&t.notes[i].op)
		v.stack(t.notes[i].s)
		v.stack(t.notes[i].b)
	}
}

func (v mover) value(x *value) {
	v.port(&x.from)
	v.stack(x.boxes)
	for q := x.question; q != nil && !v.questions[q]; q = q.above {
		v.questions[q] = true
		v.stack(stack{q.bottom})
	}
}

func (v mover) stack(s stack) {
	for todo := append(stack{}, s...); len(todo) > 0; {
		e := todo.pop()
		if e == nil || e.a == nil || v.entries[e] {
			continue
		}
		v.entries[e] = true
		if e.kind == contract {
			v.port(&e.number)
		}
		todo = append(todo, e.a, e.b)
	}
}
