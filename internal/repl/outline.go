package repl

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// This file finds where the definitions of a text begin and end. What is between
// is left to the frontend, which also reports the errors.

// A passage is a stretch of a file or of the input.
type passage struct {
	origin       string
	line, column int // of its start, from 1
	text         string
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
	text         string
	from         int
	line, column int
}

const namePattern = `(?:[^\PLλ]|[\p{Nd}\pM_'])+`

var (
	tokenPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`--.*|"(?:[^"\\\n]|\\.)*"?|` + namePattern + `|[=!<>]=|\S`)
	})
	wholeName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^` + namePattern + `$`) })
)

func isName(word string) bool { return word != "let" && word != "in" && wholeName().MatchString(word) }

func scan(text string) (tokens []token) {
	at := token{line: 1, column: 1}
	for _, match := range tokenPattern().FindAllStringIndex(text, -1) {
		passed := text[at.from:match[0]]
		if i := strings.LastIndexByte(passed, '\n'); i >= 0 {
			at.line, at.column, passed = at.line+strings.Count(passed, "\n"), 1, passed[i+1:]
		}
		at.text, at.from, at.column = text[match[0]:match[1]], match[0], at.column+utf8.RuneCountInString(passed)
		if !strings.HasPrefix(at.text, "--") {
			tokens = append(tokens, at)
		}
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
		return passage{origin, first.line, first.column, text[first.from : last.from+len(last.text)]}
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
	for len(rest) > 1 && isName(rest[0].text) && rest[1].text == "=" {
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
	return brackets > 0 || lets > 0 || slices.Contains(strings.Fields("let in = . > + - * / % == != < <= >="), last)
}
