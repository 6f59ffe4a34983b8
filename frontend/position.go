package frontend

import (
	"cmp"
	"fmt"
	"sort"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A file owns the positions from base to base+len(data), one for each byte, so
// that a position alone tells which file it is in.
type file struct {
	name   string
	data   []byte
	base   uint32
	places *syntax.Places
}

// Position returns the place of a term's or a site's Pos, in constant time.
// The line and column are 0 if it is unknown, as it is in a packed file.
func (s *Source) Position(pos uint32) (file string, line, col int) {
	f, offset := s.locate(pos)
	if f == nil {
		return s.Name, 0, 0
	}
	p := f.at(offset)
	return f.name, p.Line, p.Col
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
func (f *file) at(offset int) fault.Place { return f.places.At(offset) }
