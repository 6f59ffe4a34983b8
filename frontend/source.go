// Package frontend parses .lam text and binary λ-calculus into a term, and translates a
// term into the graph that a run starts from.
//
// Text is first parsed as a single term. If that fails, package syntax cuts it into a list
// of definitions, and those that the program needs are parsed and bound around it.
//
// Real programs have millions of nodes and are nested a hundred thousand deep, so no pass
// recurses on a term, and each stops at the limits on time and memory (see limits.go).
package frontend

import (
	"cmp"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// Format is a way to write a term down.
type Format uint8

// The formats that can be read and written.
const (
	Lam  Format = iota // text
	BLC                // binary λ-calculus in ASCII digits
	BLC8               // binary λ-calculus packed into bytes
)

// IO returns the mode of --io that a program in this format has by default, or "" for text.
func (f Format) IO() string {
	switch f {
	case BLC:
		return "bits"
	case BLC8:
		return "bytes"
	}
	return ""
}

// A Source is a parsed program.
type Source struct {
	Name      string
	Format    Format
	Term      *term.Term
	Input     []byte     // what follows a binary term; it comes before standard input
	Files     []File     // what was read: the program, then its libraries
	Functions []Function // of Go, by the index that a Call holds
	Notes     []string   // on likely slips: the text of each of the Warnings
	Warnings  []fault.Error

	Reading syntax.Reading // for package compiler

	files []*file // in order of position
	meter *meter
}

// Options says what Parse accepts.
type Options struct {
	AllowFree bool // an unbound name is a constant, not an error
	NoPrelude bool // the prelude supplies no names
	Text      bool // the source is .lam text, whatever its name and content suggest

	Setting *syntax.Setting // for package compiler
}

// Parse reads a program. The extension of name gives the format; without a
// known one, the content does. Imports are relative to name. The Source keeps data, which must not change.
func Parse(name string, data []byte, opts Options) (*Source, error) {
	return File{Name: name, Data: data}.Parse(opts)
}

// Parse is the function Parse, for a file that was read.
func (in File) Parse(opts Options) (*Source, error) { return in.parse(opts, standardLimits()) }

func (in File) parse(opts Options, l limits) (_ *Source, err error) {
	defer catch(&err)
	if opts.Setting == nil {
		opts.Setting = &syntax.Setting{Budget: budget.None()}
	}
	l.budget = opts.Setting.Budget
	name, m := in.Name, &meter{limits: l, name: in.Name}
	if err := m.read(int64(len(in.Data))); err != nil {
		return nil, err
	}
	format, text := decode(m, name, in.Data, opts.Text)
	s := &Source{Name: name, Format: format, Files: []File{in}, meter: m}
	if format == Lam {
		err = parseText(s, text, opts)
	} else if opts.Setting.Tolerant {
		err = errorInFile(name, "this is not a text of definitions; save it as plain text", "")
	} else {
		start := fault.Place{File: cmp.Or(opts.Setting.PartOf, name), Line: 1 + opts.Setting.Above, Col: 1}
		f := s.addFile(&file{name: start.File, data: text, places: syntax.NewPlaces(text, start)})
		s.Term, s.Input, err = parseBinary(f, format == BLC8, m)
	}
	if err != nil {
		return nil, err
	}
	for _, w := range s.Warnings {
		s.Notes = append(s.Notes, w.Text(nil))
	}
	return s, nil
}

// addFile gives a text the next positions.
func (s *Source) addFile(f *file) *file {
	f.base = s.size() + 1
	s.files = append(s.files, f)
	return f
}

// size returns the last position so far.
func (s *Source) size() uint32 {
	if len(s.files) == 0 {
		return 0
	}
	last := s.files[len(s.files)-1]
	return last.pos(len(last.data))
}

func emptySource(f *file) error {
	return errorInFile(f.name, "the source is empty: it holds no term", "")
}
