package syntax

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// This file finds where the definitions of a text begin and end. What is between
// is left to the parser, which also reports the errors.

// A placed token knows its layout.
type placed struct {
	Token
	indent int  // if it is the first on its line, and otherwise -1
	inside bool // it is a let that has an "in"
}

type cutter struct {
	*Unit
	tokens []placed
	indent int // of the line on which the latest item began
}

// CutAsLet cuts a text that is one let. It reports false, and changes nothing, if it is not.
func (u *Unit) CutAsLet() bool {
	c := cutter{Unit: u}
	c.scan(u.Scan(u.Start, len(u.Code)))
	if len(c.tokens) == 0 || c.tokens[0].Kind != Let || c.head(1) > 2 && c.word(1) == "rec" {
		return false
	}
	var found [][2]int
	i := 1
	for c.head(i) > 0 {
		end := c.head(i) + 1
		for lets := 0; end < len(c.tokens) && (lets > 0 || c.kind(end) != Semicolon && c.kind(end) != In); end++ {
			switch kind := c.kind(end); {
			case kind == Let && !c.tokens[end].inside, kind == Equals && lets == 0:
				return false
			case kind == Let:
				lets++
			case kind == In:
				lets--
			}
		}
		if found, i = append(found, [2]int{i, end}), end; c.kind(i) == Semicolon {
			i++
		}
	}
	if c.kind(i) != EOF && (c.kind(i) != In || c.kind(i+1) == EOF) {
		return false
	}
	for _, span := range found {
		c.add(span[0], span[1])
	}
	if u.Form = Library; c.kind(i) == In {
		u.Form = Program
		c.add(i+1, len(c.tokens))
	}
	return true
}

// lambdas are letters to Unicode, so a text that is one term may have them in names.
var lambdas = strings.NewReplacer("𝛌", "\\   ", "𝜆", "\\   ", "𝝀", "\\   ", "𝝺", "\\   ", "𝞴", "\\   ", "ƛ", "\\ ", "Ⲗ", "\\  ", "ⲗ", "\\  ")

// CutAsList cuts a text by its lines and semicolons. It reports whether the text has
// anything that one term cannot have.
func (u *Unit) CutAsList() (isList bool) {
	u.Form, u.Code = List, bytes.Clone(u.Text)
	c := cutter{Unit: u}
	c.respell()
	c.scan((&Unit{Code: u.Code, greedy: true}).Scan(u.Start, len(u.Code)))
	u.words = map[string]bool{}
	for i, binder := len(c.tokens)-1, false; i >= 0; i-- {
		if binder = c.kind(i) == Dot || c.kind(i) == Equals || binder && c.kind(i) == Name; binder && strings.Contains(c.word(i), "-") {
			u.words[c.word(i)] = true
		}
	}
	for i := 0; i < len(c.tokens); {
		end := c.endOfItem(i)
		switch {
		case c.evaluation(i):
			if len(u.Notes) == 0 {
				u.Notes = append(u.Notes, fmt.Sprintf(`%s:%d: the "%s" blocks are skipped`, u.Name, 1+bytes.Count(u.Text[:c.tokens[i].Start], []byte("\n")), c.word(i)))
			}
			for end = i + 1; end < len(c.tokens) && !(c.tokens[end].indent >= 0 && (c.keyword(end) || c.evaluation(end))); {
				end++
			}
		case c.keyword(i):
			for i++; c.word(i) == "rec" && c.head(i+1) > 0; {
				i++
			}
			fallthrough
		case end > i:
			c.add(i, end)
		}
		if i = end; c.kind(i) == Semicolon {
			i, isList = i+1, true
		}
	}
	return isList || len(u.Definitions)+len(u.Notes) > 0 || !bytes.Equal(u.Code, u.Text)
}

