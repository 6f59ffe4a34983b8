// Package strategy runs the exact gear under any evaluation strategy, behind one type.
// Call-by-need and call-by-value use the rewriting machine of package exact, and call-by-name
// uses package passes. Mixed lets the two take turns, as a policy says at each redex. Hybrid
// starts with the first, and changes to the second for good when the graph grows too large.
//
// A machine can be run to its end, or stepped:
//
//	m, err := strategy.New(g, strategy.Config{Strategy: strategy.Name})
//	for err == nil && m.Next() != exact.Stop {
//		draw(m.State())
//		_, err = m.Step()
//	}
//
// Step and Run go as far as the weak head normal form, which WeakHead returns. Gear evaluates
// further, for reading the full normal form.
//
// Each strategy adds transitions to those of call-by-need. Call-by-value has Arg and Call,
// which turn the token to an argument and back. Call-by-name has Door, for a ? node. Hybrid
// makes one Switch, after which it runs by name and may also make Spine. Mixed has Door and
// Spine too.
package strategy

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/passes"
)

// A Strategy is a way to interleave passes with rewrites, as --strategy spells it.
type Strategy string

const (
	Need    Strategy = "need"     // rewrites-first
	Name    Strategy = "name"     // passes-only
	Value   Strategy = "value"    // rewrites-first: the function, the argument, the call
	ValueRL Strategy = "value-rl" // rewrites-first: the argument, the function, the call
	Hybrid  Strategy = "hybrid"   // Need while the live graph fits in MaxNodes, then Name
	Mixed   Strategy = "mixed"    // Need, but it passes the redexes that Config declines
)

// All returns every strategy.
func All() []Strategy { return []Strategy{Need, Name, Value, ValueRL, Hybrid, Mixed} }

// Passes reports whether the strategy may cross a redex without rewriting it.
func (s Strategy) Passes() bool { return s == Name || s == Hybrid || s == Mixed }

// Parse returns the strategy of a name.
func Parse(name string) (Strategy, error) {
	var names []string
	for _, s := range All() {
		if names = append(names, string(s)); string(s) == name {
			return s, nil
		}
	}
	last := len(names) - 1
	return "", errors.New("want " + strings.Join(names[:last], ", ") + " or " + names[last])
}

// DefaultMaxNodes is the size of graph at which Hybrid switches, unless Config.MaxNodes is
// set.
const DefaultMaxNodes = 1_000_000

// Config says how a machine runs. The zero value is call-by-need with no limit.
type Config struct {
	Strategy  Strategy
	MaxNodes  int64          // of the live graph, under Hybrid and Mixed
	Arguments []ground.Value // what the program is applied to

	// Mixed declines a redex if MaxNodes or any of these is set and says so.
	Pass    []string // the definitions whose λs it passes
	MaxCopy int64    // the nodes of the largest box that it copies
	Policy  Policy   // is asked about the redexes that the others allow

	// PassUnused lets Pass name definitions that the program does not use. Otherwise that is an error.
	PassUnused bool

	// These are as in exact.Config.
	Host      gear.Host
	MaxSteps  uint64
	MaxMemory int64
	Collector exact.Collector
	Trace     func(exact.Transition)
}

// A Machine is a DGoIM under some strategy.
type Machine struct {
	strategy  Strategy
	config    exact.Config
	rewriting *exact.Machine
	passing   *passes.Machine // nil if rewriting does the whole run
}

// New puts the token on the result edge of a copy of an initial graph.
func New(g *graph.Graph, c Config) (m *Machine, err error) {
	m = &Machine{config: exact.Config{Host: c.Host, MaxSteps: c.MaxSteps, MaxMemory: c.MaxMemory, Collector: c.Collector, Trace: c.Trace}}
	m.strategy = c.Strategy
	switch c.Strategy {
	case "", Need, Name, Mixed:
	case Value:
		m.config.Route = exact.LeftToRight
	case ValueRL:
		m.config.Route = exact.RightToLeft
	case Hybrid:
		if m.config.MaxNodes = c.MaxNodes; c.MaxNodes <= 0 {
			m.config.MaxNodes = DefaultMaxNodes
		}
	default:
		return nil, fmt.Errorf("there is no strategy %q", c.Strategy)
	}
	if m.rewriting, err = exact.New(g, m.config); err != nil {
		return nil, err
	}
	for _, arg := range c.Arguments {
		if err := m.rewriting.Gear().Apply(arg); err != nil {
			return nil, err
		}
	}
	switch {
	case c.Strategy == Name:
		m.passing, err = passes.After(m.rewriting, m.config)
	case c.Strategy == Hybrid:
		m.passing = passes.Mix(m.rewriting, m.config, nil)
	case c.Strategy == Mixed && (c.MaxNodes > 0 || c.MaxCopy > 0 || len(c.Pass) > 0 || c.Policy != nil):
		if !c.PassUnused {
			err = CheckPass(g, c.Pass)
		}
		m.passing = passes.Mix(m.rewriting, m.config, newJudge(m.rewriting, c).rewrites)
	}
	return m, err
}

// Next returns the transition that comes next, or exact.Stop.
func (m *Machine) Next() exact.Transition {
	if m.passing != nil {
		return m.passing.Next()
	}
	return m.rewriting.Next()
}

// Step makes one transition and returns it, or returns exact.Stop. It does not check MaxSteps
// or call Trace; Run does.
func (m *Machine) Step() (exact.Transition, error) {
	if m.passing != nil {
		t, err := m.passing.Step()
		return t, m.explain(err)
	}
	return m.rewriting.Step()
}

// Run makes transitions until the machine stops.
func (m *Machine) Run() error {
	if m.passing != nil {
		return m.explain(m.passing.Run())
	}
	return m.rewriting.Run()
}

// rewrites reports whether it is the rewriting machine's turn.
func (m *Machine) rewrites() bool { return m.passing == nil || m.passing.Settling() }

// WeakHead returns the answer of a machine that has stopped: a graph, and the
// port that the answer is above.
func (m *Machine) WeakHead() (*graph.Graph, graph.Addr, error) {
	if m.rewrites() {
		return &m.rewriting.Graph, m.rewriting.Result(), nil
	}
	g, err := m.passing.WeakHead()
	return g, graph.Result, m.explain(err)
}

// Stats returns the costs so far.
func (m *Machine) Stats() *exact.Stats { return m.rewriting.Stats() }
