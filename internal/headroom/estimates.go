package headroom

// These are the compiler's estimates of its own memory, in bytes. A stage multiplies them by
// the size of its input, and asks Check or Reserve before it starts or as it goes. They are
// rounded up from the peaks of dgoimc eval on the deepest terms. The benchmark's -limits
// section shows whether they still hold.

// Parsing a source, and starting to run it.
const (
	PerSourceByte = 6   // with the copies that decoding may make
	PerTermNode   = 120 // with its part of the graph
	PerExtra      = 600 // a name or an origin, with the copies that their growing tables leave
	PerToken      = 64  // while a list of definitions is cut
	PerDefinition = 500 // or bare term, at the top level of a file
)

// PerFloatedNode is what full laziness takes for a node of the term.
const PerFloatedNode = 600

// Optimising, and encoding the result as bytecode.
const (
	ToOptimise   = 256 << 10 // however small the program is
	PerTreeNode  = 2000
	PerGraphWord = 2 // for the arrays that ir.Read keeps beside the graph

	PerRehearsedStep = 1024 // generously, so that a rehearsal stays well within the limit
)

// GarbagePerGraphWord is what translating or optimising leaves for Release.
const GarbagePerGraphWord = 16

// PerInspectedNode is what --explain and --profile take to prepare a node of the term.
const PerInspectedNode = 200
