package frontend

import (
	"cmp"
	"fmt"
	"sort"
	"sync"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A file owns the positions from base to base+len(data), one for each byte, so
// that a position alone tells which file it is in.
type file struct {
	name  string
	data  []byte
	base  uint32
	above int // how many lines come before it, if it is part of a larger file

	once sync.Once
	// marks holds the place of every markGap-th byte. A table of lines would
	// not do: a generated program is one line of many megabytes.
	marks []place
}

const markGap = 128

// A place is a line and a column, from 1. Columns count code points.
type place struct{ line, col int }

func (p place) after(text []byte) place {
	for _, c := range text {
		if c == '\n' {
			p = place{p.line + 1, 1}
		} else if utf8.RuneStart(c) {
			p.col++
		}
	}
	return p
}

// Position returns the place of a term's or a site's Pos, in constant time.
// The line and column are 0 if it is unknown, as it is in a packed file.
func (s *Source) Position(pos uint32) (file string, line, col int) {
	f, offset := s.locate(pos)
	if f == nil {
		return s.Name, 0, 0
	}
	p := f.place(offset)
	return f.name, p.line, p.col
}

// TextAround returns the whole file that a Pos is in, as UTF-8 with plain newlines.
func (s *Source) TextAround(pos uint32) []byte {
	if f, _ := s.locate(pos); f != nil {
		return f.data
	}
	return nil
}

// ErrorAt returns an error that shows the place of a Pos, if that is known.
func (s *Source) ErrorAt(pos uint32, format string, args ...any) error {
	return s.Advise(pos, fmt.Sprintf(format, args...), "")
}

// Advise is ErrorAt for a message with advice.
func (s *Source) Advise(pos uint32, message string, advice fault.Advice) error {
	f, offset := s.locate(pos)
	if f == nil {
		return errorInFile(s.Name, message, advice)
	}
	return f.faultAt(offset, fault.Error{Message: message, Advice: advice})
}

// errorInFile returns an error that concerns a whole file.
func errorInFile(name, message string, advice fault.Advice) error {
	return &fault.Error{Place: fault.Place{File: name}, Label: name, Message: message, Advice: advice}
}

// textAt is syntax.Reading.Locate.
func (s *Source) textAt(pos uint32) (text []byte, offset int) {
	if f, offset := s.locate(pos); f != nil {
		return f.data, offset
	}
	return nil, 0
}

func (s *Source) locate(pos uint32) (f *file, offset int) {
	i := sort.Search(len(s.files), func(i int) bool { return s.files[i].base > pos })
	if i == 0 {
		return nil, 0
	}
	f = s.files[i-1]
	return f, min(int(pos-f.base), len(f.data))
}

func (f *file) pos(offset int) uint32 { return f.base + uint32(offset) }

func (f *file) place(offset int) place {
	f.once.Do(func() {
		p := place{1 + f.above, 1}
		f.marks = append(make([]place, 0, len(f.data)/markGap+1), p)
		for rest := f.data; len(rest) >= markGap; rest = rest[markGap:] {
			p = p.after(rest[:markGap])
			f.marks = append(f.marks, p)
		}
	})
	return f.marks[offset/markGap].after(f.data[offset-offset%markGap : offset])
}

// An Error is a fault at one place in a source.
type Error struct {
	File      string
	Line, Col int
	Message   string

	offset int // of the place, in its file
	parts  fault.Error
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s\n%s", e.File, e.Line, e.Col, e.Message, e.parts.Excerpt)
}

// Fault returns the parts of e, for fault.Of. There the advice is apart from the message.
func (e *Error) Fault() fault.Error { return e.parts }

func (f *file) errorAt(offset int, format string, args ...any) error {
	return f.faultAt(offset, fault.Error{Message: fmt.Sprintf(format, args...)})
}

// faultAt gives a place to the other parts of an error. Its kind is Syntax, unless it has one.
func (f *file) faultAt(offset int, e fault.Error) error {
	e.Kind = cmp.Or(e.Kind, fault.Syntax)
	e.Place = f.at(offset)
	e.Label, e.Excerpt = e.Place.String(), syntax.Excerpt(f.data, offset)
	return &Error{e.Place.File, e.Place.Line, e.Place.Col, e.Sentence(nil), offset, e}
}

// at returns the place of an offset.
func (f *file) at(offset int) fault.Place { return f.named(f.place(offset)) }

func (f *file) named(p place) fault.Place { return fault.Place{File: f.name, Line: p.line, Col: p.col} }
