package optimise

import (
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// ErrTooLarge says that the work would not fit in the budget's memory.
var ErrTooLarge error = fault.Labelled("the program is too large to optimise", gear.ErrMemory)

// freeGrowth is how many nodes inlining may add without being charged for them. Every
// small program grows, and a tiny limit is meant for its run.
const freeGrowth = 2000

// reserver returns a function that stops the optimiser with ErrTooLarge unless there is
// memory for a tree of so many nodes. It is cheap enough to call for each node.
func reserver(limits *budget.Budget, g *graph.Graph) func(nodes int) {
	words := int64(len(g.Words))
	room, reserved := headroom.Room(limits), int64(0)
	if limits.Memory == 0 {
		room = min(room, limits.Heap()) // the default limit
	}
	room -= 4 * words // which the graph takes
	return func(nodes int) {
		bytes := headroom.ToOptimise + headroom.PerGraphWord*words + headroom.PerTreeNode*int64(nodes)
		if bytes <= reserved {
			return
		}
		// Asking the system is slow, so it is asked for somewhat more.
		if reserved = min(bytes+bytes/4, room); bytes > room || headroom.Reserve(limits, "", reserved) != nil {
			deep.Stop(ErrTooLarge)
		}
	}
}
