package lower

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Code is what a block does once it has been entered: a tree of tests, allocations,
// arithmetic, pushes and jumps.
type Code struct {
	// Variables starts with the block's own record or the value that came back, then its
	// fields, then its parameters. Each of the others is set by one step.
	Variables []Variable
	Path      Path

	// Suspends is set for a thunk whose update frame is pushed, and whose record is marked as
	// being evaluated, before Path starts. Otherwise Path does that where it has to.
	Suspends bool

	// MayBePartial is set for the thunk of "f a" or "f a b". Before all else it looks whether f
	// takes more arguments. The thunk then has the fields of a partial application already, so
	// only its header is changed, and it needs no update frame.
	MayBePartial bool

	// ChecksRoom is set if the block starts by checking that the nursery has fused.Room free words.
	ChecksRoom bool
}

// A Variable says what a variable is called.
type Variable struct {
	Site  uint32   // of its name in the graph's Sites, or 0
	Block block.ID // of the record that a Make gives it, or else Unknown
	Waits bool     // it is the thunk of an update frame
}

// Unknown stands where no block is known.
const Unknown block.ID = -1

// A Var holds the address of a record. It is an index in Code.Variables, or else a static record.
type Var int32

// Static returns the index in the program's Statics, if v is one of those.
func (v Var) Static() (index int32, is bool) { return int32(^v), v < 0 }

// A Path is steps in order. It ends with an Enter, a Call, a Jump or a ReturnPair.
// The Then of a test is a Path too. Only a test that follows
// a Make has a Then that ends otherwise, in a Replace, after which the outer path goes on.
type Path []Step

// A Step is one of the types below. A last step is Idle if its path may be part of a loop that
// allocates nothing. It must then use up a word all the same, so that the loop reaches the
// collector, which checks the limits.
type Step interface{ step() }

type (
	// Make allocates a record, which may be one of its own fields. The thunk of an operator
	// is replaced by its result at once, if that can be computed.
	Make struct {
		To     Var
		Block  block.ID
		Fields []Var
	}

	// Replace makes the variable of a new thunk stand for the record that the thunk would enter,
	// or that of a new forwarder for the boolean that it equals.
	Replace struct{ Thunk, With Var }

	// Chain does a Let that links or fetches a variable.
	Chain struct {
		To   Var
		Let  *block.Let
		From []Var
	}

	// Open loads the fields of a record whose block is known.
	Open struct {
		Record Var
		Fields []Var
	}

	// Shorten overwrites a closure such as \x y.b y x with a boolean, if b is one.
	// Otherwise a chain of negations would be walked again at each use.
	Shorten struct {
		Self, Boolean   Var
		IfTrue, IfFalse block.ID
	}

	// TryNative hands the call to the block's native, if the Inputs are all integers already.
	TryNative struct{ Inputs []Var }

	// Fill overwrites a thunk with a new record of at most two fields.
	Fill struct {
		Thunk  Var
		Block  block.ID
		Fields []Var
	}

	// Update overwrites a thunk with a value that exists.
	Update struct{ Thunk, Value Var }

	// Push pushes entries, the last on top.
	Push struct{ Entries []Entry }

	// IfRecord tests the header of a record, and loads its fields.
	IfRecord struct {
		Record Var
		Block  block.ID
		Fields []Var
		Then   Path
	}

	// IfValue tests that a record needs no evaluation.
	IfValue struct {
		Record Var
		Then   Path
	}

	// IfArguments pops so many arguments, if they are on top of the stack.
	IfArguments struct {
		To   []Var
		Then Path
	}

	// IfUpdate pops an update frame, if one is on top of the stack.
	IfUpdate struct {
		Thunk Var
		Then  Path
	}

	// IfFrame pops a frame of one block, if one is on top of the stack.
	IfFrame struct {
		Block  block.ID
		Fields []Var
		Then   Path
	}

	// Compute applies an operator, if both operands are integers already and nothing goes wrong.
	// Arithmetic allocates its result as To and takes Then. A comparison takes Then or Else.
	Compute struct {
		Operation
		To         Var
		Then, Else Path
	}

	// Enter goes on with whatever Head is.
	Enter struct {
		Head  Var
		Mode  Mode
		Block block.ID // that is sure to run next, or Unknown
		Idle  bool
	}

	// Call enters a closure of a known function, with its arguments in variables.
	Call struct {
		Head  Var
		Block block.ID
		Args  []Var
		Idle  bool
	}

	// Jump runs a block whose record or frame is never made. Value is what comes back to a frame.
	Jump struct {
		Block        block.ID
		Value        Var
		Args, Fields []Var
		Idle         bool
		Unchecked    bool // the nursery is known to have room for that block
	}

	// ReturnPair goes on with a pair, which is made only if no thunk can hold it.
	ReturnPair struct {
		First, Second Var
		Idle          bool
	}
)

// An Operation is an operator with its operands. Primitive is the record that stands for the
// operator at one place in the source.
type Operation struct {
	Op                     ground.Op
	Left, Right, Primitive Var
}

// An Entry is an argument, a frame, or the update frame of a thunk. Pushing the last also
// marks the thunk as being evaluated.
type Entry struct {
	Kind  EntryKind
	Block block.ID // of a frame
	Words []Var    // the argument, the frame's fields, or the thunk
}

// An EntryKind says which of those three an Entry is.
type EntryKind uint8

const (
	Argument EntryKind = iota
	UpdateFrame
	Frame
)

// A Mode says what is known when a record is entered.
type Mode uint8

const (
	Evaluate Mode = iota // nothing
	Apply                // an argument is on top of the stack
	Return               // the record is a value
)

func (Make) step()        {}
func (Replace) step()     {}
func (Chain) step()       {}
func (Open) step()        {}
func (Shorten) step()     {}
func (TryNative) step()   {}
func (Fill) step()        {}
func (Update) step()      {}
func (Push) step()        {}
func (IfRecord) step()    {}
func (IfValue) step()     {}
func (IfArguments) step() {}
func (IfUpdate) step()    {}
func (IfFrame) step()     {}
func (Compute) step()     {}
func (Enter) step()       {}
func (Call) step()        {}
func (Jump) step()        {}
func (ReturnPair) step()  {}

// Walk calls visit on every step of a path and of its branches.
func (p Path) Walk(visit func(Step)) {
	p.edit(func(s *Step) { visit(*s) })
}

// edit is Walk for a visitor that may replace steps.
func (p Path) edit(visit func(*Step)) {
	for i := range p {
		visit(&p[i])
		then, otherwise := branches(p[i])
		then.edit(visit)
		otherwise.edit(visit)
	}
}

// branches returns the paths inside a test. Only a comparison has two.
func branches(s Step) (then, otherwise Path) {
	switch s := s.(type) {
	case IfRecord:
		return s.Then, nil
	case IfValue:
		return s.Then, nil
	case IfArguments:
		return s.Then, nil
	case IfUpdate:
		return s.Then, nil
	case IfFrame:
		return s.Then, nil
	case Compute:
		return s.Then, s.Else
	}
	return nil, nil
}

// Tests returns the tests of one record's header that a path starts with.
func (p Path) Tests() (tests []IfRecord) {
	for _, s := range p {
		test, ok := s.(IfRecord)
		if !ok || len(tests) > 0 && test.Record != tests[0].Record {
			break
		}
		tests = append(tests, test)
	}
	return tests
}

// Ends reports whether control leaves the block at the end of a path.
func (p Path) Ends() bool {
	switch p[len(p)-1].(type) {
	case Enter, Call, Jump, ReturnPair:
		return true
	}
	return false
}
