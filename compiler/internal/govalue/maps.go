package govalue

import (
	"cmp"
	"math/bits"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// This file has all that depends on the prelude's maps. A map is nil, or a node of an AVL tree:
//
//	\node _. node height left key value right
//
// Only compiled code can make that λ, so a node that comes from Go is a partial application
// of a builtin, which behaves the same. A second builtin searches such nodes for mapGet. The
// prelude compares keys a bit at a time, which would take most of the time of a typical rule.

const nodeFields = 5

// The indices of Builtins.
const (
	nodeBuiltin = iota
	SearchBuiltin
)

// Builtins must be given to a machine before a Converter uses it.
var Builtins = []fused.Builtin{
	nodeBuiltin: {Arity: nodeFields + 2, Call: func(_ *fused.Machine, a []uint32) []uint32 {
		return append(a[:0], a[nodeFields], a[0], a[1], a[2], a[3], a[4])
	}},
	SearchBuiltin: {Arity: 3, Call: search},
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
	} else if err := c.Machine.Push(&ground.Value{Int: int64(height)}); err != nil {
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

// search takes a key, a map and a default. If the key is evaluated text, and the map comes
// from Go and has that key, it gives the key's value. In every other case it gives the default.
func search(m *fused.Machine, args []uint32) []uint32 {
	const longestKey = 256 // a key may be endless
	key, cell := make([]byte, 0, longestKey), m.Record(args[0])
	for ; cell[0] == fused.Pair && len(key) < longestKey; cell = m.Record(cell[2]) {
		b, ok := m.Byte(cell[1])
		if !ok {
			break
		}
		key = append(key, b)
	}
	if cell[0] != fused.False {
		return args[2:]
	}
	// No other primitive takes as many arguments as a node has fields.
	for node := m.Record(args[1]); node[0] == fused.PartialOf(nodeFields) && m.Record(node[1])[0] == fused.Primitive; {
		left, nodeKey, value, right := node[3], node[4], node[5], node[6]
		switch compareKey(m, key, nodeKey) {
		case -1:
			node = m.Record(left)
		case 1:
			node = m.Record(right)
		default:
			return append(args[:0], value)
		}
	}
	return args[2:]
}

// compareKey is the prelude's compareText, where the second text comes from Go.
func compareKey(m *fused.Machine, key []byte, text uint32) int {
	cell := m.Record(text)
	for _, a := range key {
		if cell[0] != fused.Pair {
			return 1
		} else if b, _ := m.Byte(cell[1]); a != b {
			return cmp.Compare(a, b)
		}
		cell = m.Record(cell[2])
	}
	if cell[0] == fused.Pair {
		return -1
	}
	return 0
}

// LinkSearch makes the prelude's mapGet try SearchBuiltin first, and reports whether the term
// uses mapGet. If so, the term now takes that builtin as its first argument, and mapGet is
//
//	(\slow key m. search key m (m (\_ _ _ _ _. search key m) (\x.x) (slow key m))) mapGet
//
// The second search is for a map that was not yet evaluated at the first.
func LinkSearch(t *term.Term) bool {
	for _, d := range t.Definitions {
		if d.Name != "mapGet" || d.UsedAt == 0 {
			continue
		}
		add := func(kind term.Kind, a, b uint32) term.Ref {
			return t.Add(term.Node{Kind: kind, A: a, B: b, Pos: d.Start})
		}
		use := func(binder uint32) term.Ref { return add(term.Var, binder, 0) }
		apply := func(f term.Ref, args ...term.Ref) term.Ref {
			for _, arg := range args {
				f = add(term.App, f, arg)
			}
			return f
		}
		search, slow, key, m, x := t.Bind(0), t.Bind(0), t.Bind(0), t.Bind(0), t.Bind(0)
		call := func(f uint32) term.Ref { return apply(use(f), use(key), use(m)) }
		again := call(search)
		for range nodeFields {
			again = add(term.Lam, t.Bind(0), again)
		}
		body := apply(call(search), apply(use(m), again, add(term.Lam, x, use(x)), call(slow)))
		wrapper := add(term.Lam, slow, add(term.Lam, key, add(term.Lam, m, body)))
		for i, n := range t.Nodes {
			if n.Kind == term.App && t.Nodes[n.A].Kind == term.Lam && t.Nodes[n.A].A == d.Binder {
				wrapped := apply(wrapper, n.B)
				t.Nodes[i].B = wrapped
				break
			}
		}
		t.Root = add(term.Lam, search, t.Root)
		return true
	}
	return false
}
