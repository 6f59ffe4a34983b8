package syntax

import (
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// A Reading is what the parser tells the compiler, beyond the term.
type Reading struct {
	Unit       *Unit    // nil for binary λ-calculus
	Results    int      // how many bare terms the term holds
	Parameters []string // of the term, as far as the source shows them
	Locate     func(pos uint32) (text []byte, offset int)

	// Definitions is the term's table, for messages that are made once the term has been dropped.
	Definitions graph.Definitions

	// These are filled in only for Everything. The term then has no root.
	Parts   []Part
	Unbound []Unbound

	Outline *Outline // only for ForEditor
}

// An Outline is a text that is cut but not parsed, with its tests. Any text has one, however broken.
type Outline struct {
	*Unit
	Prelude    *Unit // nil if it supplies no names
	Tests      []Side
	Reductions []Reduction
}

// A Part is a top-level definition or a bare term, of any file or of the prelude. Other
// parts refer to it by a variable with its Binder.
type Part struct {
	*Definition
	Binder, Pos uint32
	Value       term.Ref
	Prelude     bool
}

// An Unbound is one use of a name that nothing defines.
type Unbound struct {
	Pos     uint32
	Name    string
	Message string
}
