// Package syntax cuts .lam text into tokens and into definitions, and quotes its
// lines. The parser, the compiler and the REPL share it.
package syntax

import (
	"bytes"
	"strings"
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
	Dot   // . -> => →
	Open  // ( [
	Close // ) ]
	Comma
	Let
	Equals // = :=
	Semicolon
	In
	Operator
	String // perhaps not closed
	Byte   // between backquotes, perhaps not closed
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
	Unit   *Unit // if not nil, its dialect and its names say where a name ends
}

// starts gives the token that an ASCII character starts.
var starts = func() [utf8.RuneSelf]Kind {
	kinds := [utf8.RuneSelf]Kind{
		'\\': Lambda, '.': Dot, '(': Open, ')': Close, '[': Open, ']': Close, ',': Comma, '=': Equals, ';': Semicolon,
		'+': Operator, '*': Operator, '/': Operator, '%': Operator, '"': String, '`': Byte, '@': At,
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
		r, size, kind, second := rune(rest[0]), 1, Illegal, byte(0)
		if len(rest) > 1 {
			second = rest[1]
		}
		if r == ' ' || r == '\n' {
			s.Offset++
			continue
		} else if r < utf8.RuneSelf {
			kind = starts[r]
		} else if r, size = utf8.DecodeRune(rest); InName(r) {
			kind = Name
		}
		s.Offset += size
		switch {
		case kind == Name:
			return s.name(start)
		case kind == String, kind == Byte:
			s.skipQuoted(rest[0])
		case kind == Open && second != '*', kind == Lambda, kind == Close, kind == Dot:
		case s.skipComment(rest):
			continue
		case s.Offset > start+size:
			kind = Illegal // a comment that is not closed
		case r == '=' && second == '=':
			kind = Operator
			s.Offset++
		case (r == '=' || r == '-') && second == '>':
			kind = Dot
			s.Offset++
		case kind != Illegal:
		case unicode.IsSpace(r), r == '\ufeff', r == '\u200b':
			continue
		case r == 'λ':
			kind = Lambda
		case r == '→':
			kind = Dot
		case r == ':' && second == '=':
			kind = Equals
			s.Offset++
		case (r == '<' || r == '>' || r == '!') && second == '=':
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
	s.skipWord()
	if u := s.Unit; u != nil && (u.Letters || s.hyphenNext()) {
		s.Offset = s.endOfName(start)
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

func (s *Scanner) skipWord() {
	for s.Offset < len(s.Data) {
		if c := s.Data[s.Offset]; c < utf8.RuneSelf {
			if starts[c] != Name && c != '?' {
				break
			}
			s.Offset++
		} else if r, size := utf8.DecodeRune(s.Data[s.Offset:]); InName(r) || unicode.IsMark(r) {
			s.Offset += size
		} else {
			break
		}
	}
}

func (s *Scanner) hyphenNext() bool {
	if s.Offset >= len(s.Data) || s.Data[s.Offset] != '-' {
		return false
	}
	r, _ := utf8.DecodeRune(s.Data[s.Offset+1:])
	return InName(r)
}

// endOfName takes the longest name that the unit knows, hyphens and all. Failing
// that it takes the word that was just read, or in a dialect of letters the first.
func (s Scanner) endOfName(start int) int {
	const longest = 200
	word := string(s.Data[start:min(s.Offset, start+longest)])
	end := s.Offset
	if first, size := utf8.DecodeRuneInString(word); s.Unit.Letters && word != "let" && word != "in" && !s.Unit.knows(word) {
		end = start + len(word) - len(strings.TrimLeftFunc(word[size:], func(r rune) bool {
			return unicode.IsDigit(r) || unicode.IsLetter(first) && !unicode.IsLetter(r)
		}))
	}
	for s.hyphenNext() && s.Offset-start < longest {
		s.Offset++
		if s.skipWord(); s.Unit.knows(string(s.Data[start:s.Offset])) {
			end = s.Offset
		}
	}
	return end
}

// comments are the kinds, but for the semicolon's. Those with no end take the line.
var comments = []struct {
	start, end string
	nests      bool
}{{"--", "", false}, {"#", "", false}, {"//", "", false}, {"/*", "*/", false}, {"{-", "-}", true}, {"(*", "*)", true}}

// skipComment skips one that rest starts with, and reports whether that is closed.
func (s *Scanner) skipComment(rest []byte) bool {
	for _, c := range comments {
		if len(rest) < len(c.start) || string(rest[:len(c.start)]) != c.start {
			continue
		} else if c.end == "" {
			s.skipLine()
			return true
		}
		for i, open := 2, 1; i+2 <= len(rest); i++ {
			if pair := string(rest[i : i+2]); pair == c.start && c.nests {
				open, i = open+1, i+1
			} else if pair == c.end {
				if open, i = open-1, i+1; open == 0 {
					s.Offset = len(s.Data) - len(rest) + i + 1
					return true
				}
			}
		}
		s.Offset = len(s.Data)
	}
	return false
}

// Unclosed reports whether a token is the start of a comment that has no end, and all after it.
func (s *Scanner) Unclosed(t Token) bool {
	return t.Kind == Illegal && t.End-t.Start > 1 && bytes.IndexByte([]byte("/{("), s.Data[t.Start]) >= 0
}

func (s *Scanner) skipLine() {
	for s.Offset < len(s.Data) && s.Data[s.Offset] != '\n' {
		s.Offset++
	}
}

// skipQuoted stops after the closing quote, or else at the end of the line.
func (s *Scanner) skipQuoted(quote byte) {
	for escaped := false; s.Offset < len(s.Data) && s.Data[s.Offset] != '\n'; {
		c := s.Data[s.Offset]
		if s.Offset++; c == quote && !escaped {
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
