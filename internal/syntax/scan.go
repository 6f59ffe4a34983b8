// Package syntax splits .lam text into tokens, finds where each top-level definition
// starts and ends, and looks names up among those definitions. It builds no terms:
// package frontend parses a definition when a program needs it. The compiler and the
// REPL use this package too, to list definitions and to quote lines in messages, and
// dgoimc test uses it to find a text's tests.
package syntax

import (
	"bytes"
	"slices"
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

// A Meter holds the reading of a text to its limits on time and memory. At a limit its
// methods do not return: they panic, and the owner of the meter recovers.
type Meter interface {
	// Poll checks the time.
	Poll()
	// Keep checks that there is memory for a number of tokens, which are held while a
	// text is cut, and for some more definitions, which are held for good.
	Keep(tokens, definitions int)
}

// A Scanner splits .lam text into tokens. To look ahead, copy it.
type Scanner struct {
	Data   []byte
	Offset int
	Unit   *Unit // if not nil, its dialect and its names say where a name ends
	Meter  Meter // if not nil, it is polled as the scanner advances, even inside a token

	// Line is the offset after the last line break that was skipped outside a comment.
	Line int

	pollAt int // an offset, at most len(Data)
}

// stride is how many bytes are read between two polls of a meter.
const stride = 16 << 10

// more reports whether any text is left. Every loop over the text calls it, so none can outrun the meter.
func (s *Scanner) more() bool { return s.Offset < s.pollAt || s.poll() }

func (s *Scanner) poll() bool {
	if s.Meter != nil {
		s.Meter.Poll()
	}
	s.pollAt = min(s.Offset+stride, len(s.Data))
	return s.Offset < len(s.Data)
}

// Indent returns how many bytes of white space start the line at s.Line. A comment is not indentation.
func (s *Scanner) Indent() int {
	line := s.Data[s.Line:s.Offset]
	return len(line) - len(bytes.TrimLeftFunc(line, isBlank))
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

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

// InName reports whether a name can contain a character. Numbers include subscripts, as in x₁.
func InName(r rune) bool {
	return r == '_' || r == '\'' || unicode.IsNumber(r) || unicode.IsLetter(r) && r != 'λ'
}

// Next returns the next token, and at the end EOF for ever.
func (s *Scanner) Next() Token {
	for s.more() {
		start, rest := s.Offset, s.Data[s.Offset:]
		r, size, kind, second := rune(rest[0]), 1, Illegal, byte(0)
		if len(rest) > 1 {
			second = rest[1]
		}
		if r == ' ' || r == '\n' {
			if s.Offset++; r == '\n' {
				s.Line = s.Offset
			}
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
		case isBlank(r):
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
	u := s.Unit
	if u != nil && u.Letters {
		s.skipLetter(start)
	} else if s.skipWord(len(s.Data)); u != nil && s.joinerNext() {
		s.Offset = s.longestKnown(start, s.Offset)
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

// skipWord stops at the end of a word, or at an offset if that comes first.
func (s *Scanner) skipWord(end int) {
	for s.more() && s.Offset < end {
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

// joinerNext reports whether the next character is one that only some names contain:
// a "#", or a hyphen before a word.
func (s *Scanner) joinerNext() bool {
	rest := s.Data[s.Offset:]
	if len(rest) == 0 || rest[0] != '-' {
		return len(rest) > 0 && rest[0] == '#'
	}
	r, _ := utf8.DecodeRune(rest[1:])
	return InName(r)
}

// longestName bounds the look-ahead for a name that the unit knows, in bytes.
const longestName = 200

// longestKnown returns the end of the longest name that the unit knows and that goes
// on past the word just read. If there is none it returns end.
func (s Scanner) longestKnown(start, end int) int {
	for s.joinerNext() && s.Offset-start < longestName {
		s.Offset++
		if s.skipWord(len(s.Data)); s.Unit.knows(s.Data[start:s.Offset]) {
			end = s.Offset
		}
	}
	return end
}

// skipLetter reads a name under --letters: a word that the unit knows, or else its
// first letter with the digits and primes after that.
func (s *Scanner) skipLetter(start int) {
	s.skipWord(start + longestName)
	word := s.Data[start:s.Offset]
	if first, size := utf8.DecodeRune(word); string(word) != "let" && string(word) != "in" && !s.Unit.knows(word) {
		word = word[:len(word)-len(bytes.TrimLeftFunc(word[size:], func(r rune) bool {
			return unicode.IsDigit(r) || unicode.IsLetter(first) && !unicode.IsLetter(r)
		}))]
	}
	s.Offset = s.longestKnown(start, start+len(word))
}

// comments lists the kinds of comment. Those with no end run to the end of the line.
// A comment that starts with a semicolon is not here, since only a list of definitions has them.
var comments = []comment{{"--", "", false}, {"#", "", false}, {"//", "", false}, {"/*", "*/", false}, {"{-", "-}", true}, {"(*", "*)", true}}

type comment struct {
	start, end string
	nests      bool
}

// skipComment skips the comment that rest starts with, if any, and reports whether it was closed.
func (s *Scanner) skipComment(rest []byte) bool {
	for _, c := range comments {
		if len(rest) < len(c.start) || string(rest[:len(c.start)]) != c.start {
			continue
		} else if c.end == "" {
			s.skipLine()
			return true
		}
		s.Offset = len(s.Data) - len(rest) + 2
		for open := 1; s.more(); s.Offset++ {
			if first := s.Data[s.Offset]; first != c.start[0] && first != c.end[0] {
				continue
			}
			if pair := s.Data[s.Offset:min(s.Offset+2, len(s.Data))]; string(pair) == c.start && c.nests {
				open, s.Offset = open+1, s.Offset+1
			} else if string(pair) == c.end {
				if open, s.Offset = open-1, s.Offset+1; open == 0 {
					s.Offset++
					return true
				}
			}
		}
	}
	return false
}

// Unclosed reports whether a token is the start of a comment that has no end, and all after it.
func (s *Scanner) Unclosed(t Token) bool {
	return t.Kind == Illegal && t.End-t.Start > 1 && bytes.IndexByte([]byte("/{("), s.Data[t.Start]) >= 0
}

func (s *Scanner) skipLine() {
	for s.more() && s.Data[s.Offset] != '\n' {
		s.Offset++
	}
}

// skipQuoted stops after the closing quote, or else at the end of the line.
func (s *Scanner) skipQuoted(quote byte) {
	for escaped := false; s.more() && s.Data[s.Offset] != '\n'; {
		c := s.Data[s.Offset]
		if s.Offset++; c == quote && !escaped {
			return
		}
		escaped = c == '\\' && !escaped
	}
}

// Estimate guesses how many nodes and binders a text has, erring high, so that arrays of
// hundreds of megabytes need not grow. It counts one node for a name that a λ binds,
// and two for any other, which comes with an application.
func Estimate(data []byte, m Meter) (nodes, binders int) {
	names, inside := 0, false
	for piece := range slices.Chunk(data, stride) {
		m.Poll()
		for _, c := range piece {
			was := inside
			inside = c >= utf8.RuneSelf || starts[c] == Name
			if inside && !was {
				names++
			}
		}
	}
	lambdas := bytes.Count(data, []byte(`\`))
	nodes = max(2*names-lambdas, 0)
	return nodes, min(lambdas+bytes.Count(data, []byte("=")), nodes)
}
