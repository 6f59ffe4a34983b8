package govalue

import (
	"math/bits"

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

const nodeFields = 5

// node takes the fields of a node and two more arguments, and applies the first of those to the fields.
func node(_ *fused.Machine, a []uint32) []uint32 {
	return append(a[:0], a[nodeFields], a[0], a[1], a[2], a[3], a[4])
}

// pushMap pushes a balanced map of the entries in a range, which are sorted by key. The
// function entry pushes one's key and then its value.
func (c *Converter) pushMap(from, to int, entry func(i int) error) error {
	if from == to {
		return c.pushEmpty()
	}
	middle, height := (from+to)/2, bits.Len(uint(to-from))
	if err := c.Machine.PushBuiltin(nodeBuiltin); err != nil {
		return err
	} else if err := c.Machine.PushInt(int64(height)); err != nil {
		return err
	} else if err := c.pushMap(from, middle, entry); err != nil {
		return err
	} else if err := entry(middle); err != nil {
		return err
	} else if err := c.pushMap(middle+1, to, entry); err != nil {
		return err
	}
	return c.Machine.Construct(fused.PartialOf(nodeFields))
}

// entries pops a map. It calls entry with each key, and with the value on top of the stack
// for it to pop. The subtrees that wait are on that stack too, so depth is no limit.
func (r reader) entries(entry func(key string) error) error {
	for waiting := 0; ; waiting-- {
		for {
			isNode, err := r.Optional(nodeFields, "map")
			if err != nil {
				return err
			} else if !isNode {
				break
			} else if err := r.Take(itemBytes, 0); err != nil {
				return err
			}
			r.Machine.Drop() // the height, which leaves the left subtree on top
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

// search takes a key, a map and a default. If the map comes from Go and has the key, it gives
// the key's value. If not, or if it cannot tell without evaluating something, it gives the default.
func search(m *fused.Machine, args []uint32) []uint32 {
	// No other primitive takes as many arguments as a node has fields.
	for node := m.Record(args[1]); node[0] == fused.PartialOf(nodeFields) && m.Record(node[1])[0] == fused.Primitive; {
		left, key, value, right := node[3], node[4], node[5], node[6]
		switch order, known := compareText(m, args[0], key); {
		case !known:
			return args[2:]
		case order < 0:
			node = m.Record(left)
		case order > 0:
			node = m.Record(right)
		default:
			return append(args[:0], value)
		}
	}
	return args[2:]
}
