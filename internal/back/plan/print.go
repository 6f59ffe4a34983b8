package plan

import (
	"fmt"
	"io"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// Print lowers each group, and writes its code. It then counts the blocks that are in none.
func (pl *Plan) Print(limits *budget.Budget, w io.Writer, n *block.Names) error {
	for group := range pl.Groups {
		ids, code, err := pl.Lower(limits, group)
		if err != nil {
			return err
		}
		if len(pl.Groups) > 1 {
			fmt.Fprintf(w, "-- group %d\n", group)
		}
		for _, id := range ids {
			if _, err := io.WriteString(w, code[id].Text(n, id)); err != nil {
				return err
			}
		}
	}
	interpreted := -len(pl.Order)
	for _, u := range pl.p.Units() {
		interpreted += len(u.Blocks)
	}
	if interpreted == 0 {
		return nil
	}
	_, err := fmt.Fprintf(w, "-- %d more blocks are left to the interpreter\n", interpreted)
	return err
}
