package govalue

import (
	"math/bits"
	"reflect"

	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// This file has all that depends on the prelude's maps. A map is nil, or a node of an AVL tree:
//
//	\node _. node height left key value right
//
// Only compiled code can make that λ, so a node that comes from Go is a builtin that behaves
// the same, applied to the five fields.
//
// Where an absent key would be, such as that of a nil pointer, the tree has a gap. That is another
// builtin, which behaves as nil. Its fields are the key, a thunk that fails with the reason, and
// the next gap or nil.

// NodeFields counts the fields of a node.
const NodeFields = 5

const gapFields = 3

// node takes the fields of a node and two more arguments, and applies the first of those to the fields.
func node(_ *fused.Machine, a []uint32) []uint32 {
	return append(a[:0], a[NodeFields], a[0], a[1], a[2], a[3], a[4])
}

// last gives its last argument.
func last(_ *fused.Machine, a []uint32) []uint32 { return a[len(a)-1:] }

// An entry is a field of a struct or an entry of a Go map, on its way into the program.
type entry struct {
	key    string
	value  reflect.Value
	layout *layout
	step
}

const entryBytes = 80

// pushMap pushes a balanced map of c.entries from first on, which are sorted by key, and drops them.
func (c *converter) pushMap(first int) error {
	t, nodes := tree{c, first, len(c.entries)}, 0
	for i := first; i < t.end; i++ {
		if c.entries[i].absence == present {
			nodes++
		}
	}
	err := t.push(nodes)
	c.dropEntries(first)
	return err
}

func (c *converter) dropEntries(first int) {
	clear(c.entries[first:])
	c.entries = c.entries[:first]
}

// A tree is a map that is being built, from left to right.
type tree struct {
	*converter
	next, end int // in entries
}

// push pushes a subtree of so many nodes.
func (t *tree) push(nodes int) error {
	if nodes == 0 {
		return t.pushGaps()
	}
	if err := t.machine.PushBuiltin(nodeBuiltin); err != nil {
		return err
	} else if err := t.machine.PushInt(int64(bits.Len(uint(nodes)))); err != nil {
		return err
	} else if err := t.push(nodes / 2); err != nil {
		return err
	}
	e := &t.entries[t.next]
	t.next++
	if err := t.machine.PushText(e.key); err != nil {
		return err
	} else if err := t.converter.push(e.value, e.layout, e.step); err != nil {
		return err
	} else if err := t.push(nodes - nodes/2 - 1); err != nil {
		return err
	}
	return t.machine.Construct(fused.PartialOf(NodeFields))
}

// pushGaps pushes an empty subtree, which has a gap for each absent key before the next node.
func (t *tree) pushGaps() error {
	gaps := 0
	for ; t.next < t.end && t.entries[t.next].absence != present; t.next++ {
		e := &t.entries[t.next]
		if err := t.machine.PushBuiltin(gapBuiltin); err != nil {
			return err
		} else if err := t.machine.PushText(e.key); err != nil {
			return err
		} else if err := t.pushPart(e.value, e.layout, e.step); err != nil {
			return err
		}
		gaps++
	}
	err := t.pushEmpty()
	for ; gaps > 0 && err == nil; gaps-- {
		err = t.machine.Construct(fused.PartialOf(gapFields))
	}
	return err
}

// eachEntry pops a map. It calls entry with each key, and with the value on top of the stack
// for it to pop. The subtrees that wait are on that stack too, so depth is no limit.
func (r reader) eachEntry(entry func(key string) error) error {
	for waiting := 0; ; waiting-- {
		for {
			isNode, err := r.Optional(NodeFields, "map")
			if err != nil {
				return err
			} else if !isNode {
				break
			} else if err := r.Take(itemBytes, 0); err != nil {
				return err
			}
			r.machine.Drop() // the height, which leaves the left subtree on top
			waiting++
		}
		if waiting == 0 {
			return nil
		}
		key, err := r.Part(ground.Text)
		if readback.IsMismatch(err) {
			return faultf("a key of the map is not text: %v", err)
		} else if err != nil {
			return err
		} else if err := entry(key.Text); err != nil {
			return err
		}
	}
}

// search takes a key, a map and a default. If the map comes from Go and has the key, or a gap for
// it, it gives the key's value. If not, or if it cannot tell without evaluating something, it gives
// the default.
func search(m *fused.Machine, args []uint32) []uint32 {
	r := m.Record(args[1])
	if id, host, ok := m.Delayed(r); ok {
		if value, ok := host.(*call).peek(id, args[0]); ok {
			args[2] = value
		}
		return args[2:]
	}
	for r[0] == fused.PartialOf(NodeFields) && m.IsBuiltin(r[1], nodeBuiltin) {
		left, key, value, right := r[3], r[4], r[5], r[6]
		switch order, known := compareText(m, args[0], key); {
		case !known:
			return args[2:]
		case order < 0:
			r = m.Record(left)
		case order > 0:
			r = m.Record(right)
		default:
			return append(args[:0], value)
		}
	}
	for ; r[0] == fused.PartialOf(gapFields) && m.IsBuiltin(r[1], gapBuiltin); r = m.Record(r[4]) {
		if order, known := compareText(m, args[0], r[2]); known && order == 0 {
			return append(args[:0], r[3])
		}
	}
	return args[2:]
}
