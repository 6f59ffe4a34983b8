// Package inspect is the evaluator behind --explain and --profile. It is a third
// implementation of gear.Gear, which runs by need and knows where each value came from.
//
// The fused gear cannot know that, because its optimiser inlines definitions away. This
// machine interprets the term as it was written, with closures, thunks and a stack. Each heap
// object also records the stack of definitions that made it, like a cost-centre stack in
// GHC. An explanation prints those stacks, and a profile adds up time and memory by them.
//
// A program should run in as little space here as in the fused gear, or the profile would show
// leaks that are not there. So closures are flat, thunks are black-holed, update frames are
// merged, cheap arithmetic is done at once, accumulators are evaluated early, and the collector
// selects the fields of pairs.
//
// To read it, start with code.go and heap.go for the data, then run.go and stacks.go.
package inspect

import (
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Machine runs one program. Explain and Profile can still be called after Close.
type Machine struct {
	*program
	stacks
	host      gear.Host
	maxMemory int64

	heap, spare []uint32 // the two semispaces, which both start with the static objects
	hp          uint32   // the next free word
	end         uint32   // a collection is due when hp passes this
	pauseAt     uint32   // end, or sooner to take a sample of allocation
	fuel        int      // steps until the next pause
	ticks       uint64   // how often the fuel has run out

	// The registers hold the variables of the code in hand, by binder. Nothing in them is
	// live at a call, apart from static objects, so the collector ignores them.
	regs    []uint32
	args    []uint32 // arguments, with the first on top, and the variables that frames have saved
	base    int      // where the innermost frame's arguments start
	frames  []frame
	values  []uint32          // the stack of gear.Gear
	scratch [maxParams]uint32 // for a direct call's arguments
	state   uint32            // of get and set, or 0

	at   stackID // the definitions that are running
	site *expr   // the latest call or operation

	bytes bool  // the input is bytes, and not bits
	err   error // why a step returned the object failure
	trial trial
	clues clues
	meter *meter // nil unless there is to be a profile
}

// Options say what a machine is for.
type Options struct {
	Floated  bool // full laziness has rearranged the term
	Profiled bool

	// Suspected is for RunTest. It reports whether the definitions of a file are under test.
	Suspected func(file string) bool
}

// New compiles a parsed source.
func New(b *budget.Budget, source *frontend.Source, o Options) (*Machine, error) {
	p, err := compile(b, source, o)
	if err != nil {
		return nil, err
	}
	m := &Machine{program: p, stacks: newStacks(b.Heap()), site: p.root.body}
	if o.Profiled {
		m.meter = newMeter()
	}
	return m, nil
}

// Start is a launch.Program's Fused.
func (m *Machine) Start(host gear.Host, maxMemory int64) (gear.Gear, error) {
	const addressable = 8 << 30 // bytes
	m.host, m.maxMemory, m.regs = host, min(maxMemory, addressable), make([]uint32, m.registers)
	for reg, c := range m.fixed {
		m.regs[reg] = c.static
	}
	m.heap, m.hp = m.statics, uint32(len(m.statics))
	m.meter.start(m)
	if err := m.resize(0); err != nil {
		return nil, err
	}
	m.values = append(m.values, m.allocate(m.root))
	return m, nil
}

// Started reports whether Start was called. Without that there is nothing to explain or profile.
func (m *Machine) Started() bool { return m.host != nil }

// Origins lets the caller set the size of integers before the run.
func (m *Machine) Origins() []ground.Origin { return m.origins }

func (m *Machine) pop() uint32 {
	v := m.values[len(m.values)-1]
	m.Drop()
	return v
}

// Drop implements gear.Gear.
func (m *Machine) Drop() { m.values = m.values[:len(m.values)-1] }

// Close implements gear.Gear.
func (m *Machine) Close() {
	if m.meter != nil && m.heap != nil {
		m.collect(0) // the heap may be at its peak now
	}
	m.heap, m.spare, m.args, m.frames, m.values = nil, nil, nil, nil, nil
}

// Feed implements gear.Gear.
func (m *Machine) Feed(bytes bool) error {
	m.bytes = bytes
	m.applyTop(m.object(header(input, 0), 0))
	return nil
}

// Apply implements gear.Gear.
func (m *Machine) Apply(arg ground.Value) error {
	v := m.build(arg, 0)
	if v == failure {
		return m.err
	}
	m.applyTop(v)
	return nil
}

func (m *Machine) applyTop(arg uint32) {
	m.values = append(m.values, m.object(m.application.header(), 0, m.pop(), arg))
}

// Ask implements gear.Gear.
func (m *Machine) Ask(first uint32, n int) (a gear.Answer, err error) {
	m.push(stop, m.site, 0)
	v, err := m.run(m.pop())
	if err != nil {
		return a, err
	}
	// A list is asked about with one probe and then another, and is the subject of both questions.
	if !m.clues.continued || n == 0 {
		m.clues.subject = m.sight(v)
	}
	if k := m.kind(v); n > 0 && k != integer && k != large {
		subject := m.clues.subject
		m.push(stop, m.site, 0)
		for i := n - 1; i >= 0; i-- {
			m.args = append(m.args, m.object(header(probe, 0), 0, first+uint32(i)))
		}
		if v, err = m.run(v); err != nil {
			return a, err
		}
		m.clues.subject = subject // an effect may have asked about other values
	}
	for ; m.kind(v) == stuck; a.Args++ {
		m.values, v = append(m.values, m.heap[v+3]), m.heap[v+2]
	}
	switch m.kind(v) {
	case probe:
		a.Probe = m.heap[v+2]
	case integer, large:
		const perWord = 100 // bytes that math/big takes to work out the digits
		if int64(m.size(v))*perWord > m.maxMemory {
			return a, gear.ErrMemory
		}
		a, err = gear.IntegerAnswer(m.number(v), m.host)
	default:
		m.values, a.Function = append(m.values, v), true
	}
	m.clues.continued = a.Function && n > 0
	return a, err
}

// Running implements gear.Locator.
func (m *Machine) Running(visit func(pos uint32) bool) {
	for _, place := range m.chain(m.at, m.site) {
		if !visit(place.pos) {
			return
		}
	}
}
