package exact

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Gear returns the machine as a gear. Each value on its stack is a term under
// a Root, and each question is one run of the token from that Root.
func (m *Machine) Gear() gear.Gear { return values{m} }

type values struct{ m *Machine }

// ProbeNodes is what Pose adds for each probe: an application and an Atom's box.
const ProbeNodes = 6

func (v values) Feed(bytes bool) error {
	m := v.m
	if err := m.reserve(ProbeNodes * graph.NodeWords); err != nil {
		return err
	}
	m.bytes = bytes
	m.Graph.Link(m.applyAbove(m.Result(), 0), m.Graph.Add(graph.Input, 0)+graph.Out)
	m.made(ProbeNodes - 1)
	m.start()
	return nil
}

func (v values) Apply(arg ground.Value) error {
	m := v.m
	if err := m.reserve(valueWords(arg)); err != nil {
		return err
	}
	before := len(m.Graph.Words)
	m.build(m.applyAbove(m.Result(), 0), arg, 0)
	m.made((len(m.Graph.Words) - before) / graph.NodeWords)
	m.integers = m.integers || arg.Kind == ground.Integer
	m.start()
	return nil
}

func (v values) Ask(first uint32, n int) (gear.Answer, error) {
	m := v.m
	if m.integers && n > 0 {
		m.start()
		if err := m.Run(); err != nil {
			return gear.Answer{}, unasked(err)
		}
		if m.Graph.Kind(m.Token) == graph.Number {
			n = 0
		}
	}
	if err := m.Pose(first, n); err != nil {
		return gear.Answer{}, err
	}
	if err := m.Run(); err != nil {
		return gear.Answer{}, err
	}
	return m.Answer()
}

// Pose is the start of Ask, for a caller that steps the machine itself.
func (m *Machine) Pose(first uint32, n int) error {
	if m.steered && !m.fits(n*ProbeNodes) {
		m.start()
		return new(Full)
	}
	if err := m.reserve(n * ProbeNodes * graph.NodeWords); err != nil {
		return err
	}
	for i := range uint32(n) {
		m.builder.Start(&m.Graph, m.applyAbove(m.Result(), 0))
		m.builder.Atom(first+i, 0)
	}
	m.made(n * ProbeNodes)
	m.start()
	return nil
}

// Answer is the end of Ask, once the machine has stopped.
func (m *Machine) Answer() (gear.Answer, error) {
	v := values{m}
	m.forget(len(m.History))

	shape, args := m.Head()
	switch shape.Form {
	case graph.Abstraction:
		return gear.Answer{Function: true}, nil
	case graph.Integer:
		v.Drop()
		return gear.IntegerAnswer(m.numberIn(shape), m.config.Host)
	}
	// A Root and an Ax for each argument.
	if m.steered && !m.fits(args) {
		return gear.Answer{}, &Full{Asked: true}
	}
	if err := m.reserve(2 * args * graph.NodeWords); err != nil {
		return gear.Answer{}, err
	}
	v.pushArguments()
	return gear.Answer{Probe: shape.Number, Args: args}, nil
}

// Head returns the head of the value that the machine has stopped at, and how many arguments that has.
func (m *Machine) Head() (head graph.Shape, args int) {
	for head = m.Graph.Above(m.Result()); head.Form == graph.Neutral; args++ {
		head, _ = values{m}.function(head)
	}
	return head, args
}

// Identify knows a value by the C that it is an occurrence of, through any aliases.
func (v values) Identify() (int, error) {
	m, c := v.m, graph.Addr(0)
	const mostAliases = 64
	for s, i := m.Graph.Above(m.Result()), 0; s.Form == graph.Variable && i < mostAliases; i++ {
		if id, known := m.ids[s.Binder]; known {
			return id, nil
		} else if m.Graph.Words[s.Binder+graph.Count] > 1 {
			c = s.Binder
		}
		s = m.Graph.Above(m.Graph.Words[s.Binder+graph.Out] ^ across)
	}
	if c == 0 {
		return -1, nil
	} else if m.ids == nil {
		m.ids = map[graph.Addr]int{}
	}
	m.ids[c] = m.identified
	m.identified++
	return m.identified - 1, nil
}

func (v values) Drop() {
	v.m.roots = v.m.roots[:len(v.m.roots)-1]
	v.m.Token, v.m.History = 0, v.m.History[:0]
}

func (v values) Running(visit func(pos uint32) bool) {
	m := v.m
	for i := len(m.History) - 1; i >= 0 && visit(m.Graph.Site(m.History[i]).Pos); {
		i--
	}
}

func (v values) Close() {
	v.m.counts = *v.m.Stats()
	v.m.State, v.m.roots, v.m.collector = State{}, nil, collector{}
}

// applyAbove turns the term above a port into an application of it, and returns
// the port that waits for the argument.
func (m *Machine) applyAbove(port graph.Addr, site uint32) graph.Addr {
	g := &m.Graph
	fun := g.Words[port]
	m.builder.Start(g, port)
	m.builder.Apply(site)
	shape := g.Above(port)
	g.Link(shape.Fun, fun)
	return shape.Arg
}

// pushArguments replaces the top value, a probe with arguments, by those.
//
// A Stuck box that nothing else shares is taken apart, and its argument moved.
// Otherwise each cell of a literal list would copy all the cells after it.
func (v values) pushArguments() {
	m, g := v.m, &v.m.Graph
	shape, owned := g.Above(m.Result()), true
	v.Drop()
	for shape.Form == graph.Neutral {
		root := g.Add(graph.Root, 0) + graph.Out
		m.roots = append(m.roots, root)
		c, port, alone := v.shared(shape.Arg)
		if owned && alone {
			g.Link(root, g.Words[port])
			m.nodes -= 3 // the Ax, the C and the Cut
		} else {
			m.occurrence(root, c, 0)
			m.made(1)
		}
		shape, alone = v.function(shape)
		owned = owned && alone
	}
}

// function returns the box that a Stuck applies, and whether only it does.
func (v values) function(stuck graph.Shape) (graph.Shape, bool) {
	_, port, alone := v.shared(stuck.Fun)
	return v.m.Graph.Above(port), alone
}

// shared follows the occurrence above a port to its C and to the port of the
// term that is cut against it, and tells whether the C has no other premise.
func (v values) shared(occurrence graph.Addr) (c, port graph.Addr, alone bool) {
	g := &v.m.Graph
	c = g.Above(occurrence).Binder
	return c, g.Words[c+graph.Out] ^ across, g.Words[c+graph.Count] == 1
}
