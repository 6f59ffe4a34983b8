// Package frontend reads .lam text and binary λ-calculus into a term, and
// translates a term into its initial graph.
//
// Real programs have millions of nodes and are nested a hundred thousand deep,
// so every pass here is linear and keeps its own stack.
package frontend

import (
	"fmt"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Format is a way to write a term down.
type Format uint8

// The formats that can be read and written.
const (
	Lam  Format = iota // text
	BLC                // binary λ-calculus in ASCII digits
	BLC8               // binary λ-calculus packed into bytes
)

// MaxSourceBytes is the size of the largest source. It leaves a position room
// for further files.
const MaxSourceBytes = 1 << 30

const (
	maxNodes = graph.MaxSites - 1 // each takes a site
	// maxNesting bounds the open brackets, λs and definitions of a text, so that
	// the parser's stack stays under half a gigabyte.
	maxNesting = 1 << 24
)

// A Source is a parsed program.
type Source struct {
	Name      string
	Format    Format
	Term      *term.Term
	Input     []byte     // what follows a binary term; it comes before standard input
	Files     []File     // what was read: the program, then its libraries
	Functions []Function // of Go, by the index that a Call holds
	Notes     []string   // on likely slips that Options.AllowFree let pass

	files []*file // in order of position
}

// Options says what Parse accepts.
type Options struct {
	AllowFree bool // an unbound name is a constant, not an error
	NoPrelude bool // the prelude supplies no names
	Text      bool // the source is .lam text, whatever its name and content suggest
}

// Parse reads a program. The extension of name gives the format; without a
// known one, the content does. Imports are relative to name. The Source keeps data, which must not change.
func Parse(name string, data []byte, opts Options) (*Source, error) {
	return File{Name: name, Data: data}.Parse(opts)
}

// Parse is the function Parse, for a file that was read.
func (in File) Parse(opts Options) (*Source, error) {
	name, data := in.Name, in.Data
	if len(data) > MaxSourceBytes {
		return nil, fmt.Errorf("%s: the source is larger than the limit of %d MiB", name, MaxSourceBytes>>20)
	}
	format, text := decode(name, data, opts.Text)
	s := &Source{Name: name, Format: format, Files: []File{in}}
	var err error
	if f := s.addFile(name, text); format == Lam {
		err = parseText(s, f, opts)
	} else {
		s.Term, s.Input, err = parseBinary(f, format == BLC8)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// addFile gives a text the next positions.
func (s *Source) addFile(name string, data []byte) *file {
	f := &file{name: name, data: data, base: s.size() + 1}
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

func tooManyNodes(f *file) error {
	return fmt.Errorf("%s: the term has more than the limit of %d nodes", f.name, maxNodes)
}

func emptySource(f *file) error {
	return fmt.Errorf("%s: the source is empty: it holds no term", f.name)
}
