// Package passes evaluates a graph by name, with the passes-only DGoIM. This is the classic
// Geometry of Interaction machine: the token moves over the graph, which never changes.
//
// Where a rewriting machine would copy a function, the token carries a signature that says
// which copy it would be in. The token is therefore the whole state of a run. That takes
// little space, but no result is remembered, so a run can take exponential time. Effects and
// input need a rewrite, and are not supported.
//
// The passes are in machine.go, those of operators in operator.go, and the token's stacks in
// token.go. A full normal form is found by sending the token again for each of its parts
// (ask.go). The arguments that a weak head normal form refers to are found in the same way
// (closure.go). The machine can also take turns with the rewriting one (mixed.go).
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
	g         *graph.Graph
	rewriting *exact.Machine // whose graph that is
	marks     []mark         // by node
	config    exact.Config
	counts    *exact.Stats // shared with rewriting
	steps     uint64
	fuel      int

	values []value
	begun  bool // whether the token is on its way with the top value's own question

	mixing  bool    // whether rewriting still gets its turns
	full    bool    // whether read-back has found no room in the graph, so that a Switch is next
	policy  Policy  // nil to decline nothing
	unasked bool    // whether rewriting can run by itself until the Switch: there is no policy and no effect
	paused  []token // each waits while the operand of an effect is read back
}

// A mark is what the machine knows of a node that the token has come near.
type mark struct {
	depth  uint32 // how many boxes are around it
	frozen bool   // it waits for a redex that was declined, and so is never rewritten
}

// pollEvery is about a millisecond of passes.
const pollEvery = 1 << 15

// Unsupported is the error of reaching an effect, failWith or input, each of which needs a
// rewrite.
type Unsupported struct {
	ground.Origin // of an operation; zero for stream input
}

