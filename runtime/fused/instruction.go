package fused

// Blocks as data lie in an array of their own, after Room words of slots:
//
//	slots │ how many blocks │ where each starts │ constants, source position, count, instructions │ …
//
// The constants are the headers, each with the Frame bit, and the static records that
// the block can come to. A block that has generated code has no instructions.
// An operand is an index in this array, so a slot and a constant are read alike.
const (
	// Early is set in the count of a frame whose value is computed before it is needed.
	Early = 1 << 30
	// Selects, times 1 or 2, is added to the count of a cell that takes that field of a pair.
	Selects = 1 << 28

	// A block starts with its record in slot 0, and these after it.
	ParamSlot = 1
	FieldSlot = ParamSlot + 16
	Loaded    = 4 // slots that are overwritten, even if there are fewer fields
)

// The instructions, with the words that follow them. A test skips so many words if
// it holds. A number below FirstCode is the instruction of the records with that code.
const (
	Take     = FirstCode + iota // n: the arguments and fields of a function
	Suspend                     // the fields of a cell, which waits under an update frame
	Resume                      // the fields of a frame
	IfValue                     // skip, record
	IfHeader                    // skip, record, header, the slot for its first field
	Eager                       // skip, slot, left, right, primitive: the operator gives a result now
	Shorten                     // the boolean that the record forwards to, its header if true, if false
	Extend                      // slot, chain, value, depth: one more link
	Fetch                       // slot, chain, depth, target: the value in a link
	Here                        // slot: the record that is made next, which names itself
	Return                      // head

	// Each of these is followed by one for every number of operands, up to Unrolled.
	Make     = Return + 1          // n, slot, n operands: a header and its fields
	Enter    = Make + Unrolled + 1 // n, head, n operands to push
	Unrolled = 6
)

// start returns where the instructions of a block are.
func start(blocks []uint32, code uint32) uint32 { return blocks[Room+1+code-FirstCode] }

// constants returns what a block names.
func constants(blocks []uint32, code uint32) []uint32 {
	end := start(blocks, code) - 2
	return blocks[end-blocks[end+1]%Selects : end]
}
