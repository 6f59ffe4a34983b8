package syntax

import (
	"io/fs"

	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Setting is what the compiler tells the parser, beyond the options that users may give it.
type Setting struct {
	Budget *budget.Budget // required

	Flags Flags // they win over those that the text states
	With  *Unit
	Want  Want

	// For a text that is part of a larger file: the name of that, and how many lines come before it.
	PartOf string
	Above  int

	Fragment *Fragment // or nil

	// A Tolerant reading goes on after a mistake, and lists the mistakes in Unit.Faults. It is
	// for a Want of Everything or Definitions. The imported files must still be right.
	Tolerant bool

	// A Confined source names no Go function but those that are Hosted, and imports
	// only from Imports, which may be nil. For any other source Imports, unless it is
	// nil, stands in for the machine's files, under their usual names.
	Confined bool
	Imports  fs.FS
	Hosted   map[string]bool
}

// A Fragment is a text that is one term of a test in the unit With. It is read in that unit's
// dialect and with its names that have a "-" or a "#", and its term keeps their spelling.
type Fragment struct {
	Left      int  // how many columns come before its first line
	NoEffects bool // in its own text, a word such as "get" is an ordinary name

	// Answers has the definitions to take in place of others, wherever those are used. Where
	// it has nil, the name is unbound.
	Answers map[*Definition]*Definition
}

// Want says what a text is read for.
type Want uint8

const (
	LastTerm    Want = iota // of several bare terms
	AllTerms                // several are the fields of one constructor
	Everything              // each definition and term, used or not, as one of Reading.Parts
	Definitions             // which are checked, and make no term
	Names                   // as Definitions, but they are not checked
	ForEditor               // Reading.Outline. No mistake in the text or its imports is an error
)
