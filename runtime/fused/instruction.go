package fused

// Blocks as data lie in an array of their own, after Room words of slots:
//
//	slots │ how many blocks │ where each starts │ constants, source position, count, instructions │ …
//
// The count says how many of the constants, from the last, the collector must keep: the
// headers, each with the Frame bit, and the static records that the block itself names.
// A block that has generated code has no instructions.
// An operand is an index in this array, so a slot and a constant are read alike.
const (
	// Early is set in the count of a frame whose value is computed before it is needed.
	Early = 1 << 30
	// Selects, times 1 or 2, is added to the count of a thunk that takes that field of a pair.
	Selects = 1 << 28

	// A block starts with its record in slot 0, and these after it.
	ParamSlot = 1
	FieldSlot = ParamSlot + 16

	// Loaded is how many fields an instruction always loads, and how many moves a jump always makes.
	// That saves most of them a loop.
	Loaded = 2
)

// The instructions, with the words that follow them. A test goes on at the target, which is
// an index in the array, unless it holds. A block starts with the number of its parameters.
const (
	Case          = iota // record, slot for its Loaded fields, target, a header, then two more with a target each
	IfValue              // target, record
	IfArguments          // target, n, first slot: pops them
	IfFrame              // target, header, first slot: pops it
	Compute              // target, slot, left, right, primitive: goes to the target if the operator gives a result now
	Move                 // slot, operand
	Skip                 // target
	Open                 // record, first slot for its fields
	Overwrite            // thunk, value
	Suspend              // thunk: pushes its update frame
	TryNative            // how many arguments, n, n operands that must be integers
	Shorten              // the boolean that the record forwards to, its header if true, if false
	Extend               // slot, chain, value, depth: one more link
	Fetch                // slot, chain, depth, target: the value in a link
	Here                 // slot: the record that is made next, which names itself
	Push                 // n, n operands
	Jump                 // where a block starts, n, then n slots, each with an operand to move there. Unless the nursery is full, that block goes on
	Call                 // likewise, but the block first loads the fields of the record in slot 0
	Give                 // header, two operands: a new value, which is made in the thunk that waits for it, if one does
	BecomePartial        // n: the thunk of a function and n arguments is a partial application, if the function takes more
	Return               // head

	// Each of these is followed by faster ones for small n: Make for 2 to 5, and Enter for 1 to Unrolled.
	Make     = Return + 1          // n, slot, a header and n-1 operands
	Enter    = Make + Unrolled + 1 // n, head, n operands to push, the top first
	Unrolled = 6
)

// These are no longer instructions, and remain because they were exported.
const (
	Take     = FirstCode
	Resume   = Take + 2
	IfHeader = Take + 4
	Eager    = Take + 5
)

// start returns where the instructions of a block are.
func start(blocks []uint32, code uint32) uint32 { return blocks[Room+1+code-FirstCode] }

// constants returns what a block names.
func constants(blocks []uint32, code uint32) []uint32 {
	end := start(blocks, code) - 2
	return blocks[end-blocks[end+1]%Selects : end]
}
