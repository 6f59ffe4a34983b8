package lower

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// Code checks for fused.Room free words when it enters a block, and not at each allocation.
// This file says where that check can be left out. The interpreter makes it all the same.

// maxUnchecked bounds the words that may be used after a jump that makes no check.
const maxUnchecked = fused.Room / 4

// needs holds, for each block, an upper bound on the words that it allocates and pushes, with
// those of the blocks that it jumps into unchecked.
type needs map[block.ID]int

// dropChecks marks the jumps of a block that need no check, and returns the block's need.
// Only jumps to earlier blocks are marked, because those cannot form a loop.
func (n needs) dropChecks(all map[block.ID]*Code, id block.ID) int {
	if need, ok := n[id]; ok {
		return need
	}
	own, inner := 0, 0
	all[id].Path.edit(func(s *Step) {
		own += mostWords(*s)
		jump, ok := (*s).(Jump)
		if ok && jump.Block < id && n.dropChecks(all, jump.Block) <= maxUnchecked {
			jump.Unchecked = true
			inner = max(inner, n[jump.Block])
			*s = jump
		}
	})
	n[id] = own + inner
	return own + inner
}

// mostWords returns an upper bound on the words that one step allocates or pushes.
func mostWords(s Step) int {
	words := fused.MinRecord
	switch s := s.(type) {
	case Make:
		words += len(s.Fields)
	case Push:
		for _, e := range s.Entries {
			words += 1 + len(e.Words)
		}
	}
	return words
}

// shrinks reports whether the code of a function allocates nothing, and pops more than it pushes.
func shrinks(c *Code) bool {
	shrinks := true
	c.Path.Walk(func(s Step) {
		switch s := s.(type) {
		case IfRecord, IfValue, Shorten, Push:
		case Enter:
			shrinks = shrinks && !s.Idle
		default:
			shrinks = false
		}
	})
	return shrinks
}
