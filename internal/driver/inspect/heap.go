package inspect

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// The heap is an array of words, with a two-space copying collector. An object starts with a
// header, which holds its kind and an index, and then the stack of definitions that made it.
type kind uint8

// Beside each kind are its index, and the words that follow its stack.
const (
	indirect kind = iota // an evaluated thunk; its value is in place of its stack
	thunk                // code; captured variables
	hole                 // code. It is a thunk that is being evaluated
	input                // the part of the input that is not yet read
	failed               // the kind of the object failure

	function    // code; captured variables
	constructor // code; captured variables
	partial     // number of arguments; the call that made it, a function, its arguments
	integer     // origin; the low half, the high half
	large       // origin; the number of limbs, two words for each
	probe       // none; its number
	stuck       // none; a probe or another stuck application, an argument
	link        // code; a far variable, two earlier links. See far.go

	moved // in the old space during a collection; its new address is in place of its stack
)

const kindBits = 4

func header(k kind, index uint32) uint32 { return index<<kindBits | uint32(k) }

func (m *Machine) kind(v uint32) kind        { return kind(m.heap[v] % (1 << kindBits)) }
func (m *Machine) index(v uint32) uint32     { return m.heap[v] >> kindBits }
func (m *Machine) code(v uint32) *code       { return m.codes[m.index(v)] }
func (m *Machine) maker(v uint32) stackID    { return stackID(m.heap[v+1]) }
func (m *Machine) isStatic(v uint32) bool    { return int(v) < len(m.statics) }
func (m *Machine) isEvaluated(v uint32) bool { return m.kind(v) >= function }

// Every heap starts with these objects.
const (
	failure     = 0 // what a step returns after it has set Machine.err
	staticTrue  = 2
	staticFalse = 4
	bitLists    = 6 // every list of one to eight bits, so that reading a byte allocates only its cell

	pairWords    = 4
	bitListWords = (1<<9 - 2) * pairWords
)

func firstStatics(pair *code) []uint32 {
	words := []uint32{header(failed, 0), 0, 0, 0, 0, 0} // link fills in the booleans
	for length := uint32(1); length <= 8; length++ {
		for bits := range uint32(1) << length {
			words = append(words, header(constructor, pair.index), 0, bit(bits>>(length-1)), bitList(length-1, bits%(1<<(length-1))))
		}
	}
	return words
}

func bit(b uint32) uint32 { return staticTrue + b%2*(staticFalse-staticTrue) }

func bitList(length, bits uint32) uint32 {
	if length == 0 {
		return staticFalse
	}
	return bitLists + (1<<length-2+bits)*pairWords
}

func (m *Machine) resolve(v uint32) uint32 {
	for m.kind(v) == indirect {
		v = m.heap[v+1]
	}
	return v
}

func (m *Machine) field(v uint32, f field) uint32 {
	if f.offset == 0 {
		return f.static
	}
	return m.heap[v+f.offset]
}

// asByte returns the byte that v is, if it is one and is fully evaluated.
func (m *Machine) asByte(v uint32) (b byte, ok bool) {
	if v = m.resolve(v); v-bitList(8, 0) < 256*pairWords {
		return byte((v - bitList(8, 0)) / pairWords), true
	}
	for range 8 {
		if m.kind(v) != constructor || !m.code(v).isPair() {
			return 0, false
		}
		fields := m.code(v).fields
		digit := m.resolve(m.field(v, fields[0]))
		if m.kind(digit) != constructor || !m.code(digit).isBoolean() {
			return 0, false
		}
		b, v = b<<1|byte(m.code(digit).choice), m.resolve(m.field(v, fields[1]))
	}
	return b, m.kind(v) == constructor && m.code(v).isBoolean() && m.code(v).choice == 1
}

// object allocates an object with the given words.
func (m *Machine) object(header uint32, maker stackID, rest ...uint32) uint32 {
	v := m.hp
	m.hp += 2 + uint32(len(rest))
	words := m.heap[v:m.hp]
	words[0], words[1] = header, uint32(maker)
	for i, word := range rest {
		words[2+i] = word
	}
	return v
}

// allocate makes an object of a code, from the registers.
func (m *Machine) allocate(c *code) uint32 {
	v, regs := m.hp, m.regs
	m.hp += 2 + uint32(len(c.captures))
	words := m.heap[v:m.hp]
	words[0], words[1] = c.header(), uint32(m.at)
	for i, reg := range c.captures {
		words[2+i] = regs[reg]
	}
	return v
}

// layout returns the size of an object. Its words from the offset first on are pointers.
func (m *Machine) layout(heap []uint32, v uint32) (first, size uint32) {
	switch index := heap[v] >> kindBits; kind(heap[v] % (1 << kindBits)) {
	case thunk, function, constructor, link:
		return 2, 2 + uint32(len(m.codes[index].captures))
	case partial:
		return 3, 4 + index
	case stuck:
		return 2, 4
	case integer:
		return 4, 4
	case large:
		return 3 + 2*heap[v+2], 3 + 2*heap[v+2]
	case probe:
		return 3, 3
	}
	return 2, 2
}

