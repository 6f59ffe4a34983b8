// Package passes evaluates a graph by name, with the passes-only DGoIM. This is the classic
// Geometry of Interaction machine: the token moves over the graph, which never changes.
//
// Where a rewriting machine would copy a function, the token carries a signature that says
// which copy it would be in. The token is therefore the whole state of a run. That takes
// little space, but no result is remembered, so a run can take exponential time. Operators,
// effects and input need a rewrite, and are not supported.
//
// The passes are in machine.go, and the token's stacks in token.go. A full normal form is
// found by sending the token again for each of its parts (ask.go). The arguments that a weak
// head normal form refers to are found in the same way (closure.go).
package passes

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Machine moves a token over a graph that it leaves alone.
type Machine struct {
	token
	g      *graph.Graph
	depths []uint32 // by node, for a C and its occurrences: one more than the boxes around it
	config exact.Config
	counts exact.Stats
	steps  uint64
	fuel   int

	values   []value
	begun    bool // whether the token is on its way with the top value's own question
	integers bool
}

// pollEvery is about a millisecond of passes.
const pollEvery = 1 << 15

// Unsupported is the error of reaching an operator, an effect or input, each of which needs a
// rewrite.
type Unsupported struct {
	ground.Origin // of an operation; zero for stream input
}

func (u *Unsupported) Error() string {
	switch {
	case u.Op.IsEffect():
		return u.Errorf("passes alone cannot perform an effect").Error()
	case u.Op.IsOperator():
		return u.Errorf("passes alone cannot compute %v", u.Op).Error()
	}
	return "passes alone cannot read a stream"
}

// After returns a machine that takes over a run from a rewriting one, with its
// graph, its counts and the position of its token. Of the Config it uses Host,
// Trace and the limits, which also hold while it takes over.
//
// If the rewriting machine is partway through a β-step or a substitution, After
// first steps it to the end of that, which takes at most three transitions.
func After(rewriting *exact.Machine, c exact.Config) (*Machine, error) {
	if err := finishRewrite(rewriting, c); err != nil {
		return nil, err
	}
	m := &Machine{g: &rewriting.Graph, config: c, counts: *rewriting.Stats()}
	m.steps = m.counts.Steps()
	for _, port := range rewriting.History {
		if m.g.Kind(port) == graph.Op {
			return nil, &Unsupported{m.g.Origin(port)}
		}
	}
	if err := m.measure(rewriting.Roots()); err != nil {
		return nil, err
	}
	for _, root := range rewriting.Roots() {
		m.values = append(m.values, value{from: root})
	}
	// The history is the path that passes alone would have taken from the root,
	// so following it again builds the token's stacks.
	m.begin(m.values[len(m.values)-1])
	for i := 0; i < len(rewriting.History) && m.Next() != exact.Stop; i++ {
		if err := m.uncountedPass(m.Next()); err != nil {
			return nil, err
		}
	}
	m.begun, m.counts.PeakToken = true, m.size
	return m, nil
}

// finishRewrite completes the sequence R4 ⅋ R3 R1, or R6 R5, or R7 R5. In the
// middle of one the graph is not the translation of a term, so it cannot be read.
func finishRewrite(rewriting *exact.Machine, c exact.Config) error {
	for slices.Contains([]exact.Transition{exact.Par, exact.R1, exact.R2, exact.R3, exact.R5}, rewriting.Next()) {
		if err := c.CheckSteps(rewriting.Stats().Steps()); err != nil {
			return err
		}
		t, err := rewriting.Step()
		if err != nil {
			return err
		}
		if c.Trace != nil {
			c.Trace(t)
		}
	}
	return nil
}

// uncountedPass makes a pass that is no step of the run. The limits on time and
// memory still hold.
func (m *Machine) uncountedPass(t exact.Transition) error {
	return cmp.Or(m.pass(t), m.poll(), m.checkMemory(m.size))
}

