package parsing

import (
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A Reading is what the parser tells the compiler, beyond the term.
type Reading struct {
	Unit    *syntax.Unit // nil for binary λ-calculus
	Results int          // how many bare terms the term holds
	Locate  func(pos uint32) (text []byte, offset int)

	// Definitions is the term's table, for messages that are made once the term has been dropped.
	Definitions graph.Definitions
}
