// Package plan decides what an executable's code will be. It chooses the blocks that are
// compiled to Go, packs them into groups of one Go function each, and has each group lowered.
// The blocks that are left out are interpreted.
package plan

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// These bound what is inlined, by lower.Weight. In a small program every block gets some, in
// case the rehearsal missed a hot path.
const (
	allowanceOfOne = 40
	allowanceOfAll = 150_000 // divided by the weight of the program
	allowanceIfHot = 300
)

// A group is lowered with the trace only if its blocks make up at least 1/leastShare of the trace.
const leastShare = 30

// A Plan says which blocks become Go, and in which function.
type Plan struct {
	Groups [][]block.ID
	Shared []block.ID // the start of the first group, which every other group has a copy of
	Order  []block.ID // the groups, one after another

	p         *block.Program
	trace     *trace.Trace
	groupOf   map[block.ID]int
	allowance int // for inlining into each block
}

// New makes the plan of a program. The trace may be nil.
func New(p *block.Program, seen *trace.Trace) *Plan {
	pl := choose(p, seen)
	pl.trace = seen
	return pl
}

// Compiles reports whether a block is in any group.
func (pl *Plan) Compiles(id block.ID) bool {
	_, ok := pl.groupOf[id]
	return ok
}

// Lower returns the blocks of a group, with its copies of the shared ones, and their code.
func (pl *Plan) Lower(limits *budget.Budget, group int) ([]block.ID, map[block.ID]*lower.Code, error) {
	ids, seen := pl.Groups[group], pl.trace
	events := 0
	for _, id := range ids {
		events += len(seen.Starts(id))
	}
	if events*leastShare < seen.Len() {
		seen = nil // what the shared blocks did, they did for other groups
	}
	if group > 0 {
		ids = slices.Concat(pl.Shared, ids)
	}
	has := func(id block.ID) bool {
		index, ok := pl.groupOf[id]
		return ok && (index == group || slices.Contains(pl.Shared, id))
	}
	target := lower.Target{Allowance: pl.allowance, Hot: allowanceIfHot, Compiled: true, Has: has}
	code, err := lower.Group(limits, pl.p, seen, target, ids)
	return ids, code, err
}
