// Package graph holds the graph that the DGoIM rewrites, in one flat array of words called
// the arena. A λ is a box: a subgraph that is copied as a whole. A variable is a C
// (contraction) node, which all of its uses share.
//
// A node is four words: a header, then three ports. A port holds the address
// of the port at the other end of its edge, so crossing an edge is one load.
//
// A box is one contiguous range that starts with its ! node. The ? nodes are
// implicit: an edge that leaves the range passes one for each box it leaves.
// Only edges into a C leave a box, and they are one-way: a C keeps the number
// of its premises, not their addresses.
package graph

import "github.com/dgoim/dgoimc/runtime/ground"

// Addr is the index of a word in the arena: a node's header or one of its ports.
type Addr = uint32

// NodeWords is the size of every node.
const NodeWords = 4

// Kind is the generator that a node stands for.
type Kind uint8

// The paper's generators come first. The rest are for open terms, I/O, integers
// and effects.
const (
	Ax          Kind = iota // conclusions at Out and Other
	Cut                     // premises at Out (the term or function) and Other (its D or C)
	Tensor                  // ⊗: Out, Left (the argument), Right (the Ax of the result)
	Par                     // ⅋: Out, Left (the variable's C), Right (the body)
	Bang                    // !: Out, In; Size is the box's length in words
	Dereliction             // D: Out, In
	Contraction             // C: Out; Count premises, all of which point at Count

	Root  // holds a result edge at Out
	Atom  // the content of a box that is an opaque constant; Value is its number
	Stuck // the content of a box that is an Atom or Stuck (Left) applied to Right
	Input // the unread rest of the input: Out

	Number // the content of a box that is an integer, in its last two words
	Op     // an operation: Out, Left, Right. With one operand, Right is joined to itself
)

// Offsets of the words in a node.
const (
	Out   = 1
	Other = 2
	In    = 2
	Left  = 2
	Right = 3
	Count = 2
	Value = 2
	Size  = 3
)

const kindBits = 4

// Operator is the first of the Atoms that stand for operators, by their ground.Op.
// An operator whose operand is a constant becomes one.
const Operator = 1<<32 - 32

// MaxSites bounds the size of a term: a header has room for no more.
const MaxSites = 1 << (32 - kindBits)

// Result is the port of an initial graph's Root, which is its first node.
const Result Addr = Out

// A Graph is an arena of nodes, and what they remember of the source.
type Graph struct {
	Words     []uint32
	Sites     []Site   // indexed by a header's site; site 0 means none
	Names     []string // of bound variables; name 0 is empty
	Constants []string // Atom i is the free variable Constants[i]
	Origins   []ground.Origin

	// Only an initial graph that was translated from source text has these. One that was
	// decoded has the name and the range of each definition, and no binders.
	Definitions Definitions
	Binders     []Addr // the C node of each of the term's binders, or 0
}

// A Site is the subterm that a node was translated from. Copies keep it.
type Site struct {
	Name uint32 // of a λ's variable, in Names
	Pos  uint32 // in the source; 0 if unknown

	Origin uint32 // of a Number or an Op, in Origins
}

// Header makes the first word of a node.
func Header(k Kind, site uint32) uint32 { return site<<kindBits | uint32(k) }

// KindOf returns the kind in a header.
func KindOf(header uint32) Kind { return Kind(header & (1<<kindBits - 1)) }

// SiteOf returns the index of the site in a header.
func SiteOf(header uint32) uint32 { return header >> kindBits }

// Node returns the node that a port belongs to.
func Node(port Addr) Addr { return port &^ (NodeWords - 1) }

// Kind returns the kind of the node that a belongs to.
func (g *Graph) Kind(a Addr) Kind { return KindOf(g.Words[Node(a)]) }

// Site returns where the node that a belongs to came from.
func (g *Graph) Site(a Addr) Site { return g.Sites[SiteOf(g.Words[Node(a)])] }

// Origin returns the literal or the operation that made the node that a belongs to.
func (g *Graph) Origin(a Addr) ground.Origin {
	if i := g.Site(a).Origin; int(i) < len(g.Origins) {
		return g.Origins[i]
	}
	return ground.Origin{}
}

// Integer returns the value of the Number that a belongs to.
func (g *Graph) Integer(a Addr) int64 {
	return int64(g.Words[Node(a)+Left]) | int64(g.Words[Node(a)+Right])<<32
}

// Number is Integer for any size. A large one has a Number for each of its limbs, which
// fill the box. Only the first has an edge.
func (g *Graph) Number(a Addr) ground.Value {
	bang := Node(g.Words[Node(a)+Out])
	if g.Words[bang+Size] == 2*NodeWords {
		return ground.Value{Int: g.Integer(a)}
	}
	var limbs []int64
	for n := Node(a); n < bang+g.Words[bang+Size]; n += NodeWords {
		limbs = append(limbs, g.Integer(n))
	}
	return ground.FromLimbs(limbs)
}

// Add appends a node without edges.
func (g *Graph) Add(k Kind, site uint32) Addr {
	n := Addr(len(g.Words))
	g.Words = append(g.Words, Header(k, site), 0, 0, 0)
	return n
}

// Link joins two ports by an edge. Neither may be a premise of a C.
func (g *Graph) Link(a, b Addr) { g.Words[a], g.Words[b] = b, a }

// Share makes port one more premise of the C node c.
func (g *Graph) Share(port, c Addr) {
	g.Words[port] = c + Count
	g.Words[c+Count]++
}

// Floated reports whether a belongs to the λ of a let that full laziness made.
// Its variable's name is empty, but is not name 0.
func (g *Graph) Floated(a Addr) bool {
	name := g.Site(a).Name
	return name != 0 && g.Names[name] == ""
}
