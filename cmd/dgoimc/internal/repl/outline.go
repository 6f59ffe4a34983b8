package repl

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
)

// This file finds where the definitions of a text begin and end. What is between
// is left to the frontend, which also reports the errors.

// A passage is a stretch of a file or of the input.
type passage struct {
	origin       string
	line, column int // of its start, from 1
	text         string
	whole        string // that it is part of
}

func typed(text string) passage { return passage{inputName, 1, 1, text, text} }

// quoting gives an error in the passage alone the line as it was written.
func (p passage) quoting(err error) error {
	e, ok := errors.AsType[*frontend.Error](err)
	if !ok {
		return err
	}
	line := strings.Split(p.whole, "\n")[e.Line-1]
	before := string([]rune(line)[:e.Col-1])
	return quotedError{e, syntax.Excerpt([]byte(line), min(len(before), len(line)))}
}

type quotedError struct {
	cause   *frontend.Error
	excerpt string
}

func (q quotedError) Unwrap() error { return q.cause }

func (q quotedError) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s\n%s", q.cause.File, q.cause.Line, q.cause.Col, q.cause.Message, q.excerpt)
}

// indented returns the text in the column where it was.
func (p passage) indented() string { return strings.Repeat(" ", p.column-1) + p.text }

// alone returns the text in the line and the column where it was.
func (p passage) alone() string { return strings.Repeat("\n", p.line-1) + p.indented() }

// An outline is a text of the form: imports, a let, and a term. Each may be missing.
type outline struct {
	imports     []string // in quotes
	definitions []*definition
	term        *passage
}

type token struct {
	syntax.Token
	text         string
	line, column int
}

func scan(text string) (tokens []token) {
	s, at := syntax.Scanner{Data: []byte(text)}, token{line: 1, column: 1}
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		passed := text[at.Start:t.Start]
		if i := strings.LastIndexByte(passed, '\n'); i >= 0 {
			at.line, at.column, passed = at.line+strings.Count(passed, "\n"), 1, passed[i+1:]
		}
		at.Token, at.text, at.column = t, text[t.Start:t.End], at.column+utf8.RuneCountInString(passed)
		tokens = append(tokens, at)
	}
	return tokens
}

// split outlines a text. The word let may be left out, and a let needs no "in".
// It keeps the let of a term whole unless open is set. A text may start at the "in",
// as it does when a program is pasted.
func split(origin, text string, open bool) (o outline) {
	tokens := scan(text)
	span := func(tokens []token) passage {
		first, last := tokens[0], tokens[len(tokens)-1]
		return passage{origin, first.line, first.column, text[first.Start:last.End], text}
	}
	for len(tokens) > 1 && tokens[0].text == "import" && tokens[1].text[0] == '"' {
		if o.imports, tokens = append(o.imports, tokens[1].text), tokens[2:]; len(tokens) > 0 && tokens[0].text == ";" {
			tokens = tokens[1:]
		}
	}
	rest := tokens
	if len(rest) > 0 && rest[0].text == "let" {
		rest = rest[1:]
	}
	for len(rest) > 1 && rest[0].Kind == syntax.Name && rest[1].text == "=" {
		end := endOfDefinition(rest)
		value := span(rest[1:end])
		value.text, value.column = value.text[len("="):], value.column+len("=")
		o.definitions = append(o.definitions, &definition{name: rest[0].text, passage: span(rest[:end]), value: value})
		if rest = rest[end:]; len(rest) > 0 && rest[0].text == ";" {
			rest = rest[1:]
		}
	}
	switch {
	case len(tokens) == 0, len(rest) == 0 && len(o.definitions) > 0:
		return o
	case len(rest) > 1 && rest[0].text == "in" && (open || len(rest) == len(tokens)):
		tokens = rest[1:]
	default:
		o.definitions = nil
	}
	term := span(tokens)
	o.term = &term
	return o
}

func endOfDefinition(tokens []token) int {
	lets := 0
	for i, t := range tokens {
		switch {
		case t.text == "let":
			lets++
		case lets == 0 && (t.text == ";" || t.text == "in"):
			return i
		case t.text == "in":
			lets--
		}
	}
	return len(tokens)
}

// unfinished reports whether an input goes on in the next line.
func unfinished(text string) bool {
	tokens := scan(text)
	if len(tokens) == 0 || tokens[0].text == ":" {
		return false
	}
	brackets, lets := 0, 0
	for i, t := range tokens {
		switch t.text {
		case "(":
			brackets++
		case ")":
			brackets--
		case "let":
			lets += min(i, 1) // a let at the start may be definitions alone
		case "in":
			lets--
		}
	}
	last := tokens[len(tokens)-1].text
	if last == ";" {
		return tokens[0].text == "let" || lets > 0
	}
	return brackets > 0 || lets > 0 || slices.Contains(strings.Fields("let in = . -> > + - * / % == != < <= >="), last)
}
