package syntax

import (
	"context"
	"io/fs"
)

// A Setting is what the compiler tells the parser, beyond the options that users may give it.
type Setting struct {
	Context   context.Context // or nil
	MaxMemory int64           // or 0 for what is at hand

	Flags []string // as Dialect.Set takes them. They win over those that the text states
	With  *Unit
	Want  Want
	// CheckShown, if not nil, judges the run flags that a text states.
	CheckShown func(flags []string) error

	// A Confined source names no Go function but those that are Hosted, and imports
	// only from Imports, which may be nil.
	Confined bool
	Imports  fs.FS
	Hosted   map[string]bool
}

// Want says what a text is read for.
type Want uint8

const (
	LastTerm    Want = iota // of several bare terms
	AllTerms                // several are the fields of one constructor
	Definitions             // which are checked, and make no term
	Names                   // as Definitions, but they are not checked
)

// A Reading is what the parser tells the compiler, beyond the term.
type Reading struct {
	Unit    *Unit // nil for binary λ-calculus
	Results int   // how many bare terms the term holds
	Spans   []Span
	Locate  func(pos uint32) (text []byte, offset int)
}

// A Span is the positions of a definition that is part of the term.
type Span struct {
	Name       string
	Start, End uint32
	UsedAt     uint32 // if it is the prelude's
}
