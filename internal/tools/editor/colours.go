package editor

import (
	"bytes"
	"iter"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Class says how a piece of text is coloured.
type Class uint8

const (
	Plain Class = iota
	Keyword
	Comment
	String
	Number
	Operator
	Function // a top-level definition or an effect
	Variable // a definition of a let
	Parameter
)

// A Colour is a piece of one line, and its class.
type Colour struct {
	syntax.Span
	Class   Class
	Binds   bool // it is the name in a definition or a λ
	Builtin bool // it is an effect, or the prelude's
}

var classes = map[syntax.Kind]Class{
	syntax.Let: Keyword, syntax.In: Keyword, syntax.Lambda: Keyword, syntax.Dot: Keyword,
	syntax.Equals: Operator, syntax.Operator: Operator, syntax.At: Operator,
	syntax.String: String, syntax.Byte: String,
}

// Colours yields the pieces that are not Plain, in their order. The terms of a test are
// coloured as code.
func (x *Index) Colours() iter.Seq[Colour] {
	return func(yield func(Colour) bool) {
		end := 0
		for _, w := range x.Words {
			c := x.colour(w)
			if !x.comments(end, w.Start, yield) || c.Class != Plain && !yield(c) {
				return
			}
			end = c.End
		}
		x.comments(end, len(x.Text), yield)
	}
}

// comments yields each line of what lies between two words, unless it is blank.
func (x *Index) comments(start, end int, yield func(Colour) bool) bool {
	for line := range bytes.Lines(x.Text[start:max(start, end)]) {
		text := bytes.TrimSpace(line)
		at := start + bytes.Index(line, text)
		if len(text) > 0 && !yield(Colour{Span: syntax.Span{Start: at, End: at + len(text)}, Class: Comment}) {
			return false
		}
		start += len(line)
	}
	return true
}

func (x *Index) colour(w Word) Colour {
	c := Colour{Span: wholeCharacters(x.Text, spanOf(w.Token)), Class: classes[w.Kind]}
	if s := w.Symbol; s != nil {
		c.Class, c.Binds, c.Builtin = s.class(), s.Unit.Name == x.Name && s.Start == w.Start, s.Unit == x.Prelude
	} else if w.Kind == syntax.Name {
		name := x.spelling(w)
		if _, effect := ground.Named(name); effect {
			c.Class, c.Builtin = Function, true
		} else if ground.IsNumeral(name) {
			c.Class = Number
		}
	}
	return c
}

func (s *Symbol) class() Class {
	switch {
	case s.Parameter:
		return Parameter
	case s.Definition == nil:
		return Variable
	}
	return Function
}
