package fused

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Machine runs a Program. The values that read-back works on lie at the bottom of its stack.
type Machine struct {
	h      *Arena
	hp, sp uint32
	node   uint32    // the current record, while the collector or the host runs
	state  uint32    // what was last set, or 0
	held   [2]uint32 // by Stream and Compare, or 0

	program  *Program
	origins  []ground.Origin // decoded when the first is needed
	deferred []error         // of the failures

	firstData, dataBlocks uint32 // the codes that are interpreted
	instruction           View   // while the interpreter calls a function

	identified []uint32 // by their ids
	ids        map[uint32]int
	settled    int // how many of them are old

	calculation  Calculation
	timesTooLong int // doublings of the fuel of a Native that is early

	// Builtins are the functions that PushBuiltin can name.
	Builtins   []Builtin
	performing uint32 // the origin of the latest effect, as a header, for the integers that the host pushes

	// Watcher, if not nil, follows the run. It may set Stepping at any of its calls.
	Watcher  Watcher
	Stepping bool

	host  gear.Host
	bytes bool                                    // the input is read as bytes
	ahead interface{ ReadAhead(most int) []byte } // the host, if nothing else reads its input
	heap
}

// Limits bounds a machine's memory.
type Limits struct {
	MaxMemory int64 // in bytes; 0 for no bound but the arena's
	// Nursery, if not 0, fixes the words allocated between two collections.
	// A tiny one finds mistakes.
	Nursery uint32
}

// Start has the form that package launch wants.
func (p *Program) Start(host gear.Host, maxMemory int64) (gear.Gear, error) {
	return New(p, host, Limits{MaxMemory: maxMemory, Nursery: testNursery()})
}

// New returns a machine whose stack holds the program.
func New(p *Program, host gear.Host, limits Limits) (gear.Gear, error) {
	m := &Machine{}
	if err := m.open(p, host, limits); err != nil {
		return nil, err
	}
	return m, nil
}

// Open is Start in memory that the caller has. The machine must be zero.
func (m *Machine) Open(p *Program, host gear.Host, maxMemory int64) error {
	return m.open(p, host, Limits{MaxMemory: maxMemory, Nursery: testNursery()})
}

func (m *Machine) open(p *Program, host gear.Host, limits Limits) error {
	m.program, m.host = p, host
	statics := FirstStatic + uint32(len(p.Statics)/4)
	m.heap.open(statics, limits)
	if err := m.reserve(statics); err != nil {
		return err
	}
	m.load(p)
	if m.words[StaticTrue] != True {
		m.layOutBytes()
	}
	m.firstData = uint32(len(m.groups))
	m.dataBlocks = FirstCode + m.blocks[Room] - m.firstData

	m.node, m.sp, m.words[Boxed] = StaticTrue, Young, 0
	m.push(underflow)
	m.push(p.Main)
	m.openNursery()
	for i := 0; i < p.Constants; i++ {
		if err := m.pop(); err != nil {
			m.Close()
			return err
		}
		m.push(m.make(application, m.node, m.make(probe, uint32(i), 0)))
	}
	return nil
}

// Close implements gear.Gear.
func (m *Machine) Close() {
	m.retireSpace()
	m.h = nil
}

func (m *Machine) push(word uint32) {
	m.sp--
	m.h.At(m.sp)[0] = word
}

// make allocates a record of the smallest size.
func (m *Machine) make(header, a, b uint32) uint32 {
	record := m.hp
	r := m.h.At(record)
	r[0], r[1], r[2] = header, a, b
	m.hp += MinRecord
	return record
}

// room makes sure of Room free words. It may move m.node.
func (m *Machine) room() error {
	if m.hp+Room <= m.sp {
		return nil
	}
	return m.collect()
}
