package block

import "github.com/dgoim/dgoimc/runtime/ground"

// A Native is a function that needs all its integers, and gives an integer or a boolean.
// Its variables are numbered: parameters, then what it captures and binds, as they are met.
type Native struct {
	Params   int
	Captured []int    // variables, which a call passes after the arguments
	Sites    []uint32 // by variable
	Used     []bool   // by variable
	Body     *Formula

	Boolean, Recursive bool
	Early              bool // it evaluates a call before the token would
	Pos                uint32
}

// Form is what a Formula does.
type Form uint8

const (
	Constant Form = iota // Value; a boolean is 1 or 0
	Variable             // Var
	Operate              // Op of two Args
	Choose               // a boolean, and two Args that it picks from
	Bind                 // Var is the first of Args in the second
	Call                 // Callee of Args. A call of itself leaves out what it captures
)

// A Formula is the body of a Native, or a part.
type Formula struct {
	Form   Form
	Op     ground.Op
	Origin uint32
	Value  int64
	Var    int
	Callee *Native
	Args   []*Formula
}
