// Package foreign describes the Go functions that a program calls: the compiler
// finds their signatures, and codegen adapts them.
package foreign

import "github.com/dgoim/dgoimc/runtime/ground"

// Type is a set of Go types that cross the boundary in one way.
type Type uint8

// A named type counts as its underlying one.
const (
	Nothing Type = iota // no result
	Integer             // checked against the type's range
	Bits                // uint64, as the integer with the same 64 bits
	Boolean
	Text // string or []byte
)

// Kind returns what the program gives or gets for the type.
func (t Type) Kind() ground.Kind {
	switch t {
	case Boolean:
		return ground.Boolean
	case Text:
		return ground.Text
	}
	return ground.Integer
}

// A Signature is that of a function that can be called.
type Signature struct {
	Path, Package, Name string

	Params []Type
	Result Type
	Fails  bool // an error follows the result
}
