package syntax

import (
	"bytes"
	"slices"

	"golang.org/x/text/unicode/norm"
)

// This file finds where the definitions of a text begin and end. Their contents are left
// to the parser, which also reports the errors.

// A placed is a token with its layout. A text may have many millions, so it is kept small.
type placed struct {
	start, end int32
	indent     int32 // of its line if it is the first token there, and otherwise -1
	kind       Kind
	inside     bool // it is a let that has an "in"
}

// A cutter holds the tokens of a unit while that is cut.
type cutter struct {
	*Unit
	meter      Meter
	span       Span  // of the text that is cut
	hyphenated *Unit // for scanning with every hyphen between words as part of a name
	tokens     []placed
	byLine     bool  // a line break can end a definition, as it does in a list
	indent     int32 // of the line on which the latest item began
}

func (u *Unit) cutter(m Meter) *cutter {
	u.words = map[string]bool{}
	c := &cutter{Unit: u, meter: m, span: Span{u.Start, len(u.Code)}}
	c.hyphenated = c.joining("-")
	return c
}

func (c *cutter) scanner(u *Unit) Scanner {
	return Scanner{Data: c.Code[:c.span.End], Offset: c.span.Start, Unit: u, Meter: c.meter}
}

// Cut finds the definitions of a library, which is either one let or a list.
func (u *Unit) Cut(m Meter) {
	if !u.cutAsLet(m, false) {
		u.CutAsList(m)
	}
}

// OpenLetRec returns a unit with the definitions of a program that is one "let rec", which Cut
// takes for a single term. For any other text it returns u.
func (u *Unit) OpenLetRec(m Meter) *Unit {
	open := &Unit{Name: u.Name, Text: u.Text, Code: u.Code, Dialect: u.Dialect, Start: u.Start, Imported: u.Imported, With: u.With}
	if len(u.Definitions)+len(u.Blocks) > 0 || !open.cutAsLet(m, true) {
		return u
	}
	open.Form = List // so that they see each other
	return open
}

