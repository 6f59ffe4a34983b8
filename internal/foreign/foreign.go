// Package foreign describes the signatures of the Go functions that a program calls. Package
// gofunc finds them and codegen writes adapters for them, and neither of those imports the
// other.
package foreign

import "github.com/dgoim/dgoimc/runtime/ground"

// A Type is a class of Go types whose values are converted in the same way.
type Type uint8

// A named type counts as its underlying one.
const (
	Nothing Type = iota // no result
	Integer             // checked against the type's range
	Bits                // uint64, as the integer with the same 64 bits
	Boolean
	Text // string or []byte
)

// Kind returns the kind of value that the program passes or receives for the type.
func (t Type) Kind() ground.Kind {
	switch t {
	case Boolean:
		return ground.Boolean
	case Text:
		return ground.Text
	}
	return ground.Integer
}

// A Signature describes a Go function that a program can call.
type Signature struct {
	Path, Package, Name string

	Params []Type
	Result Type
	Fails  bool // an error follows the result
}
