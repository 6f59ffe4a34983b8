// Package frontend reads .lam text and binary λ-calculus into a term, and
// translates a term into its initial graph.
//
// Real programs have millions of nodes and are nested a hundred thousand deep,
// so every pass here is linear and keeps its own stack.
package frontend

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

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

const maxNodes = graph.MaxSites - 1 // each takes a site

// A Source is a parsed program.
type Source struct {
	Name   string
	Format Format
	Term   *term.Term
	Input  []byte // what follows a binary term; it comes before standard input
	Files  []File // what was read: the program, then its libraries

	files []*file // in order of position
}

// Options says what Parse accepts.
type Options struct {
	AllowFree bool // an unbound name is a constant, not an error
	NoPrelude bool // the prelude supplies no names
	Text      bool // the source is .lam text, whatever its name and content suggest
}

// Parse reads a program. The extension of name gives the format; without a
// known one, the content does. The Source keeps data, which must not change.
func Parse(name string, data []byte, opts Options) (*Source, error) {
	return File{Name: name, Data: data}.Parse(opts)
}

// Parse is the function Parse, for a file that was read.
func (in File) Parse(opts Options) (*Source, error) {
	name, data := in.Name, in.Data
	if len(data) > MaxSourceBytes {
		return nil, fmt.Errorf("%s: the source is larger than the limit of %d MiB", name, MaxSourceBytes>>20)
	}
	f := &file{name: name, data: data, base: 1}
	s := &Source{Name: name, Format: Lam, Files: []File{in}, files: []*file{f}}
	if !opts.Text {
		s.Format = formatOf(name, data)
	}
	var err error
	if s.Format == Lam {
		s.Term, err = parseText(f, opts)
	} else {
		s.Term, s.Input, err = parseBinary(f, s.Format == BLC8)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// HasSourceExtension reports whether a file's name says that it holds a program.
func HasSourceExtension(name string) bool { return extensions[extension(name)] }

var extensions = map[string]bool{".lam": true, ".blc": true, ".blc8": true}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// formatOf lets the content choose between the two binary formats, because
// files of both are found under either extension.
func formatOf(name string, data []byte) Format {
	switch {
	case extension(name) == ".lam":
		return Lam
	case isASCIIBinary(data):
		return BLC
	case !HasSourceExtension(name) && isText(data):
		return Lam
	}
	return BLC8
}

// isText looks no further than the first comment, which may hold anything.
func isText(data []byte) bool {
	code, _, _ := bytes.Cut(data, []byte("--"))
	return utf8.Valid(code) && !bytes.ContainsFunc(code, func(r rune) bool {
		return unicode.IsControl(r) && !isBlank(byte(r))
	})
}

func tooManyNodes(f *file) error {
	return fmt.Errorf("%s: the term has more than the limit of %d nodes", f.name, maxNodes)
}

func emptySource(f *file) error {
	return fmt.Errorf("%s: the source is empty: it holds no term", f.name)
}
