package syntax

import (
	"bytes"
	"regexp"
	"slices"
)

// This file finds the tests of a text: the comments that start with "test:", and the
// reductions in the notation of the proof checker elsa.

// A Span is Text[Start:End] of a unit.
type Span struct{ Start, End int }

// A Claim is a test that is written in line comments.
type Claim struct {
	Fails bool   // it starts with "test fails:"
	Lines []Span // what follows the colon, and the text of each comment that continues it
}

var claimStart = regexp.MustCompile(`^test( fails)?:`)

// Claims returns the tests in the unit's comments. A comment continues a test if it is
// alone on the next line, and its text is indented further than the word "test".
func (u *Unit) Claims(m Meter) (all []Claim) {
	indent, end := 0, -1 // of the latest test
	for c := range u.lineComments(m) {
		afterMarker := bytes.TrimLeft(u.Text[c.Start:c.End], string(u.Text[c.Start]))
		text := bytes.TrimLeftFunc(afterMarker, isBlank)
		start, own := c.End-len(text), len(afterMarker)-len(text)+7*bytes.Count(afterMarker[:len(afterMarker)-len(text)], []byte("\t"))
		if match := claimStart.FindSubmatch(text); match != nil {
			all, indent = append(all, Claim{match[1] != nil, []Span{{start + len(match[0]), c.End}}}), own
		} else if end >= 0 && own > indent && len(text) > 0 && len(bytes.Trim(u.Text[end+1:c.Start], " \t")) == 0 {
			all[len(all)-1].Lines = append(all[len(all)-1].Lines, Span{start, c.End})
		} else {
			end = -1
			continue
		}
		end = c.End
		m.Keep(0, 1)
	}
	return all
}

// Sides splits the lines of a test at each "=" that belongs to no let.
func (u *Unit) Sides(c Claim) (sides [][]Span) {
	var side []Span
	open := 0
	for _, line := range c.Lines {
		s := Scanner{Data: u.Text[:line.End], Offset: line.Start, Unit: u}
		for t := s.Next(); t.Kind != EOF; t = s.Next() {
			switch {
			case t.Kind == Let, t.Kind == Open:
				open++
			case t.Kind == In, t.Kind == Close:
				open--
			case t.Kind == Equals && open <= 0:
				sides, side = append(sides, append(side, Span{Start: line.Start, End: t.Start})), nil
				line.Start = t.End
			}
		}
		side = append(side, line)
	}
	return append(sides, side)
}

// A Grade is a comment that starts with "grade:".
type Grade struct {
	Start int
	Text  string // after the colon
}

// Grades returns the unit's comments that start with "grade:".
func (u *Unit) Grades(m Meter) (all []Grade) {
	const word = "grade:"
	if !bytes.Contains(u.Text, []byte(word)) {
		return nil
	}
	for c := range u.lineComments(m) {
		afterMarker := bytes.TrimLeft(u.Text[c.Start:c.End], string(u.Text[c.Start]))
		if text, ok := bytes.CutPrefix(bytes.TrimFunc(afterMarker, isBlank), []byte(word)); ok {
			m.Keep(0, 1)
			all = append(all, Grade{c.Start, string(text)})
		}
	}
	return all
}

// lineComments yields each comment that runs to the end of its line, with its marker.
func (u *Unit) lineComments(m Meter) func(yield func(Span) bool) {
	return func(yield func(Span) bool) {
		tokens := Scanner{Data: u.Code, Unit: u, Meter: m}
		for last, t := (Token{}), tokens.Next(); last.Kind != EOF; last, t = t, tokens.Next() {
			// Between two tokens there are only blanks and comments.
			// Most gaps need no scanner, which would look at the clock.
			if gap := u.Text[last.End:t.Start]; len(gap) == 0 || string(gap) == " " {
				continue
			}
			for gap := (Scanner{Data: u.Text[:t.Start], Offset: last.End, Meter: m}); gap.more(); {
				start, rest := gap.Offset, gap.Data[gap.Offset:]
				if rest[0] == ';' {
					gap.skipLine()
				} else if !gap.skipComment(rest) {
					gap.Offset++
					continue
				} else if slices.ContainsFunc(comments, func(c comment) bool { return c.end != "" && bytes.HasPrefix(rest, []byte(c.start)) }) {
					continue
				}
				if !yield(Span{start, gap.Offset}) {
					return
				}
			}
		}
	}
}

// A Reduction is an "eval" or "conf" block: terms with an arrow between each two.
type Reduction struct {
	Keyword, Name string
	Terms, Arrows []Span
}

// arrow matches elsa's arrows, such as =b>, =n*:w> and <b=, and also misspelt ones.
var arrow = regexp.MustCompile(`^(=[a-zA-Z*~]{1,4}(:[a-zA-Z]{0,8})?>|<[a-zA-Z*~]{1,4}(:[a-zA-Z])?=)`)

// Reduction splits one of the unit's Blocks.
func (u *Unit) Reduction(block Span, m Meter) Reduction {
	s := Scanner{Data: u.Code[:block.End], Offset: block.Start, Unit: &Unit{greedy: "-"}, Meter: m} // whole words, even with --letters
	r := Reduction{Keyword: string(s.Text(s.Next())), Name: string(s.Text(s.Next()))}
	start := s.Next().End
	s.Unit = u
	for t := s.Next(); t.Kind != EOF; t = s.Next() {
		if t.Kind != Equals && t.Kind != Operator {
			continue
		} else if length := len(arrow.Find(s.Data[t.Start:])); length > 0 {
			m.Keep(0, 1)
			s.Offset = t.Start + length
			r.Terms, r.Arrows, start = append(r.Terms, Span{start, t.Start}), append(r.Arrows, Span{t.Start, s.Offset}), s.Offset
		}
	}
	r.Terms = append(r.Terms, Span{start, block.End})
	return r
}