// measure records how many boxes enclose each C and each occurrence. The graph
// stores no ? nodes, and the difference of two depths says how many an edge has.
func (m *Machine) measure(roots []graph.Addr) error {
	type subterm struct {
		port  graph.Addr
		depth uint32
	}
	if err := m.checkMemory(0); err != nil {
		return err
	}
	g := m.g
	m.depths = make([]uint32, len(g.Words)/graph.NodeWords)
	var todo []subterm
	for _, root := range roots {
		todo = append(todo, subterm{root, 1})
	}
	for len(todo) > 0 {
		if err := m.poll(); err != nil {
			return err
		}
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch s := g.Above(t.port); s.Form {
		case graph.Variable:
			*m.depth(s.Node) = t.depth
			if *m.depth(s.Binder) == 0 { // no λ binds it, so a substitution does
				*m.depth(s.Binder) = 1
				todo = append(todo, subterm{graph.Node(g.Words[s.Binder+graph.Out]) + graph.Out, 1})
			}
		case graph.Abstraction:
			*m.depth(s.Binder) = t.depth + 1
			todo = append(todo, subterm{s.Body, t.depth + 1})
		case graph.Application:
			todo = append(todo, subterm{s.Fun, t.depth}, subterm{s.Arg, t.depth})
		case graph.Neutral:
			todo = append(todo, subterm{s.Fun, t.depth + 1}, subterm{s.Arg, t.depth + 1})
		case graph.Operation: // the token never enters one, but WeakHead prints it
			if todo = append(todo, subterm{s.Fun, t.depth}); s.Arg != 0 {
				todo = append(todo, subterm{s.Arg, t.depth})
			}
		case graph.Integer:
			m.integers = true
		}
	}
	return nil
}

func (m *Machine) depth(a graph.Addr) *uint32 { return &m.depths[a/graph.NodeWords] }

// Position returns the ports at the start and at the end of the token's edge, and
// how many of the ? nodes on that edge still lie ahead.
func (m *Machine) Position() (from, to graph.Addr, doors int) { return m.from, m.at, int(m.doors) }

// Stacks returns the signature stack and the box stack as text, each with its top last.
func (m *Machine) Stacks() (signatures, boxes []string) { return m.s.text(), m.b.text() }

// Size returns the number of symbols on the two stacks.
func (m *Machine) Size() int64 { return m.size }

// Stats returns the costs so far.
func (m *Machine) Stats() *exact.Stats {
	s := m.counts
	return &s
}

// Next returns the pass that comes next, or Stop.
func (m *Machine) Next() exact.Transition {
	if m.doors > 0 {
		return exact.Door
	}
	switch k := m.g.Kind(m.at); k {
	case graph.Atom, graph.Number:
		return exact.Stop
	case graph.Stuck:
		return exact.Spine
	case graph.Par:
		if len(m.s) == 0 && m.at == graph.Node(m.at)+graph.Out {
			return exact.Stop
		}
		return exact.Par
	default:
		return exact.Transition(k) // for a Root, that is Stop
	}
}

// Step makes one pass and returns it, or returns Stop. It does not check MaxSteps or call
// Trace; Run does.
func (m *Machine) Step() (exact.Transition, error) {
	t := m.Next()
	if t == exact.Stop {
		return t, m.applied()
	}
	// Count β-steps. With no l on its stack the token is not on its way back to an argument,
	// so entering a λ's body is one. A longer question repeats the β-steps of the shorter one
	// that it extends, and those are not counted twice.
	if v := &m.values[len(m.values)-1]; t == exact.Par && m.lefts == 0 && m.at == graph.Node(m.at)+graph.Out {
		if m.betas++; m.betas > v.betas {
			v.betas, m.counts.Unwritten = m.betas, m.counts.Unwritten+1
		}
	}
	if err := m.pass(t); err != nil {
		return t, err
	}
	m.Record(t)
	m.counts.PeakToken = max(m.counts.PeakToken, m.size)
	return t, m.checkMemory(m.size + m.values[len(m.values)-1].held)
}

// Record counts a transition.
func (m *Machine) Record(t exact.Transition) {
	m.counts.Record(t)
	m.steps++
}

// Run makes passes until the machine stops.
func (m *Machine) Run() error {
	for m.Next() != exact.Stop {
		if err := m.config.CheckSteps(m.steps); err != nil {
			return err
		}
		if err := m.poll(); err != nil {
			return err
		}
		t, err := m.Step()
		if err != nil {
			return err
		}
		if m.config.Trace != nil {
			m.config.Trace(t)
		}
	}
	return m.applied()
}

