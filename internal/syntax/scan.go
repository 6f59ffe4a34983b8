// Package syntax cuts .lam text into tokens, and quotes its lines. The parser
// and the REPL share it.
package syntax

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// Kind is a class of tokens.
type Kind uint8

const (
	Illegal Kind = iota
	EOF
	Name
	Lambda
	Dot // . or ->
	Open
	Close
	Let
	Equals
	Semicolon
	In
	Operator
	String // perhaps not closed
	At
)

// A Token is Data[Start:End].
type Token struct {
	Kind       Kind
	Start, End int
}

// A Scanner cuts .lam text into tokens. To look ahead, copy it.
type Scanner struct {
	Data   []byte
	Offset int
}

// starts gives the token that an ASCII character starts.
var starts = func() [utf8.RuneSelf]Kind {
	kinds := [utf8.RuneSelf]Kind{
		'\\': Lambda, '.': Dot, '(': Open, ')': Close, '=': Equals, ';': Semicolon,
		'+': Operator, '*': Operator, '/': Operator, '%': Operator, '"': String, '@': At,
	}
	for c := range kinds {
		if InName(rune(c)) {
			kinds[c] = Name
		}
	}
	return kinds
}()

// InName reports whether a name can have a character.
func InName(r rune) bool {
	return r == '_' || r == '\'' || unicode.IsDigit(r) || unicode.IsLetter(r) && r != 'λ'
}

// Next returns the next token, and at the end EOF for ever.
func (s *Scanner) Next() Token {
	for s.Offset < len(s.Data) {
		start, rest := s.Offset, s.Data[s.Offset:]
		r, size, kind := rune(rest[0]), 1, Illegal
		if r < utf8.RuneSelf {
			kind = starts[r]
		} else if r, size = utf8.DecodeRune(rest); InName(r) {
			kind = Name
		}
		s.Offset += size
		switch {
		case kind == Name:
			return s.name(start)
		case kind == String:
			s.skipString()
		case kind == Equals && bytes.HasPrefix(rest, []byte("==")):
			kind = Operator
			s.Offset++
		case kind != Illegal:
		case unicode.IsSpace(r), r == '\ufeff', r == '\u200b':
			continue
		case r == 'λ':
			kind = Lambda
		case bytes.HasPrefix(rest, []byte("--")):
			s.skipLine()
			continue
		case bytes.HasPrefix(rest, []byte("->")):
			kind = Dot
			s.Offset++
		case (r == '<' || r == '>' || r == '!') && bytes.HasPrefix(rest[1:], []byte("=")):
			kind = Operator
			s.Offset++
		case r == '<' || r == '>' || r == '-':
			kind = Operator
		}
		return Token{kind, start, s.Offset}
	}
	return Token{EOF, s.Offset, s.Offset}
}

// Peek is Next without moving on.
func (s Scanner) Peek() Token { return s.Next() }

// Text returns the spelling of a token.
func (s *Scanner) Text(t Token) []byte { return s.Data[t.Start:t.End] }

func (s *Scanner) name(start int) Token {
	for s.Offset < len(s.Data) {
		if c := s.Data[s.Offset]; c < utf8.RuneSelf {
			if starts[c] != Name {
				break
			}
			s.Offset++
		} else if r, size := utf8.DecodeRune(s.Data[s.Offset:]); InName(r) || unicode.IsMark(r) {
			s.Offset += size
		} else {
			break
		}
	}
	t := Token{Name, start, s.Offset}
	switch string(s.Text(t)) {
	case "let":
		t.Kind = Let
	case "in":
		t.Kind = In
	}
	return t
}

func (s *Scanner) skipLine() {
	for s.Offset < len(s.Data) && s.Data[s.Offset] != '\n' {
		s.Offset++
	}
}

// skipString stops after the closing quote, or else at the end of the line.
func (s *Scanner) skipString() {
	for escaped := false; s.Offset < len(s.Data) && s.Data[s.Offset] != '\n'; {
		c := s.Data[s.Offset]
		if s.Offset++; c == '"' && !escaped {
			return
		}
		escaped = c == '\\' && !escaped
	}
}

// Estimate guesses a text's nodes and binders, erring high, so that arrays of
// hundreds of megabytes need not grow. A name is a λ, or else it comes with an
// application.
func Estimate(data []byte) (nodes, binders int) {
	names, inside := 0, false
	for _, c := range data {
		was := inside
		inside = c >= utf8.RuneSelf || starts[c] == Name
		if inside && !was {
			names++
		}
	}
	lambdas := bytes.Count(data, []byte(`\`))
	nodes = max(2*names-lambdas, 0)
	return nodes, min(lambdas+bytes.Count(data, []byte("=")), nodes)
}
