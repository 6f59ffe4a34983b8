package frontend

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokIllegal tokenKind = iota
	tokEnd
	tokName
	tokLambda
	tokDot // . or ->
	tokOpen
	tokClose
	tokLet
	tokEquals
	tokSemicolon
	tokIn
	tokOperator
	tokString // perhaps not closed
	tokAt
)

// A token is data[start:end].
type token struct {
	kind       tokenKind
	start, end int
}

// A scanner cuts .lam text into tokens. To look ahead, copy it.
type scanner struct {
	data   []byte
	offset int
}

// starts gives the token that an ASCII character starts.
var starts = func() [utf8.RuneSelf]tokenKind {
	kinds := [utf8.RuneSelf]tokenKind{
		'\\': tokLambda, '.': tokDot, '(': tokOpen, ')': tokClose, '=': tokEquals, ';': tokSemicolon,
		'+': tokOperator, '*': tokOperator, '/': tokOperator, '%': tokOperator, '"': tokString, '@': tokAt,
	}
	for c := range kinds {
		if inName(rune(c)) {
			kinds[c] = tokName
		}
	}
	return kinds
}()

func inName(r rune) bool {
	return r == '_' || r == '\'' || unicode.IsDigit(r) || unicode.IsLetter(r) && r != 'λ'
}

func (s *scanner) next() token {
	for s.offset < len(s.data) {
		start, rest := s.offset, s.data[s.offset:]
		r, size, kind := rune(rest[0]), 1, tokIllegal
		if r < utf8.RuneSelf {
			kind = starts[r]
		} else if r, size = utf8.DecodeRune(rest); inName(r) {
			kind = tokName
		}
		s.offset += size
		switch {
		case kind == tokName:
			return s.name(start)
		case kind == tokString:
			s.skipString()
		case kind == tokEquals && bytes.HasPrefix(rest, []byte("==")):
			kind = tokOperator
			s.offset++
		case kind != tokIllegal:
		case unicode.IsSpace(r), r == '\ufeff', r == '\u200b':
			continue
		case r == 'λ':
			kind = tokLambda
		case bytes.HasPrefix(rest, []byte("--")):
			s.skipLine()
			continue
		case bytes.HasPrefix(rest, []byte("->")):
			kind = tokDot
			s.offset++
		case (r == '<' || r == '>' || r == '!') && bytes.HasPrefix(rest[1:], []byte("=")):
			kind = tokOperator
			s.offset++
		case r == '<' || r == '>' || r == '-':
			kind = tokOperator
		}
		return token{kind, start, s.offset}
	}
	return token{tokEnd, s.offset, s.offset}
}

func (s scanner) peek() token { return s.next() }

func (s *scanner) text(t token) []byte { return s.data[t.start:t.end] }

func (s *scanner) name(start int) token {
	for s.offset < len(s.data) {
		if c := s.data[s.offset]; c < utf8.RuneSelf {
			if starts[c] != tokName {
				break
			}
			s.offset++
		} else if r, size := utf8.DecodeRune(s.data[s.offset:]); inName(r) || unicode.IsMark(r) {
			s.offset += size
		} else {
			break
		}
	}
	t := token{tokName, start, s.offset}
	switch string(s.text(t)) {
	case "let":
		t.kind = tokLet
	case "in":
		t.kind = tokIn
	}
	return t
}

func (s *scanner) skipLine() {
	for s.offset < len(s.data) && s.data[s.offset] != '\n' {
		s.offset++
	}
}

// skipString stops after the closing quote, or else at the end of the line.
func (s *scanner) skipString() {
	for escaped := false; s.offset < len(s.data) && s.data[s.offset] != '\n'; {
		c := s.data[s.offset]
		if s.offset++; c == '"' && !escaped {
			return
		}
		escaped = c == '\\' && !escaped
	}
}

// estimate guesses a text's nodes and binders, erring high, so that arrays of
// hundreds of megabytes need not grow. A name is a λ, or else it comes with an
// application.
func estimate(data []byte) (nodes, binders int) {
	names, inside := 0, false
	for _, c := range data {
		was := inside
		inside = c >= utf8.RuneSelf || starts[c] == tokName
		if inside && !was {
			names++
		}
	}
	lambdas := bytes.Count(data, []byte(`\`))
	nodes = max(2*names-lambdas, 0)
	return nodes, min(lambdas+bytes.Count(data, []byte("=")), nodes)
}