// applied returns an error if the token has stopped at an integer that is applied to an
// argument.
func (m *Machine) applied() error {
	if m.g.Kind(m.at) != graph.Number || len(m.s) == 0 {
		return nil
	}
	return m.g.Origin(m.at).Called(m.g.Number(m.at))
}

// poll counts a unit of work, and every so often calls the host.
func (m *Machine) poll() error {
	if m.fuel--; m.fuel > 0 || m.config.Host == nil {
		return nil
	}
	m.fuel = pollEvery
	return m.config.Host.Poll()
}

func (m *Machine) checkMemory(entries int64) error {
	const wordBytes = 5 // with its share of depths
	if limit := m.config.MaxMemory; limit > 0 && entries*entryBytes+int64(len(m.g.Words))*wordBytes > limit {
		return gear.ErrMemory
	}
	return nil
}

// pass takes the token through a node. Going up undoes what going down does.
func (m *Machine) pass(t exact.Transition) error {
	n := graph.Node(m.at)
	up := m.at == n+graph.Out
	switch t {
	case exact.Ax:
		if m.leave(m.at ^ graph.Out ^ graph.Other); m.g.Kind(m.at) == graph.Contraction {
			m.doors = *m.depth(n) - *m.depth(m.at)
		}
	case exact.Cut:
		m.leave(m.at ^ graph.Out ^ graph.Other)
	case exact.Tensor, exact.Par:
		m.multiplicative(n, up)
	case exact.Dereliction:
		if up {
			m.pop()
			m.leave(n + graph.In)
		} else {
			m.push(d)
			m.leave(n + graph.Out)
		}
	case exact.Bang:
		if up {
			m.b.push(m.s.pop())
			m.leave(n + graph.In)
		} else {
			m.s.push(m.b.pop())
			m.leave(n + graph.Out)
		}
	case exact.Contraction:
		m.contraction(n, up)
	case exact.Door:
		m.door()
	case exact.Spine:
		m.spine(n)
	case exact.Op:
		return &Unsupported{m.g.Origin(n)}
	default:
		return new(Unsupported)
	}
	return nil
}

func (m *Machine) leave(port graph.Addr) { m.from, m.at = port, m.g.Words[port] }

func (m *Machine) push(e *entry) {
	if m.s.push(e); e == l {
		m.lefts++
	}
	m.size++
}

// pop takes off an entry, or its outermost symbol if the caller puts the rest back.
func (m *Machine) pop() *entry {
	if m.size--; m.s[len(m.s)-1] == l {
		m.lefts--
	}
	return m.s.pop()
}

// ⊗, ⅋   S  →  l : S, or r : S
func (m *Machine) multiplicative(n graph.Addr, up bool) {
	exit := n + graph.Out
	switch {
	case !up && m.at == n+graph.Left:
		m.push(l)
	case !up:
		m.push(r)
	case m.pop() == l:
		exit = n + graph.Left
	default:
		exit = n + graph.Right
	}
	m.leave(exit)
}

// C   σ : S  →  c(i, σ) : S
func (m *Machine) contraction(n graph.Addr, up bool) {
	if !up {
		m.push(&entry{kind: contract, number: m.from, a: m.s.pop()})
		m.leave(n + graph.Out)
		return
	}
	c := m.pop()
	m.s.push(c.a)
	m.from, m.at, m.doors = n+graph.Count, c.number, *m.depth(c.number)-*m.depth(n)
}

// ?   τ : S, σ : B  →  p(σ, τ) : S, B
func (m *Machine) door() {
	if m.doors--; m.g.Kind(m.at) == graph.Contraction {
		m.push(&entry{kind: pair, a: m.b.pop(), b: m.s.pop()})
		return
	}
	p := m.pop()
	m.b.push(p.a)
	m.s.push(p.b)
}

// spine passes a Stuck node, a constant applied to an argument, which only a hybrid run can
// meet. The node replaced an application and a D, so the token's stack changes as it would
// through those.
func (m *Machine) spine(n graph.Addr) {
	switch m.at {
	case n + graph.Out:
		m.push(d)
		m.push(r)
	case n + graph.Right:
		m.push(l)
	default:
		if m.pop(); m.pop() == l {
			m.leave(n + graph.Right)
		} else {
			m.pop()
			m.leave(n + graph.Out)
		}
		return
	}
	m.push(d)
	m.leave(n + graph.Left)
}
