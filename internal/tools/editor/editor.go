// Package editor answers an editor's questions about a text: what is wrong with it, what each
// name means, and which names are in scope. The playground and the language server both use it.
//
// The text is usually half written. So only the list of problems comes from the parser, and
// the other answers come from the tokens, which any text has. A place is an offset in the text.
package editor

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Document is a text with its imports. It serves one request, whose budget it keeps.
type Document struct {
	*syntax.Outline
	source driver.Source
	budget *budget.Budget
	lines  Lines
}

// Open reads a source as text. It fails only at a limit.
func Open(b *budget.Budget, s driver.Source) (*Document, error) {
	outline, err := s.Outline(b)
	if err != nil {
		return nil, err
	}
	return &Document{outline, s, b, LinesOf(outline.Text)}, nil
}

// offset is the inverse of Places: the line and the column count from 1, and a column is a code point.
func (d *Document) offset(line, column int) int {
	offset := d.lines[min(max(line, 1), len(d.lines))-1]
	for ; column > 1 && offset < len(d.Text) && d.Text[offset] != '\n'; column-- {
		_, size := utf8.DecodeRune(d.Text[offset:])
		offset += size
	}
	return offset
}

// Lines holds the offset at which each line of a text starts.
type Lines []int

// LinesOf finds the lines of a text.
func LinesOf(text []byte) Lines {
	lines := make(Lines, 1, 1+bytes.Count(text, []byte("\n")))
	for offset, c := range text {
		if c == '\n' {
			lines = append(lines, offset+1)
		}
	}
	return lines
}

// Of returns the index of the line that holds an offset.
func (l Lines) Of(offset int) int {
	next, _ := slices.BinarySearch(l, offset+1)
	return next - 1
}

// wholeCharacters extends a span to the end of the character in which it ends. In the code of a
// list of definitions, a λ of several bytes is a backslash and some blanks.
func wholeCharacters(text []byte, s syntax.Span) syntax.Span {
	for s.End < len(text) && !utf8.RuneStart(text[s.End]) {
		s.End++
	}
	return s
}

func spanOf(t syntax.Token) syntax.Span { return syntax.Span{Start: t.Start, End: t.End} }

// touches reports whether an offset is in a span, or at its end, where the cursor is after typing it.
func touches(s syntax.Span, offset int) bool { return s.Start <= offset && offset <= s.End }
