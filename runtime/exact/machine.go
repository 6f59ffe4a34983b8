// Package exact runs the paper's rewrites-first DGoIM, one transition at a time.
//
// It is the gear that gives traces and counts, and tests check the fused gear against it.
// A transition takes constant time, apart from R6, which copies a box.
// Package runtime gives a reading order.
package exact

import (
	"strconv"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Config says how a machine runs. The zero value sets no limit.
type Config struct {
	Host      gear.Host // nil for a run without input that nothing interrupts
	MaxSteps  uint64
	MaxMemory int64 // in bytes
	Collector Collector
	Trace     func(Transition) // called after each transition
	Route     Route
	MaxNodes  int64 // of the live graph; a run that needs more ends with a *Full
}

// CheckSteps returns a *gear.LimitError if a run that has made so many steps may make no more.
func (c *Config) CheckSteps(steps uint64) error {
	if c.MaxSteps == 0 || steps < c.MaxSteps {
		return nil
	}
	return &gear.LimitError{Reason: "step limit of " + strconv.FormatUint(c.MaxSteps, 10) + " reached"}
}

// A State is a state of the paper's machine.
type State struct {
	Graph   graph.Graph
	Token   graph.Addr   // the port that the token arrives at, which gives its direction
	History []graph.Addr // the ports by which it entered nodes, the latest last
	Stack   []uint8      // the multiplicative stack, of graph.Left and graph.Right
}

// A Machine moves one token over one graph.
type Machine struct {
	// State is there to be read. The next transition may move every node.
	State

	config Config
	rule   Transition   // the rewrite that the history matches, or noRule
	roots  []graph.Addr // ports of Root nodes; the token started from the last
	fuel   int          // work left until the host is polled
	counts Stats
	nodes  int64 // in the paper's graph, which keeps its garbage

	collector collector
	builder   graph.Builder
	bytes     bool // whether an Input stands for bytes, not bits

	integers bool         // whether a value can be one
	cell     []graph.Addr // the port of the Root that holds what was last set, if any
	paused   []paused
	lookedAt int // the length of the history when it was last searched for a loop

	ids        map[graph.Addr]int // of the C nodes that Identify has met
	identified int

	steered bool   // whether a Route or MaxNodes has a say after each transition
	delayed []bool // by site: the applications whose argument a Route leaves alone

	partner Partner // nil unless passes take turns with this machine
	garbage int64   // how many of nodes are known to be dead
}

// pollEvery is about a millisecond of transitions, or of nodes copied.
const pollEvery = 1 << 17

// across turns one port of an Ax or a Cut into the other.
const across = graph.Out ^ graph.Other

// entered is the word of a C that says whether it is in the history. Only
// through the state of get and set can the token come to it a second time.
const entered = graph.Right

// New puts the token on the result edge of a copy of an initial graph.
func New(g *graph.Graph, c Config) (*Machine, error) {
	m := &Machine{State: State{Graph: *g}, config: c, roots: []graph.Addr{graph.Result}, integers: len(g.Origins) > 1}
	if err := m.grow(len(g.Words), 0); err != nil {
		return nil, err
	}
	m.made(len(g.Words)/graph.NodeWords - 1) // the Root is not the paper's
	if m.steered = c.Route != ByNeed || c.MaxNodes != 0; c.Route != ByNeed {
		m.delayed = Delayed(g)
	}
	m.start()
	return m, nil
}

// Result returns the port at which the result edge ends.
func (m *Machine) Result() graph.Addr { return m.roots[len(m.roots)-1] }

// Roots returns the result edges of all the values that read-back holds. The last is Result.
func (m *Machine) Roots() []graph.Addr { return m.roots }

// Nodes returns the present size of the graph, as Stats.PeakNodes measures it.
func (m *Machine) Nodes() int64 { return m.nodes }

func (m *Machine) start() {
	m.Token, m.rule = m.Graph.Words[m.Result()], noRule
	m.History, m.Stack = m.History[:0], m.Stack[:0]
}

// Next returns the transition that comes next, or Stop.
func (m *Machine) Next() Transition {
	t := m.next()
	if m.config.MaxNodes != 0 && t != Stop && !m.fits(m.growth(t)) {
		return Switch
	}
	return t
}

func (m *Machine) next() Transition {
	if m.rule != noRule {
		return m.rule
	}
	switch k := m.Graph.Kind(m.Token); {
	case k == graph.Atom, k == graph.Stuck, k == graph.Number, m.blocked(k):
		return Stop
	default:
		return Transition(k)
	}
}

// blocked reports whether the token is going up into a ⅋ or ⊗ with no side to take.
func (m *Machine) blocked(k graph.Kind) bool {
	return len(m.Stack) == 0 && (k == graph.Par || k == graph.Tensor) && offset(m.Token) == graph.Out
}

// Step makes one transition and returns it, or returns Stop. Steps are the
// caller's to limit and to trace.
func (m *Machine) Step() (t Transition, err error) {
	if t = m.Next(); m.steered {
		_, err = m.steer(1)
	} else {
		_, err = m.advance(1)
	}
	return t, err
}

// Run makes transitions until the machine stops.
func (m *Machine) Run() (err error) {
	for t := m.next(); t != Stop; t = m.next() {
		if m.fuel <= 0 {
			if err := m.poll(); err != nil {
				return err
			}
			if m.mayLoop() {
				if err := m.lookForLoop(); err != nil {
					return err
				}
				continue
			}
		}
		allowed := uint64(m.fuel)
		if limit := m.config.MaxSteps; limit != 0 {
			steps := m.counts.Steps()
			if steps >= limit {
				return m.config.CheckSteps(steps)
			}
			allowed = min(allowed, limit-steps)
		}
		if m.config.Trace != nil {
			allowed = 1
		}
		var work int
		if m.steered {
			work, err = m.steer(int(allowed))
		} else {
			work, err = m.advance(int(allowed))
		}
		if err != nil {
			return err
		}
		m.fuel -= work
		if m.config.Trace != nil {
			m.config.Trace(t)
		}
	}
	return nil
}

func (m *Machine) poll() error {
	m.fuel = pollEvery
	if m.config.Host == nil {
		return nil
	}
	return m.config.Host.Poll()
}

// advance is the rewrites-first loop. It makes at most limit transitions, and
// fewer if it stops or copies much. It returns the work done.
func (m *Machine) advance(limit int) (work int, err error) {
	for ; work < limit; work++ {
		t := m.rule
		if t == noRule {
			t = Transition(m.Graph.Kind(m.Token))
		}
		switch t {
		case Ax:
			m.pass(m.Token ^ across)
		case Cut:
			m.pass(m.Token ^ across)
			m.matchCut()
		case Contraction:
			entered := &m.Graph.Words[graph.Node(m.Token)+entered]
			if *entered != 0 {
				return work, gear.ErrLoop
			}
			*entered = 1
			fallthrough
		case Dereliction:
			m.pass(graph.Node(m.Token) + graph.Out)
		case Bang:
			m.pass(graph.Node(m.Token) + graph.In)
			m.matchBang()
		case Tensor, Par:
			if side := offset(m.Token); side != graph.Out {
				m.Stack = append(m.Stack, side)
				m.pass(graph.Node(m.Token) + graph.Out)
				break
			}
			if len(m.Stack) == 0 {
				return work, nil
			}
			m.pass(graph.Node(m.Token) + graph.Addr(m.popSide()))
			m.matchPar()
		case R1:
			m.dropAxiom()
		case R2, R3:
			m.beta()
		case R4:
			m.openBox()
		case R5:
			m.returnBox()
		case R6:
			size := int(m.Graph.Words[graph.Node(m.entry(0))+graph.Size])
			if err := m.reserve(size + graph.NodeWords); err != nil {
				return work, err
			}
			m.copyBox()
			work += size / graph.NodeWords
		case R7:
			m.moveBox()
		case Op:
			m.pass(graph.Node(m.Token) + graph.Left)
			m.matchOp()
		case Turn:
			m.turn()
		case Delta:
			if err := m.delta(); err != nil {
				return work, err
			}
		case Effect:
			if err := m.effect(); err != nil {
				return work, err
			}
			limit = work // reading its operand back may have used up the steps
		case Stuck:
			if m.Graph.Kind(m.Token) == graph.Number {
				return work, m.Graph.Origin(m.Token).Called(m.Graph.Number(m.Token))
			}
			if err := m.reserve(stuckNodes * graph.NodeWords); err != nil {
				return work, err
			}
			m.stick()
		case Input:
			if err := m.read(); err != nil {
				return work, err
			}
		default:
			return work, nil
		}
		m.counts.of[t]++
	}
	return work, nil
}

// steer is advance for the other strategies, which call-by-need must not pay for.
func (m *Machine) steer(limit int) (work int, err error) {
	for work < limit {
		t, done := m.Next(), 1
		switch t {
		case Stop:
			return work, nil
		case Switch:
			return work, &Full{Asked: true}
		case Arg:
			m.visitArgument()
		case Call:
			m.leaveArgument()
		default:
			if done, err = m.advance(1); err != nil {
				return work, err
			}
		}
		if work += done; m.config.Route != ByNeed {
			m.reroute(t)
		}
		// Reading an operand back may have used up the steps, and fits the fuel.
		if t == Effect || m.fuel <= 0 {
			break
		}
	}
	return work, nil
}

// pass takes the token through a node and out by the given port.
func (m *Machine) pass(exit graph.Addr) {
	m.History = append(m.History, m.Token)
	m.Token = m.Graph.Words[exit]
}

func (m *Machine) popSide() uint8 {
	side := m.Stack[len(m.Stack)-1]
	m.Stack = m.Stack[:len(m.Stack)-1]
	return side
}

// offset tells which of its node's ports a port is.
func offset(port graph.Addr) uint8 { return uint8(port % graph.NodeWords) }
