// Package fused is the default gear: the DGoIM, specialised to one graph for speed.
//
// Between two variable look-ups the token's path is fixed by the graph, so the compiler
// has followed it once and written it down as a block of straight-line code. A copy of a
// box is then a record, which is a closure: the block's number and its free variables. A
// shared argument is a thunk. The token's history becomes a stack, which keeps only the ⊗
// entries (arguments) and the C entries (frames). This gear gives the exact gear's results,
// but no traces and no counts.
//
// Blocks run as generated Go, which uses the names exported here, or as data,
// in this package's interpreter. Both work on one arena of 32-bit words:
//
//	0            hp→        ←sp        Young     FirstStatic
//	│ registers │ nursery …   stack ┤ │ bytes │ statics │ old generation …
//
// One comparison of hp with sp therefore guards both kinds of growth.
package fused

// A record is a header and its fields, and at least MinRecord words, so that a
// small value can overwrite the thunk that computed it.
//
//	bit 31   Frame: on the stack, a frame starts here; in the heap, the record has moved
//	30 … 8   the code: which block
//	7        Lazy: not a value
//	6 … 0    how many fields are references
//
// An integer has bit 30 set, its origin for the rest of the code, and two words of value.
const (
	Frame     = 1 << 31
	CodeShift = 8
	Integer   = 1 << 30
	MaxCodes  = Integer >> CodeShift
	Lazy      = 1 << 7
	Fields    = Lazy - 1
	MinRecord = 3
)

// The headers of the records and frames that the runtime knows. The first three
// are also the codes that the collector treats specially.
const (
	Indirect  = 0<<CodeShift | Lazy | 1 // an updated thunk: its value
	True      = 1 << CodeShift          // \x\y.x
	False     = 2 << CodeShift          // \x\y.y
	Pair      = 3<<CodeShift | 2        // \z.z h t
	Primitive = 4 << CodeShift          // the header of its integers, and its ground.Op. Literal stands for Y
	Hole      = 5<<CodeShift | Lazy     // a thunk that is being evaluated

	probe       = 6 << CodeShift            // its number
	stuck       = 7<<CodeShift | 2          // a probe or stuck, and an argument
	application = 8<<CodeShift | Lazy | 2   // a function and an argument
	input       = 9<<CodeShift | Lazy       // the rest of the input; or 1 and the id of a value that the host delayed
	Link        = 10<<CodeShift | 3         // the previous link, a value, an earlier link
	frozen      = 11<<CodeShift | Lazy | 2  // a frame as a record, and the thunk that it waits for
	Update      = Frame | 12<<CodeShift | 1 // the thunk to overwrite
	stop        = Frame | 13<<CodeShift     // the end of a question
	underflow   = Frame | 14<<CodeShift     // the rest of the stack has been put aside
	Collect     = 15 << CodeShift           // as a pc: make room, then enter the node

	// A function and too few arguments: one, two, or as many as the header counts.
	Partial1 = 16<<CodeShift | 2
	Partial2 = 17<<CodeShift | 3
	Partial  = 18 << CodeShift

	answer = 19 << CodeShift // as a pc: the node is a value, which goes back through the stack

	failure = 20<<CodeShift | Lazy // the index of an error that waits until it is needed

	Unbox  = 21 << CodeShift // as a pc: the node's function has integers for a Native
	paused = Unbox | 1       // as a pc: the machine is Stepping, and will enter the node

	proven = 22<<CodeShift | 2        // a function, and a value that Compare has found it equal to
	large  = 23<<CodeShift | 2        // an integer of more than 64 bits: its first limb, and a list of the others
	again  = 24<<CodeShift | Lazy | 1 // Y f: f, and in a word that the collector ignores, the thunk that is Y f already

	// Generated code knows these two as well.
	Probe, Stuck = probe, stuck

	// FirstCode is the first that a program's own blocks may have.
	FirstCode = 25
)

// Places in the arena.
const (
	// Remembered heads the list of old thunks that were updated since the last
	// collection. Each entry is two words of the nursery: a thunk, and the next.
	Remembered = 1
	// Boxed is not 0 while no Native may be tried.
	Boxed      = 2
	nurseryMin = 16

	// Young is the end of the nursery and the stack.
	Young = 1 << 22

	StaticTrue  = Young
	StaticFalse = StaticTrue + MinRecord
	byteLists   = StaticFalse + MinRecord // every list of one to eight bits
	FirstStatic = byteLists + 510*MinRecord

	// Room is how many words a block may use once it has seen hp+Room <= sp.
	Room = 1 << 14

	// Tick is what a path that allocates nothing adds to hp. Every loop then fills the
	// nursery in the end, and so reaches the collector, which checks the limits.
	Tick = 1

	// maxWords keeps every reference clear of the Frame bit.
	maxWords = Frame - 2*Room
)

// Code returns the block number in a header.
func Code(header uint32) uint32 { return header << 1 >> (CodeShift + 1) }

// Words returns the size of a record that has the given number of fields.
func Words(fields uint32) uint32 { return max(1+fields, MinRecord) }

// PartialOf returns the header of a function with n arguments.
func PartialOf(n uint32) uint32 { return (Partial1>>CodeShift-1+min(n, 3))<<CodeShift | (1 + n) }

// A Group is generated code for a range of blocks. It runs from the block that
// pc names, for as long as it has the next one, and returns the machine's state:
// the next block, the current record or value, and the ends of the free space.
type Group func(h *Arena, pc, node, hp, sp uint32) (uint32, uint32, uint32, uint32)

// A Program is what the compiler made of a graph. The strings hold 32-bit words,
// low byte first.
type Program struct {
	// Blocks is every block as data, in the form that instruction.go gives.
	Blocks string
	// Statics is the image of the arena from FirstStatic.
	Statics string
	Main    uint32
	Origins string // as ground.Encode gives them
	// Constants counts the free variables, which Main takes as its first arguments.
	Constants int
	// Groups have consecutive ranges of codes, from FirstCode.
	Groups  []Compiled
	Natives map[uint32]Native // by the header of their function
}

// Compiled is a Group and the number of blocks in it.
type Compiled struct {
	Run    Group
	Blocks int
}