// cutAsLet cuts a text that is one let, or with rec one "let rec". If it is not, it reports
// false and finds no definitions.
func (u *Unit) cutAsLet(m Meter, rec bool) bool {
	c := u.cutter(m)
	if c.scanner(u).Peek().Kind != Let {
		return false
	}
	if c.scan(u); rec != (c.head(1) > 2 && c.is(1, "rec")) {
		return false
	}
	var found [][2]int
	i := 1
	if rec {
		i++
	}
	for c.head(i) > 0 {
		end := c.head(i) + 1
		for lets := 0; end < len(c.tokens) && (lets > 0 || c.kind(end) != Semicolon && c.kind(end) != In); end++ {
			switch kind := c.kind(end); {
			case kind == Let && !c.tokens[end].inside, kind == Equals && lets == 0, c.evaluation(end):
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
	if c.kind(i) == EOF {
		if c.findHashes(); len(u.words) > 0 { // only a list has such names
			return false
		}
	}
	for _, span := range found {
		if c.add(span[0], span[1]); c.kind(i) == EOF && len(u.Warnings) == 0 {
			c.noteJoinedLine(span[0], span[1])
		}
	}
	if u.Form = Library; c.kind(i) == In {
		u.Form = Program
		c.add(i+1, len(c.tokens))
	}
	return true
}

// noteJoinedLine warns if the definition from i to end, in a let with no "in", takes in a
// line that a list of definitions would leave apart.
func (c *cutter) noteJoinedLine(i, end int) {
	if c.byLine = true; i == 1 && c.tokens[i].indent < 0 {
		c.indent = c.tokens[0].indent
	}
	if apart := c.endOfItem(i); apart < end {
		c.Warnings = append(c.Warnings, c.warning(int(c.tokens[apart].start),
			`this line is not indented, but it goes on with the definition of %s; in a "let", only ";" ends a definition`, c.text(i)))
	}
}

// CutAsList cuts a text at its line breaks and semicolons. It reports whether the text has
// anything that a single term cannot have.
func (u *Unit) CutAsList(m Meter) (isList bool) {
	u.Form, u.Code = List, bytes.Clone(u.Code)
	c := u.cutter(m)
	c.byLine = true
	c.findHashes()
	isList = len(u.words) > 0
	c.respell()
	c.scan(c.hyphenated)
	c.findHyphens()
	separated := c.items()
	return isList || separated || len(u.Definitions)+len(u.Warnings) > 0 || !bytes.Equal(u.Code, u.Text)
}

// items cuts the tokens as a list, and reports whether a semicolon ends any item.
func (c *cutter) items() (separated bool) {
	u, m := c.Unit, c.meter
	for i := 0; i < len(c.tokens); {
		end := c.endOfItem(i)
		switch {
		case c.evaluation(i):
			if len(u.Warnings) == 0 {
				u.Warnings = append(u.Warnings, u.warning(int(c.tokens[i].start), `the "%s" blocks are skipped`, c.text(i)))
			}
			for end = i + 1; end < len(c.tokens) && !c.endsBlock(end); {
				end++
			}
			m.Keep(len(c.tokens), 1)
			u.Blocks = append(u.Blocks, Span{int(c.tokens[i].start), int(c.tokens[end-1].end)})
		case c.keyword(i):
			i++
			for equals := c.head(i); c.is(i, "rec") && i+1 < equals; {
				i++
			}
			if c.is(i, "rec") && c.head(i+1) > 0 { // the name is on the next line
				i++
			}
			fallthrough
		case end > i:
			c.add(i, end)
		}
		if i = end; c.kind(i) == Semicolon {
			i, separated = i+1, true
			m.Poll()
		}
	}
	return separated
}

// scan reads all the tokens, with the names that a unit knows.
func (c *cutter) scan(names *Unit) {
	var lets []int
	s := c.scanner(names)
	for end, t := 0, s.Next(); t.Kind != EOF; end, t = t.End, s.Next() {
		if len(c.tokens)%1024 == 0 {
			c.meter.Keep(len(c.tokens), 0)
		}
		indent := -1
		if s.Line > end || end == 0 && c.span.Start == 0 {
			indent = s.Indent()
		} else if line := bytes.LastIndexByte(s.Data[end:t.Start], '\n'); line >= 0 || end == 0 {
			indent = t.Start - (end + line + 1) // it follows an import, or a comment of several lines
		}
		if len(c.tokens) == cap(c.tokens) {
			c.tokens = slices.Grow(c.tokens, len(c.tokens)) // append grows a large slice by too little, and leaves more garbage
		}
		if last := len(lets) - 1; t.Kind == Let {
			lets = append(lets, len(c.tokens))
		} else if t.Kind == In && last >= 0 {
			c.tokens[lets[last]].inside, lets = true, lets[:last]
		}
		c.tokens = append(c.tokens, placed{start: int32(t.Start), end: int32(t.End), indent: int32(indent), kind: t.Kind})
	}
}

func (c *cutter) kind(i int) Kind {
	if i >= len(c.tokens) {
		return EOF
	}
	return c.tokens[i].kind
}

func (c *cutter) text(i int) []byte { return c.Code[c.tokens[i].start:c.tokens[i].end] }

func (c *cutter) is(i int, word string) bool { return i < len(c.tokens) && string(c.text(i)) == word }

func endsTerm(k Kind) bool { return k == Name || k == Close || k == String || k == Byte }

// head returns the index of the "=" if "name parameters =" starts at i, and otherwise 0.
func (c *cutter) head(i int) int {
	end := i + 1
	for c.kind(end) == Name && (c.tokens[end].indent < 0 || !c.byLine) {
		end++
	}
	if c.kind(i) != Name || c.kind(end) != Equals {
		return 0
	}
	return end
}

// keyword reports whether token i is a "let" or a "def" that starts an item of a list.
func (c *cutter) keyword(i int) bool {
	return (c.kind(i) == Let && !c.tokens[i].inside || c.is(i, "def")) && c.head(i+1) > 0
}

// evaluation recognises the "eval name :" that starts a proof for elsa.
func (c *cutter) evaluation(i int) bool {
	return (c.is(i, "eval") || c.is(i, "conf")) && c.kind(i+1) == Name && c.is(i+2, ":")
}

// endsBlock reports whether token i starts the item that follows an "eval" or "conf" block.
func (c *cutter) endsBlock(i int) bool {
	if c.tokens[i].indent == 0 {
		if equals := c.head(i); equals > 0 && !arrow.Match(c.Code[c.tokens[equals].start:]) {
			return true
		}
	}
	return c.evaluation(i) || (c.tokens[i].indent >= 0 || c.kind(i) == Let) && c.keyword(i)
}

// endOfItem returns the end of the definition or term that starts at i. A line continues
// the one before if it is indented further, or if either cannot stand alone.
func (c *cutter) endOfItem(i int) int {
	if c.tokens[i].indent >= 0 {
		c.indent = c.tokens[i].indent
	}
	brackets, lets := 0, 0
	for end := i; end < len(c.tokens); end++ {
		t := c.tokens[end]
		if end%1024 == 0 {
			c.meter.Poll()
		}
		ends := end > i && lets == 0 && brackets <= 0 && endsTerm(c.kind(end-1))
		if end > i && t.indent >= 0 && lets == 0 {
			starts := t.kind != Operator && t.kind != Close && t.kind != Comma && t.kind != Dot && t.kind != Equals && t.kind != Semicolon
			if c.kind(end-1) != Let && (c.head(end) > 0 || c.keyword(end) || c.evaluation(end)) || ends && starts && t.indent <= c.indent {
				return end
			}
		}
		switch {
		case t.kind == Semicolon && lets == 0, t.kind == Let && ends && c.keyword(end), ends && c.evaluation(end):
			return end
		case t.kind == Open:
			brackets++
		case t.kind == Close:
			brackets--
		case t.kind == Let && t.inside:
			lets++
		case t.kind == In && lets > 0:
			lets--
		}
	}
	return len(c.tokens)
}

// add takes the tokens from i to end as a definition, or else as a term.
func (c *cutter) add(i, end int) {
	c.meter.Keep(len(c.tokens), 1)
	start := int(c.tokens[i].start)
	d := &Definition{Unit: c.Unit, Start: start, Body: start, End: int(c.tokens[end-1].end)}
	equals := c.head(i)
	if equals == 0 || equals >= end {
		c.Terms = append(c.Terms, d)
		return
	}
	d.Name, d.Body = string(norm.NFC.Bytes(c.text(i))), int(c.tokens[equals].end)
	c.define(d)
}