func (m *Machine) size(v uint32) uint32 {
	_, size := m.layout(m.heap, v)
	return size
}

// roots visits each pointer from outside the heap, with the stack that keeps it.
func (m *Machine) roots(visit func(root *uint32, keeper stackID)) {
	next := 0
	argsUpTo := func(end int, keeper stackID) {
		for ; next < end; next++ {
			visit(&m.args[next], keeper)
		}
	}
	for i := range m.frames {
		if i > 0 {
			argsUpTo(int(m.frames[i].base), m.frames[i-1].at)
		}
		visit(&m.frames[i].value, m.frames[i].at)
	}
	if len(m.frames) > 0 {
		argsUpTo(m.base, m.frames[len(m.frames)-1].at)
	}
	argsUpTo(len(m.args), m.at)
	for i := range m.values {
		visit(&m.values[i], 0)
	}
	visit(&m.state, 0)
}

// stackBytes is the memory that the machine holds beside its heap.
func (m *Machine) stackBytes() int64 {
	const growing = 3 // a slice is copied when it grows, and Go frees the old ones late
	return growing * int64(4*(len(m.args)+len(m.values))+frameBytes*len(m.frames))
}

// collect copies the live objects to the other space, and leaves room for so many more words.
func (m *Machine) collect(wanted int) error {
	m.meter.beforeCollection(m)
	if len(m.spare) < len(m.heap) {
		m.spare = nil // so that Go can free it first
		m.spare = make([]uint32, len(m.heap))
		copy(m.spare, m.statics)
	}
	c := collector{Machine: m, to: m.spare, free: uint32(len(m.statics))}
	if !m.trial.active { // in a trial, a thunk that is being evaluated looks like any other
		c.selections = int(m.hp)
	}
	m.roots(func(root *uint32, _ stackID) { *root = c.move(*root) })
	for v := uint32(len(m.statics)); v < c.free; {
		first, size := m.layout(c.to, v)
		for p := v + first; p < v+size; p++ {
			c.to[p] = c.move(c.to[p])
		}
		v += size
	}
	m.heap, m.spare, m.hp = m.spare, m.heap, c.free
	m.clues.recent = recent{}
	m.meter.afterCollection(m)
	return m.resize(wanted)
}

// resize sets when the next collection is due, and makes the heap large enough for that.
func (m *Machine) resize(wanted int) error {
	// The heap starts small, so that the profile of a short run sees its live data too.
	const least, usual = 1 << 10, 1 << 17 // words
	used, stack := int64(m.hp)+int64(wanted), m.stackBytes()
	most := (m.maxMemory-stack)/8 - int64(m.slack)
	if used+used/8 > most {
		return gear.ErrMemory
	}
	end := min(used+max(3*used+stack/4, least, min(int64(m.end), usual)), most)
	if size := int(end) + int(m.slack); size > len(m.heap) {
		size = min(size+size/4, int(most)+int(m.slack))
		m.spare = nil
		m.heap = slices.Grow(m.heap[:m.hp:m.hp], size-int(m.hp))[:size]
	}
	m.end = uint32(end)
	m.pauseAt = m.meter.nextSample(m)
	return nil
}

// A collector is the state of one collection. The machine's heap is still the old space.
type collector struct {
	*Machine
	to         []uint32
	free       uint32
	selections int // how many more it may do, since they could form a cycle
}

// move returns the new address of an object. It replaces a thunk that only selects a field of
// an evaluated pair by that field, so that the second half of a lazy pair does not keep the first.
func (c *collector) move(v uint32) uint32 {
	for !c.isStatic(v) {
		switch c.kind(v) {
		case moved:
			return c.heap[v+1]
		case indirect:
			v = c.heap[v+1]
			continue
		case thunk:
			if field, ok := c.selected(v); ok {
				v = field
				continue
			}
		}
		_, size := c.layout(c.heap, v)
		to := c.free
		c.free += uint32(copy(c.to[to:], c.heap[v:v+size]))
		c.heap[v], c.heap[v+1] = header(moved, 0), to
		return to
	}
	return v
}

func (c *collector) selected(v uint32) (field uint32, ok bool) {
	selects := c.code(v).selects
	if selects == 0 || c.selections == 0 {
		return 0, false
	}
	pair := c.resolve(c.heap[v+2])
	h := c.heap[pair]
	if c.kind(pair) == moved { // its fields are still here
		h = c.to[c.heap[pair+1]]
	}
	if kind(h%(1<<kindBits)) != constructor || !c.codes[h>>kindBits].isPair() {
		return 0, false
	}
	c.selections--
	return c.field(pair, c.codes[h>>kindBits].fields[selects-1]), true
}
