package syntax

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// A list of definitions may use spellings that mean something else in a single term: other
// forms of λ, comments that start with ";", and names that contain "-" or "#". This file
// settles those before the list is cut.

// lambdas are letters to Unicode, so a text that is one term may have them in names.
// Each is replaced by as many bytes as it had.
var lambdas = strings.NewReplacer("𝛌", "\\   ", "𝜆", "\\   ", "𝝀", "\\   ", "𝝺", "\\   ", "𝞴", "\\   ", "ƛ", "\\ ", "Ⲗ", "\\  ", "ⲗ", "\\  ")

// respell replaces each other form of λ with a backslash, and blanks the comments that
// start with a semicolon. A semicolon is a separator, and no comment, if it directly follows
// a term, if a definition or the "in" of an open let follows it on its line, or if the text
// is a single line.
func (c *cutter) respell() {
	s := c.scanner(c.hyphenated)
	oneLine := !bytes.Contains(bytes.TrimSpace(c.Code), []byte("\n"))
	lets := 0     // that are open, not counting one at the start of a line, which may be an item of the list
	open := false // a let of either kind may still get its "in"
	for last, t := (Token{}), s.Next(); t.Kind != EOF; last, t = t, s.Next() {
		first := last.End == 0 || bytes.Contains(c.Code[last.End:t.Start], []byte("\n"))
		switch t.Kind {
		case Name:
			if text := s.Text(t); utf8.RuneCount(text) < len(text) {
				if plain := lambdas.Replace(string(text)); plain != string(text) {
					copy(text, plain)
					s.Offset, t = t.Start, last // the word is now several tokens
					continue
				}
			}
			if open && first && lets == 0 && endsTerm(last.Kind) && string(s.Text(last)) != "rec" && c.lineAfter(t.Start).StartsItem() {
				open = false
			}
		case Let:
			if lets, open = lets+1, true; first && (t.Start == 0 || c.Code[t.Start-1] == '\n') {
				lets = 0
			}
		case In:
			lets = max(lets-1, 0)
		case Semicolon:
			rest := c.lineAfter(t.End)
			defines := rest.StartsItem() || rest.Peek().Kind == In && open
			separates := lets > 0 && defines || !first && (t.Start == last.End || defines || oneLine || rest.Peek().Kind == EOF)
			if !separates || bytes.HasPrefix(rest.Data, []byte(";")) {
				s.skipLine()
				for i := t.Start; i < s.Offset; i++ {
					c.Code[i] = ' '
				}
				t = Token{last.Kind, s.Offset, s.Offset}
			}
		}
	}
}

// lineAfter returns a scanner of the next few words on the line of an offset.
func (c *cutter) lineAfter(offset int) Scanner {
	text, _, _ := bytes.Cut(c.Code[offset:min(len(c.Code), offset+longestName)], []byte("\n"))
	return Scanner{Data: text, Unit: c.hyphenated}
}

// StartsItem reports whether a definition comes next, with or without "let" before it.
func (s Scanner) StartsItem() bool {
	t := s.Next()
	isLet := t.Kind == Let
	if isLet {
		t = s.Next()
	}
	if t.Kind != Name {
		return false
	}
	for t.Kind == Name {
		t = s.Next()
	}
	defines := t.Kind == Equals
	for lets := 1; isLet && t.Kind != EOF; t = s.Next() { // a let with an "in" is a term
		if t.Kind == Let {
			lets++
		} else if t.Kind == In {
			if lets--; lets == 0 {
				return false
			}
		}
	}
	return defines
}

// findHyphens records the names with a hyphen that a λ or a definition binds.
func (c *cutter) findHyphens() {
	// The walk goes backwards from a "." or an "=", through the names before it.
	for i, sign := len(c.tokens)-1, Illegal; i >= 0; i-- {
		if c.kind(i) != Name {
			sign = c.kind(i)
			continue
		}
		if (sign == Dot || sign == Equals) && bytes.IndexByte(c.text(i), '-') >= 0 {
			c.bind(c.text(i))
		}
		if sign == Equals && c.tokens[i].indent >= 0 { // the names of a definition are on one line
			sign = Illegal
		}
	}
}

// findHashes records the names with a "#" that a λ or a definition binds. It reads each
// line on which a "#" touches a name as if that started no comment. From the first of elsa's
// blocks on, a "#" between two words always joins them, as it does for elsa.
func (c *cutter) findHashes() {
	if bytes.IndexByte(c.Code, '#') < 0 {
		return
	}
	s, greedy := c.scanner(c.hyphenated), c.joining("-#")
	line := c.Start // where the first token of the current line starts
	elsa := false
	for end, t := 0, s.Next(); t.Kind != EOF; end, t = t.End, s.Next() {
		if s.Line > end {
			line = t.Start
		}
		if word := string(s.Text(t)); !elsa && (word == "eval" || word == "conf") {
			ahead := s
			elsa = ahead.Next().Kind == Name && string(ahead.Text(ahead.Next())) == ":"
		}
		if t.Kind == Name && bytes.HasPrefix(c.Code[t.End:], []byte("#")) {
			if next, _ := utf8.DecodeRune(c.Code[t.End+1:]); elsa && InName(next) {
				whole := Scanner{Data: c.Code, Offset: t.Start, Unit: greedy}
				c.bind(whole.Text(whole.Next()))
				s.Offset = max(s.Offset, whole.Offset)
				continue
			}
			s.skipLine()
			c.bindHashes(Scanner{Data: c.Code[:s.Offset], Offset: line, Unit: greedy, Meter: c.meter})
		}
	}
}

// bindHashes is findHashes for one line.
func (c *cutter) bindHashes(s Scanner) {
	// Each turn reads a run of names, and the token after it.
	for before := Semicolon; before != EOF; {
		names := s
		last, t := Token{}, s.Next()
		for ; t.Kind == Name; last, t = t, s.Next() {
			if text := s.Text(t); lambdas.Replace(string(text[:min(len(text), utf8.UTFMax)]))[0] == '\\' {
				_, size := utf8.DecodeRune(text)
				t.Kind, s.Offset = Lambda, t.Start+size
				break
			}
		}
		// In "\x x# the identity." the dot ends a sentence.
		sentence := string(s.Text(t)) == "." && s.Peek().Kind == EOF && bytes.IndexByte(s.Text(last), '#') < 0
		if before == Lambda && t.Kind == Dot && !sentence || (before == Semicolon || before == Let) && t.Kind == Equals {
			for name := names.Next(); name.Start < t.Start; name = names.Next() {
				if bytes.IndexByte(s.Text(name), '#') >= 0 {
					c.bind(s.Text(name))
				}
			}
		}
		before = t.Kind
	}
}

func (c *cutter) bind(word []byte) {
	if !c.words[string(word)] {
		c.meter.Keep(len(c.tokens), 1)
		c.words[string(word)] = true
	}
}

// joining returns a unit for scanning the text before its definitions are known. It knows the
// names that are bound so far and those of the outer scopes, and joins any words at the characters of greedy.
func (c *cutter) joining(greedy string) *Unit {
	return &Unit{words: c.words, greedy: greedy, Imported: c.Imported, With: c.With}
}
