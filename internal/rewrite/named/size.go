package named

import (
	"fmt"
	"math/bits"

	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// MaxNodes bounds a term, because the functions on terms recurse on the Go stack. It is
// a million, or a quarter of that on a 32-bit system, where the stack is smaller.
const MaxNodes = 250_000 * (bits.UintSize / 32) * (bits.UintSize / 32)

// NodeBytes is the memory that a node costs, with its copies, its share of the Go
// stack and the garbage that a step leaves. It is rounded up from measured peaks.
const NodeBytes = 1000

// Fit returns an error unless a command may work on a term of so many nodes, while it
// keeps other bytes beside the term.
func Fit(b *budget.Budget, command string, nodes int, other int64) error {
	switch {
	case nodes > MaxNodes:
		return &gear.LimitError{Reason: fmt.Sprintf("%s takes terms of up to %d nodes", command, MaxNodes)}
	case int64(nodes)*NodeBytes+other > headroom.Room(b):
		return gear.ErrMemory
	}
	return nil
}