func (u *Unsupported) Error() string {
	switch {
	case u.Op.IsEffect():
		return u.Errorf("passes alone cannot perform an effect").Error()
	case u.Op == ground.Fail:
		return u.Errorf("failWith was reached, and passes alone cannot read its message").Error()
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
	m := join(rewriting, c)
	if err := cmp.Or(m.poll(), m.checkMemory(0)); err != nil {
		return nil, err
	}
	if err := m.replay(rewriting.Release(m.from)); err != nil {
		return nil, err
	}
	return m, nil
}

// join returns a machine on the graph of a rewriting one, with its token on the result edge.
func join(rewriting *exact.Machine, c exact.Config) *Machine {
	m := &Machine{g: &rewriting.Graph, rewriting: rewriting, config: c, begun: true}
	m.counts = rewriting.Join(partner{m})
	m.steps = m.counts.Steps()
	m.addRoots(0)
	m.begin(*m.top())
	return m
}

// replay follows a history of the rewriting machine from where the token is. That is the path
// which passes alone would have taken, so following it builds the token's stacks.
func (m *Machine) replay(history []graph.Addr) error {
	for i := 0; i < len(history) && m.nextPass() != exact.Stop; i++ {
		t := m.nextPass()
		if err := m.uncountedPass(t); err != nil {
			return err
		}
		next := m.rewriting.Token
		if i+1 < len(history) {
			next = history[i+1]
		}
		// The history keeps nothing of a left operand that has its value.
		turned := t == exact.Op && next != m.at
		for turned && t != exact.Turn {
			t = m.nextPass()
			if err := m.uncountedPass(t); err != nil {
				return err
			}
		}
	}
	m.counts.PeakToken = max(m.counts.PeakToken, m.size)
	return nil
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

// measure records how many boxes enclose each node of an outermost box. The graph stores
// no ? nodes, and the difference of two depths says how many an edge has.
func (m *Machine) measure(bang graph.Addr) {
	if m.depth(bang+graph.NodeWords) != 0 {
		return
	}
	w := m.g.Words
	ends := []graph.Addr{bang + w[bang+graph.Size]} // of the boxes around n
	for n := bang + graph.NodeWords; n < ends[0]; n += graph.NodeWords {
		for n >= ends[len(ends)-1] {
			ends = ends[:len(ends)-1]
		}
		m.mark(n).depth = uint32(len(ends))
		if m.g.Kind(n) == graph.Bang {
			ends = append(ends, n+w[n+graph.Size])
		}
	}
}

func (m *Machine) mark(a graph.Addr) *mark {
	i := int(a / graph.NodeWords)
	if i >= len(m.marks) {
		m.marks = append(m.marks, make([]mark, i+1-len(m.marks))...)
	}
	return &m.marks[i]
}

func (m *Machine) depth(a graph.Addr) uint32 { return m.mark(a).depth }

// Position returns the ports at the start and at the end of the token's edge, and
// how many of the ? nodes on that edge still lie ahead.
func (m *Machine) Position() (from, to graph.Addr, doors int) { return m.from, m.at, int(m.doors) }

// Stacks returns the signature stack and the box stack as text, each with its top last.
func (m *Machine) Stacks() (signatures, boxes []string) {
	if m.rewritable() {
		return nil, nil
	}
	return m.s.text(), m.b.text()
}

// Size returns the number of symbols on the two stacks, and in the notes of operators.
func (m *Machine) Size() int64 {
	if m.rewritable() {
		return 0
	}
	return m.size
}

// Stats returns the costs so far.
func (m *Machine) Stats() *exact.Stats { return m.rewriting.Stats() }

// Next returns the transition that comes next, or Stop.
func (m *Machine) Next() exact.Transition {
	switch {
	case m.full:
		return exact.Switch
	case m.settling:
		return m.rewriting.Next()
	}
	return m.nextPass()
}

func (m *Machine) nextPass() exact.Transition {
	if m.doors > 0 {
		return exact.Door
	}
	up := m.at == graph.Node(m.at)+graph.Out
	switch k := m.g.Kind(m.at); {
	case k == graph.Stuck:
		return exact.Spine
	case k == graph.Root, k == graph.Atom, k == graph.Number,
		k == graph.Par && up && len(m.s) == 0,
		k == graph.Op && (!up || m.result != nil):
		return m.afterValue()
	default:
		return exact.Transition(k)
	}
}

// Step makes one transition and returns it, or returns Stop. It does not check MaxSteps or call
// Trace; Run does.
func (m *Machine) Step() (t exact.Transition, err error) {
	switch t = m.Next(); {
	case t == exact.Stop:
		return t, m.applied()
	case t == exact.Switch:
		err = m.switchOver()
	case m.settling:
		err = m.rewrite()
	default:
		err = m.countedPass(t)
	}
	if err == nil && m.mixing {
		err = m.takeTurns()
	}
	return t, err
}

func (m *Machine) countedPass(t exact.Transition) error {
	if t == exact.Par && m.at == graph.Node(m.at)+graph.Out {
		m.countBeta()
	}
	if err := m.pass(t); err != nil {
		return err
	}
	m.Record(t)
	m.counts.PeakToken = max(m.counts.PeakToken, m.size)
	return m.checkMemory(m.size + m.top().held)
}

// countBeta is called as the token passes a λ. With no l on its stack it is not on its way back
// to an argument, so this is a β-step. A longer question repeats the β-steps of the shorter one
// that it extends, and those are not counted twice.
func (m *Machine) countBeta() {
	if m.lefts > 0 {
		return
	}
	m.betas++
	if v := m.top(); m.betas > v.betas {
		v.betas = m.betas
		m.counts.Unwritten++
	}
}

// Record counts a transition.
func (m *Machine) Record(t exact.Transition) {
	m.counts.Record(t)
	m.steps++
}

// Run makes transitions until the machine stops.
func (m *Machine) Run() error {
	if m.unasked && m.rewritable() {
		err := m.rewriting.Run()
		m.steps = m.counts.Steps()
		if !m.outgrown(err) {
			return err
		}
	}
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
	if m.settling {
		return nil
	}
	_, err := m.found()
	return err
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
	const wordBytes = 6 // with its share of marks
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
			m.doors = m.depth(n) - m.depth(m.at)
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
			if len(m.b) == 0 {
				m.measure(n)
			}
			m.b.push(m.s.pop())
			m.leave(n + graph.In)
		} else {
			m.s.push(m.b.pop())
			m.leave(n + graph.Out)
		}
	case exact.Contraction:
		if len(m.paused) > 0 && m.rewriting.Entered(n) {
			return gear.ErrLoop
		}
		m.contraction(n, up)
	case exact.Door:
		m.door()
	case exact.Spine:
		m.spine(n)
	case exact.Op:
		return m.askLeft(n)
	case exact.Turn:
		return m.askRight()
	case exact.Delta:
		return m.compute()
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
	m.from, m.at, m.doors = n+graph.Count, c.number, m.depth(c.number)-m.depth(n)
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

// spine passes a Stuck node, a constant applied to an argument, which only rewriting
// makes. The node replaced an application and a D, so the token's stack changes as it would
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
