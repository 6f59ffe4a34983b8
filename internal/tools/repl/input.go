package repl

import (
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
)

// unfinished reports whether an input goes on in the next line.
func unfinished(text string) bool {
	s := syntax.Scanner{Data: []byte(text)}
	first, last, brackets, lets := s.Peek(), s.Peek(), 0, 0
	for t := s.Next(); t.Kind != syntax.EOF; last, t = t, s.Next() {
		switch {
		case t.Kind == syntax.Open:
			brackets++
		case t.Kind == syntax.Close:
			brackets--
		case t.Kind == syntax.Let && t != first: // a let at the start may be definitions alone
			lets++
		case t.Kind == syntax.In:
			lets--
		}
	}
	switch {
	case strings.HasPrefix(strings.TrimSpace(text), ":"):
		return false
	case last.Kind == syntax.Semicolon:
		return first.Kind == syntax.Let || lets > 0
	}
	open := []syntax.Kind{syntax.Let, syntax.In, syntax.Equals, syntax.Dot, syntax.Operator}
	return brackets > 0 || lets > 0 || slices.Contains(open, last.Kind) || s.Unclosed(last)
}

// withoutIn blanks an "in" that starts an input, as it does when a program is pasted.
func withoutIn(text string) string {
	if t := (syntax.Scanner{Data: []byte(text)}).Peek(); t.Kind == syntax.In {
		return text[:t.Start] + "  " + text[t.End:]
	}
	return text
}
