// Package block is the form in which the optimiser hands a program to the fused gear. A block
// is straight-line code: what the machine does between one variable look-up and the next.
//
// A block pops its arguments, allocates some records (closures, thunks and constructors),
// pushes stack frames and arguments, and then jumps to its head. Package image turns blocks
// into bytecode, and package codegen turns them into Go.
package block

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// Bounds on a block. Fusion splits what is larger, so that a block's use of the
// arena is bounded and no pass is quadratic.
const (
	MaxParams = 16
	MaxArgs   = 16
	MaxFree   = 100
)

// ID is the index of a block in its program.
type ID int32

// Every program starts with the blocks that I/O is made of, and with the
// static records of the first two.
const (
	True  ID = iota // \x\y.x
	False           // \x\y.y
	Pair            // \z.z h t

	// A function with one argument or two, of the more that it takes. These take none of their own.
	Partial1
	Partial2

	// Static records alone have these two, which are not code.
	Integer
	Primitive // an operator that takes two values, or an effect that takes one

	FirstOwn
)

// Kind says how a block is reached.
type Kind uint8

const (
	Function Kind = iota // a box, entered with arguments
	Thunk                // a shared thunk, which its value will overwrite
	Frame                // a place in the stack, which a value comes back to
	Ground               // Integer or Primitive
)

// A Program is blocks and the records that exist before it runs. A block comes
// after those that it makes records of.
type Program struct {
	Blocks  []Block
	Statics []Record
	Main    int32 // in Statics
	Callees []ID  // see Operand.Callee; entry 0 is unused
	Origins []ground.Origin
	// Constants counts the free variables, which Main takes as its first arguments.
	Constants int

	// IO is the mode of --io that the program is expected to run in, if that is known.
	IO string
}

// Integer returns the value of an operand that is a static integer.
func (p *Program) Integer(o Operand) (n int64, ok bool) {
	if o.Place != Static {
		return 0, false
	}
	r := &p.Statics[o.Index]
	return r.Value, r.Block == Integer
}

// A Block is a straight stretch of the token's path.
type Block struct {
	Kind         Kind
	Free, Params int
	Lets         []Let
	Frames       []Record // pushed in order, before the arguments
	Args         []Operand
	Head         Operand

	// Cases lists constructors that Head, which is then a value, is likely to be.
	Cases []ID
	// Shape is set if the block is a constructor.
	Shape Shape
	// Operator is set in the thunk that applies one to its first two fields, and
	// in the frame that hands their values to the primitive. Where the fields are
	// integers already, the result is made in the thunk's place.
	Operator ground.Op
	// Early marks a frame whose value is computed before it is needed. If that
	// fails, the frame gets a thunk that fails in turn, in place of a value.
	Early bool
	// Native, if not nil, does the function's work where its Inputs are integers already.
	// They are the arguments, and then what it captures.
	Native *Native
	Inputs []Operand
	// Once says that the block runs at most once, Loop that it is recursive or
	// stands in a block that is.
	Once, Loop bool

	// These index the graph's Sites, for names and lines. Line is the nearest λ that was
	// written in the block's own definition. Sites goes by Slot.
	Line  uint32
	Sites []uint32
	Pos   uint32 // of Line, in the source
}

// A Shape describes \a₁…aₙ.aᵢ f₁…fₖ, whose record holds the fields in order.
// Booleans and other selectors have none.
type Shape struct{ Arms, Pick, Fields int }

// A Record is a copy of a box: its block, and what its doors lead to.
type Record struct {
	Block  ID
	Origin uint32 // of an Integer, a Primitive or an Operator's thunk
	Value  int64  // of an Integer
	Fields []Operand
}

// Op says what a Let does.
type Op uint8

// Where more than MaxFree variables would be free, they live in a chain of
// links instead, and records hold only the chain.
const (
	Make  Op = iota // the Record, which may name itself
	Link            // Fields[0], of length Depth-1, extended by Fields[1]
	Fetch           // link number Target of Fields[0], which has length Depth
)

// A Let gives a block one more local value.
type Let struct {
	Op Op
	Record
	Depth, Target int32
}

// Place says where an operand is found.
type Place uint8

const (
	Self   Place = iota // the block's own record; in a frame, the value that came back
	Free                // a field of the record or frame
	Param               // an argument
	Local               // a Let
	Static              // one of the program's Statics
)

// An Operand names a value.
type Operand struct {
	Place Place
	Index int32
	// Callee, if not 0, says that the value is a record of the function block
	// Program.Callees[Callee].
	Callee int32
}

// Slot numbers the operands that are not static: Self, Free, Param, Local.
func (b *Block) Slot(o Operand) int {
	i := int(o.Index)
	switch o.Place {
	case Free:
		return 1 + i
	case Param:
		return 1 + b.Free + i
	case Local:
		return 1 + b.Free + b.Params + i
	}
	return 0
}

// Operands calls visit on every operand that the block reads.
func (b *Block) Operands(visit func(Operand)) {
	each := func(operands []Operand) {
		for _, o := range operands {
			visit(o)
		}
	}
	for _, let := range b.Lets {
		each(let.Fields)
	}
	for _, frame := range b.Frames {
		each(frame.Fields)
	}
	each(b.Inputs) // a native may read a constant that the block has folded away
	each(b.Args)
	visit(b.Head)
}

// NamesItself reports whether the block reads its own record.
func (b *Block) NamesItself() (self bool) {
	b.Operands(func(o Operand) { self = self || o.Place == Self })
	return self
}

// Forwards reports whether b is \x y.f a b, with each of a and b one of x and y. Its
// record becomes a boolean once f is one.
func (b *Block) Forwards() bool {
	return b.Params == 2 && b.Head.Place == Free && len(b.Lets)+len(b.Frames) == 0 &&
		len(b.Args) == 2 && b.Args[0].Place == Param && b.Args[1].Place == Param
}

// Straight reports whether b only makes records. A block with more than MaxFree free
// variables also follows a chain of links, which only the interpreter can do.
func (b *Block) Straight() bool {
	return !slices.ContainsFunc(b.Lets, func(let Let) bool { return let.Op != Make })
}

// SuspendsCall reports whether b is the thunk of "f a" or "f a b", with just those fields.
func (b *Block) SuspendsCall() bool {
	if b.Kind != Thunk || len(b.Lets)+len(b.Frames) > 0 || len(b.Args) != b.Free-1 || b.Free < 2 || b.Free > 3 {
		return false
	}
	for i, o := range append([]Operand{b.Head}, b.Args...) {
		if o != (Operand{Place: Free, Index: int32(i)}) {
			return false
		}
	}
	return true
}