// respell makes a backslash of each other λ, and blanks the comments that start with a
// semicolon. One is a separator if it follows a term directly, or on its line a
// definition follows it, or its let is still open, or the text is a single line.
func (c *cutter) respell() {
	s, lets, oneLine := Scanner{Data: c.Code, Offset: c.Start}, 0, !bytes.Contains(bytes.TrimSpace(c.Code), []byte("\n"))
	for last, t := (Token{}), s.Next(); t.Kind != EOF; last, t = t, s.Next() {
		first := last.End == 0 || bytes.Contains(c.Code[last.End:t.Start], []byte("\n"))
		switch t.Kind {
		case Name:
			if text := s.Text(t); utf8.RuneCount(text) < len(text) {
				copy(text, lambdas.Replace(string(text)))
			}
		case Let:
			if lets++; first && (t.Start == 0 || c.Code[t.Start-1] == '\n') {
				lets = 0
			}
		case In:
			lets = max(lets-1, 0)
		case Semicolon:
			text, _, _ := bytes.Cut(c.Code[t.End:min(len(c.Code), t.End+200)], []byte("\n"))
			rest := cutter{Unit: &Unit{Code: text, greedy: true}}
			rest.scan(rest.Scan(0, len(text)))
			defines := rest.head(0) > 0 || rest.keyword(0) || rest.kind(0) == In
			separates := lets > 0 && defines || !first && (t.Start == last.End || defines || oneLine || len(rest.tokens) == 0)
			if !separates || bytes.HasPrefix(text, []byte(";")) {
				s.skipLine()
				copy(c.Code[t.Start:], bytes.Repeat([]byte(" "), s.Offset-t.Start))
				t = last
			}
		}
	}
}

func (c *cutter) scan(s Scanner) {
	var lets []int
	for end, t := 0, s.Next(); t.Kind != EOF; end, t = t.End, s.Next() {
		p := placed{Token: t, indent: -1}
		if line := bytes.LastIndexByte(s.Data[end:t.Start], '\n'); line >= 0 {
			p.indent = t.Start - (end + line + 1)
		} else if end == 0 {
			p.indent = t.Start - (bytes.LastIndexByte(s.Data[:t.Start], '\n') + 1)
		}
		if last := len(lets) - 1; t.Kind == Let {
			lets = append(lets, len(c.tokens))
		} else if t.Kind == In && last >= 0 {
			c.tokens[lets[last]].inside, lets = true, lets[:last]
		}
		c.tokens = append(c.tokens, p)
	}
}

func (c *cutter) kind(i int) Kind {
	if i >= len(c.tokens) {
		return EOF
	}
	return c.tokens[i].Kind
}

func (c *cutter) word(i int) string {
	if i >= len(c.tokens) {
		return ""
	}
	return string(c.Code[c.tokens[i].Start:c.tokens[i].End])
}

// head returns where the = is, if "name parameters =" starts at i, and otherwise 0.
func (c *cutter) head(i int) int {
	end := i + 1
	for c.kind(end) == Name && (c.tokens[end].indent < 0 || c.Form != List) {
		end++
	}
	if c.kind(i) != Name || c.kind(end) != Equals {
		return 0
	}
	return end
}

// keyword reports whether a word at i says that a definition follows.
func (c *cutter) keyword(i int) bool {
	word := c.word(i)
	return (word == "let" && !c.tokens[i].inside || word == "def") && c.head(i+1) > 0
}

// evaluation recognises the "eval name :" that starts a proof for elsa.
func (c *cutter) evaluation(i int) bool {
	return (c.word(i) == "eval" || c.word(i) == "conf") && c.kind(i+1) == Name && c.word(i+2) == ":"
}

// endOfItem returns where the definition or term that starts at i ends. A line goes on
// with the one before if it is indented further, or if either cannot stand alone.
func (c *cutter) endOfItem(i int) int {
	if c.tokens[i].indent >= 0 {
		c.indent = c.tokens[i].indent
	}
	brackets, lets := 0, 0
	for end := i; end < len(c.tokens); end++ {
		t := c.tokens[end]
		if end > i && t.indent >= 0 && lets == 0 {
			before := c.kind(end - 1)
			ends := brackets <= 0 && (before == Name || before == Close || before == String || before == Byte)
			starts := t.Kind != Operator && t.Kind != Close && t.Kind != Comma && t.Kind != Dot && t.Kind != Equals && t.Kind != Semicolon
			if before != Let && (c.head(end) > 0 || c.keyword(end) || c.evaluation(end)) || ends && starts && t.indent <= c.indent {
				return end
			}
		}
		switch {
		case t.Kind == Semicolon && lets == 0:
			return end
		case t.Kind == Open:
			brackets++
		case t.Kind == Close:
			brackets--
		case t.Kind == Let && t.inside:
			lets++
		case t.Kind == In && lets > 0:
			lets--
		}
	}
	return len(c.tokens)
}

// add takes the tokens from i to end as a definition, or else as a term.
func (c *cutter) add(i, end int) {
	d := &Definition{Unit: c.Unit, Start: c.tokens[i].Start, Body: c.tokens[i].Start, End: c.tokens[end-1].End}
	equals := c.head(i)
	if equals == 0 || equals >= end {
		c.Terms = append(c.Terms, d)
		return
	}
	d.Name, d.Body = norm.NFC.String(c.word(i)), c.tokens[equals].End
	c.define(d)
}
