// Package ground defines what the language adds to the pure λ-calculus: values of ground type
// (integers, booleans and text), the operators on integers, and the names of the effects. Both
// gears do their arithmetic through it, so they give the same results and the same error
// messages.
package ground

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/fault"
)

// An Op is an operation, which is a node of the graph.
type Op uint8

const (
	Literal Op = iota // not an operation: an integer in the source

	// Operators evaluate their left operand, then their right.
	Add
	Sub
	Mul
	Div
	Rem
	Eq
	Ne
	Lt
	Le
	Gt
	Ge

	// These evaluate their left operand, use it, and go on with their right.
	Print
	Set
	Pass // hands an argument to the next Call

	Choose // goes on with one of its operands

	// These have one operand, which they apply to what they find.
	Read
	Get
	Call // a Go function

	Ops // how many there are above this line
)

// These were added later. They are numbered from Ops, because its value is part of the released API.
const (
	PrintInline = Ops + iota // Print with no newline
	ReadLine                 // applies its right operand to a line, or at the end goes on with its left
	Fail                     // evaluates its one operand, and ends the run with it
	DebugPrint               // Print for a person: on standard error, pretty, and cut short
)

var names = [...]string{
	"", "+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">=", "print", "set", "pass", "choose", "read", "get", "call",
	"printInline", "readLine", "failWith", "debugPrint",
}

// Named returns the operation that a source can write with a word.
func Named(word string) (Op, bool) {
	op := Op(max(slices.Index(names[:], word), 0))
	return op, op != Literal && op != Pass && op != Call
}

func (op Op) String() string { return names[op] }

// IsOperator reports whether op is written between two integers.
func (op Op) IsOperator() bool { return op >= Add && op <= Ge }

// Compares reports whether op gives a Church boolean.
func (op Op) Compares() bool { return op >= Eq && op <= Ge }

// IsEffect reports whether op is a side effect, which must not be moved, repeated or dropped.
func (op Op) IsEffect() bool { return op >= Print && op != Fail }

// Strict reports whether op starts by evaluating its first operand.
func (op Op) Strict() bool {
	return op >= Add && op <= Pass || op == PrintInline || op == Fail || op == DebugPrint
}

// Operands returns how many operands op takes.
func (op Op) Operands() int {
	switch {
	case op == Literal:
		return 0
	case op >= Read && op <= Call, op == Fail:
		return 1
	}
	return 2
}

// An Origin is one literal or operation in the source. Every integer records the origin that
// made it, so that an error can name a place. Origin 0 stands for the program's arguments.
type Origin struct {
	Op    Op
	Place string // file:line:column
	// Value is the integer of a Literal, the Kind that a Pass expects, or the index of a
	// Call's function. For an operator or a Read, it is Unbounded if integers may have any
	// size.
	Value int64
	Name  string // of the Go function that a Pass or Call belongs to, or Arguments

	Within string // the definition that it is written in, if any

	At      fault.Place // the Place as data. For the prelude's code, it is the first use of that
	Prelude bool        // it is written in the prelude

	// Hints are what the source shows about a value of the wrong kind. For an operator they say
	// what its left and its right operand are, if they are no integers. For a literal, the
	// first says what may have been meant if it is applied.
	Hints [2]string
}

// Arguments is the Name of origin 0.
const Arguments = "the command line"

// HasEffects reports whether a program with these origins names any effect.
func HasEffects(origins []Origin) bool {
	return slices.ContainsFunc(origins, func(o Origin) bool { return o.Op.IsEffect() })
}

// Kind is a type of Value.
type Kind uint8

// The kinds, and the field of a Value that each one sets.
const (
	Integer Kind = iota // Int
	Boolean             // Bool
	Text                // Text

	// A list has the kind List plus the kind of its Items. Only the fused gear accepts one as
	// an argument.
	List Kind = 4
)

// A Value is data that comes into a run or leaves it.
type Value struct {
	Kind  Kind
	Bool  bool
	Int   int64
	Big   *big.Int // in place of Int, if that is too small
	Text  string
	Items *[]Value
}

// IsNumeral reports whether a word is digits, after an optional minus sign.
func IsNumeral(word string) bool {
	digits := strings.TrimPrefix(word, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

// Parse returns a word as an integer if it is a numeral, and otherwise as text.
func Parse(word string) (Value, error) { return Origin{}.Parse(word) }

// Parse is like the function Parse, but accepts an integer of any size if the origin is
// Unbounded.
func (o Origin) Parse(word string) (Value, error) {
	if !IsNumeral(word) {
		return Value{Kind: Text, Text: word}, nil
	} else if n, err := strconv.ParseInt(word, 10, 64); err == nil {
		return Value{Int: n}, nil
	} else if o.Value != Unbounded {
		return Value{}, &fault.Error{Message: brief(word) + " does not fit in a 64-bit integer", Advice: fault.BigIntegers}
	}
	n, _ := new(big.Int).SetString(word, 10)
	return Value{Big: n}, nil
}
