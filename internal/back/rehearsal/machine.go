package rehearsal

import (
	"math/rand/v2"
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file is the fused gear at its plainest, on Go's heap. It gives up at anything unusual.

// A record is a closure, a thunk, a frame or one of the kinds below.
type record struct {
	block  block.ID
	fields []*record
	value  *record // of a thunk that has been evaluated
	number int64   // of an integer, or the operation of a primitive
	born   int     // the run of a block that made a thunk
}

const (
	partial  block.ID = -2 - iota // a function, then three arguments or more of those that it takes
	probe                         // what the result is applied to, in order to read it
	update                        // a frame: the thunk that waits
	unshared                      // likewise, for one that lowering will enter without making it
	busy                          // a thunk that is being evaluated
	fixed                         // the thunk of f in Y f
)

// An entry of the stack is an argument or a frame.
type entry struct {
	*record
	isFrame bool
}

type machine struct {
	p       *block.Program
	trace   *Trace
	statics []record
	stack   []entry
	unread  []*record // the parts of the result that are still to be evaluated

	random     rand.PCG
	fuel, runs int
	updates    uint8
	slots      []*record
}

func (m *machine) note(id block.ID) {
	m.trace.events, m.updates = append(m.trace.events, event{block: id, updates: m.updates}), 0
}

func (m *machine) push(args ...*record) {
	for _, arg := range slices.Backward(args) {
		m.stack = append(m.stack, entry{record: arg})
	}
}

// take pops up to n arguments.
func (m *machine) take(list []*record, n int) []*record {
	for top := len(m.stack) - 1; n > 0 && top >= 0 && !m.stack[top].isFrame; top, n = top-1, n-1 {
		list, m.stack = append(list, m.stack[top].record), m.stack[:top]
	}
	return list
}

// evaluate enters a record, and returns the value that empties the stack, or nil.
func (m *machine) evaluate(r *record) *record {
	for ; r != nil && m.fuel > 0; m.fuel-- {
		top := len(m.stack) - 1
		switch {
		case r.value != nil:
			r = r.value
		case r.block == fixed || r.block >= 0 && m.p.Blocks[r.block].Kind == block.Thunk:
			r = m.force(r)
		case r.block == busy:
			return nil
		case top < 0:
			return r
		case !m.stack[top].isFrame:
			r = m.apply(r)
		default:
			frame := m.stack[top].record
			if m.stack = m.stack[:top]; frame.block >= 0 {
				r = m.run(frame.block, append(append(m.slots[:0], r), frame.fields...))
			} else if frame.value.value = r; frame.block == update {
				m.updates = min(m.updates+1, 100)
			}
		}
	}
	return nil
}

func (m *machine) force(thunk *record) *record {
	id, fields, frame := thunk.block, thunk.fields, &record{block: update, value: thunk}
	if thunk.born == m.runs {
		frame.block = unshared
	}
	thunk.block, thunk.fields, m.stack = busy, nil, append(m.stack, entry{frame, true})
	if id == fixed {
		m.note(Other)
		m.push(thunk)
		return fields[0]
	}
	return m.run(id, append(append(m.slots[:0], thunk), fields...))
}

func (m *machine) apply(f *record) *record {
	switch f.block {
	case probe:
		m.note(Other)
		first := len(m.unread)
		m.unread = m.take(m.unread, len(m.stack))
		slices.Reverse(m.unread[first:])
		return f
	case partial:
		m.note(Other)
		m.push(f.fields[1:]...)
		return f.fields[0]
	case block.Integer:
		return nil
	case block.Primitive:
		return m.primitive(ground.Op(f.number))
	}
	b := &m.p.Blocks[f.block]
	slots := m.take(append(append(m.slots[:0], f), f.fields...), b.Params)
	if args := slots[1+b.Free:]; len(args) < b.Params {
		m.note(f.block)
		m.trace.events[len(m.trace.events)-1].short = true
		r := &record{block: partial, fields: append([]*record{f}, args...)}
		if len(args) <= 2 {
			r.block = block.Partial1 + block.ID(len(args)-1)
		}
		return r
	}
	return m.run(f.block, slots)
}

// primitive does arithmetic. An effect only gives a likely result.
func (m *machine) primitive(op ground.Op) *record {
	if op.IsOperator() {
		operands := m.take(m.slots[:0], 2)
		return m.operate(op, operands[0], operands[1])
	}
	m.note(Other)
	switch operand := m.take(nil, 1); op {
	case ground.Literal:
		return &record{block: fixed, fields: operand}
	case ground.Fail:
		return nil
	case ground.Choose:
		return &m.statics[m.fuel%2]
	case ground.ReadLine:
		return m.list(m.text(20))
	}
	return &record{block: block.Integer, number: someInteger}
}

func (m *machine) operate(op ground.Op, a, b *record) *record {
	for a.value != nil {
		a = a.value
	}
	for b.value != nil {
		b = b.value
	}
	switch n, ok := ground.Compute(op, a.number, b.number); {
	case !ok || a.block != block.Integer || b.block != block.Integer:
		return nil
	case op.Compares():
		return &m.statics[1-n]
	default:
		return &record{block: block.Integer, number: n}
	}
}

// run does a block, given its slots up to its Lets, and returns its head.
func (m *machine) run(id block.ID, slots []*record) *record {
	b := &m.p.Blocks[id]
	if m.note(id); b.Shape.Arms == 0 && id >= block.FirstOwn {
		m.runs++
	}
	find := func(o block.Operand) *record {
		if o.Place == block.Static {
			return &m.statics[o.Index]
		}
		return slots[b.Slot(o)]
	}
	fill := func(made *record, r block.Record) *record {
		made.block, made.fields, made.born = r.Block, make([]*record, len(r.Fields)), m.runs
		for i, o := range r.Fields {
			made.fields[i] = find(o)
		}
		return made
	}
	for _, let := range b.Lets {
		if let.Op != block.Make {
			return nil
		}
		slots = append(slots, new(record))
		made := fill(slots[len(slots)-1], let.Record)
		made.value = m.shortcut(made)
	}
	for _, frame := range b.Frames {
		m.stack = append(m.stack, entry{fill(new(record), frame), true})
	}
	for _, arg := range slices.Backward(b.Args) {
		m.push(find(arg))
	}
	m.fuel -= len(b.Lets) / 4 // so that the fuel also bounds the memory
	m.slots = slots
	return find(b.Head)
}

// shortcut returns what lowered code would put in place of a new record, or nil.
func (m *machine) shortcut(r *record) *record {
	b := &m.p.Blocks[r.block]
	if b.Operator != 0 {
		return m.operate(b.Operator, r.fields[0], r.fields[1])
	} else if !b.Forwards() {
		return nil
	}
	to := r.fields[b.Head.Index]
	for to.value != nil {
		to = to.value
	}
	if to.block != block.True && to.block != block.False {
		return nil
	}
	return &m.statics[b.Args[to.block].Index]
}
