package plan

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
)

// This file chooses the blocks and packs them into groups.

// A block's weight estimates how long the Go compiler takes over it, by counting the
// words that its code loads and stores.
const (
	// groupWeight bounds one group. Jumps within a Go function are direct, so a large group
	// runs faster, but the compiler's time grows faster than a function's size.
	groupWeight = 8000
	// sharedWeight bounds the small, common blocks that are copied into every group.
	sharedWeight = 160
	// codeWeight bounds all the compiled blocks together. The others are interpreted.
	codeWeight = 150_000
	// In a program that exceeds codeWeight, a definition with no recursion and more blocks
	// than this is assumed to be data, and is not compiled.
	maxStraight = 2000
)

// heat ranks a block by how often it is likely to run.
type heat uint8

const (
	cold heat = iota // at most once, or it cannot be compiled
	warm
	hot  // a recursive definition can reach it
	seen // it ran in the rehearsal
)

func weight(b *block.Block) int {
	return 4 + b.Free + b.Params + lower.Weight(b) - len(b.Lets) - len(b.Frames)
}

// choose decides which blocks to compile. Those that ran most often in the trace share the first
// group. Of the others, it keeps the blocks of one definition together.
func choose(p *block.Program, t *trace.Trace) *Plan {
	units := slices.DeleteFunc(p.Units(), func(u block.Unit) bool { return len(u.Blocks) == 0 })
	chosen, total := make([]bool, len(p.Blocks)), 0
	for _, u := range units {
		for _, id := range u.Blocks {
			chosen[id] = p.Blocks[id].Straight()
			total += weight(&p.Blocks[id])
		}
	}
	if total > groupWeight {
		ration(p, t, units, chosen)
	}

	pl := &Plan{p: p, Order: []block.ID{}, groupOf: map[block.ID]int{}}
	pl.allowance = min(allowanceOfOne, allowanceOfAll/(1+total))
	load := 0
	if total > groupWeight {
		pl.Shared = popular(p, units, chosen)
		units = slices.Insert(units, 0, block.Unit{Blocks: busiest(p, t, units, chosen, pl.Shared)})
	}
	for _, u := range units {
		ids, size := slices.DeleteFunc(u.Blocks, func(id block.ID) bool { return !chosen[id] }), 0
		for _, id := range ids {
			size += weight(&p.Blocks[id])
		}
		// A definition that would fit in one group is not split over two.
		if size <= groupWeight && load+size > groupWeight {
			load = groupWeight
		}
		for _, id := range ids {
			if len(pl.Groups) == 0 || load >= groupWeight {
				pl.Groups, load = append(pl.Groups, nil), 0
			}
			last := len(pl.Groups) - 1
			pl.Groups[last], pl.groupOf[id] = append(pl.Groups[last], id), last
			pl.Order, chosen[id] = append(pl.Order, id), false
			load += weight(&p.Blocks[id])
		}
	}
	return pl
}

// busiest returns the shared blocks, and then as many of those that ran most often as fit in one group with them.
func busiest(p *block.Program, t *trace.Trace, units []block.Unit, chosen []bool, shared []block.ID) []block.ID {
	var ran []block.ID
	for _, u := range units {
		for _, id := range u.Blocks {
			if chosen[id] && len(t.Starts(id)) > 0 && !slices.Contains(shared, id) {
				ran = append(ran, id)
			}
		}
	}
	slices.SortStableFunc(ran, func(a, b block.ID) int { return cmp.Compare(len(t.Starts(b)), len(t.Starts(a))) })
	ids, load := slices.Concat(shared, ran), 0
	for i, id := range ids {
		load += weight(&p.Blocks[id])
		if load > groupWeight {
			return ids[:i]
		}
	}
	return ids
}

// popular returns the small blocks that other blocks refer to most, to be copied into every
// group. Equal blocks are merged, so the code of a thunk as common as "f a" exists only once.
// Without copies, all other groups would keep calling the one that has it.
func popular(p *block.Program, units []block.Unit, chosen []bool) (shared []block.ID) {
	named := make([]int, len(p.Blocks))
	var candidates []block.ID
	for _, u := range units {
		for _, id := range u.Blocks {
			if b := &p.Blocks[id]; chosen[id] {
				b.Children(func(child block.ID) { named[child]++ })
				b.Operands(func(o block.Operand) {
					if o.Place == block.Static {
						named[p.Statics[o.Index].Block]++
					}
				})
				if len(b.Frames) == 0 && weight(b) < sharedWeight/8 {
					candidates = append(candidates, id)
				}
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b block.ID) int { return cmp.Compare(named[b], named[a]) })
	for left := sharedWeight; len(candidates) > 0 && named[candidates[0]] > 2; candidates = candidates[1:] {
		if left -= weight(&p.Blocks[candidates[0]]); left < 0 {
			break
		}
		shared = append(shared, candidates[0])
	}
	return shared
}

// ration unmarks blocks in chosen until the rest fit in codeWeight. It keeps the hottest, and
// among equally hot blocks those of the smallest definitions.
func ration(p *block.Program, t *trace.Trace, units []block.Unit, chosen []bool) {
	type candidate struct {
		id   block.ID
		heat heat
		unit int
	}
	reached := reachedByLoops(p)
	var candidates []candidate
	for _, u := range units {
		for _, id := range u.Blocks {
			c := candidate{id, warm, len(u.Blocks)}
			switch b := &p.Blocks[id]; {
			case !chosen[id] || b.Once:
				c.heat = cold
			case len(t.Starts(id)) > 0:
				c.heat = seen
			case !b.Loop && c.unit > maxStraight:
				c.heat = cold
			case reached[id]:
				c.heat = hot
			}
			if chosen[id] = false; c.heat != cold {
				candidates = append(candidates, c)
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.heat, a.heat), cmp.Compare(a.unit, b.unit))
	})
	left := codeWeight
	for _, c := range candidates {
		if left -= weight(&p.Blocks[c.id]); left < 0 {
			break
		}
		chosen[c.id] = true
	}
}

// reachedByLoops marks the recursive blocks, and all the blocks that they refer to.
func reachedByLoops(p *block.Program) []bool {
	reached := make([]bool, len(p.Blocks))
	var todo []block.ID
	reach := func(id block.ID) {
		if !reached[id] {
			reached[id], todo = true, append(todo, id)
		}
	}
	for id := range p.Blocks {
		if p.Blocks[id].Loop {
			reach(block.ID(id))
		}
	}
	for len(todo) > 0 {
		b := &p.Blocks[todo[len(todo)-1]]
		todo = todo[:len(todo)-1]
		b.Children(reach)
		b.Operands(func(o block.Operand) {
			if o.Place == block.Static {
				reach(p.Statics[o.Index].Block)
			} else if o.Callee != 0 {
				reach(p.Callees[o.Callee])
			}
		})
	}
	return reached
}
