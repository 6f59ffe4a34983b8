package syntax

import (
	"bytes"
	"slices"
)

// A mistake can make the cutter run several items together. This file parts them again,
// for a reading that goes on after a mistake.

// BlankUnclosed blanks each comment that is not closed to the end of its line only, so that it does
// not hide the rest of the text. It returns the offsets of those comments. Call it before Cut.
func (u *Unit) BlankUnclosed(m Meter) (offsets []int) {
	s := Scanner{Data: u.Code, Offset: u.Start, Meter: m}
	for t := s.Next(); t.Kind != EOF; t = s.Next() {
		if !s.Unclosed(t) {
			continue
		}
		if offsets == nil {
			u.Code = bytes.Clone(u.Code)
		}
		s = Scanner{Data: u.Code, Offset: t.Start, Meter: m}
		s.skipLine()
		copy(u.Code[t.Start:], bytes.Repeat([]byte(" "), s.Offset-t.Start))
		m.Keep(0, 1)
		offsets = append(offsets, t.Start)
	}
	return offsets
}

// Items returns the unit's definitions and bare terms, in the order of the text.
func (u *Unit) Items() []*Definition {
	items := slices.Concat(u.Definitions, u.Terms)
	slices.SortFunc(items, func(a, b *Definition) int { return a.Start - b.Start })
	return items
}

// Recut cuts each item that has a Fault again. It starts a new item at each line that is indented no
// further than the first, however the line before ends. In a bare term, which may be a "let" around
// the whole text, it starts one at each definition too. An item that stays whole keeps its Fault.
func (u *Unit) Recut(m Meter) {
	items := u.Items()
	u.Definitions, u.Terms, u.byName = nil, nil, nil
	for _, d := range items {
		var pieces []Span
		if d.Fault != nil {
			pieces = u.pieces(d, m)
		}
		switch {
		case len(pieces) > 1:
			for _, piece := range pieces {
				c := &cutter{Unit: u, meter: m, span: piece, byLine: true}
				c.scan(u)
				c.items()
			}
		case d.Name == "":
			u.Terms = append(u.Terms, d)
		default:
			u.define(d)
		}
	}
}

func (u *Unit) pieces(d *Definition, m Meter) []Span {
	c := &cutter{Unit: u, meter: m, span: Span{d.Start, d.End}, byLine: true}
	c.scan(u)
	line := Scanner{Data: u.Code, Line: bytes.LastIndexByte(u.Code[:d.Start], '\n') + 1, Offset: d.Start}
	indent := line.Indent()
	pieces := []Span{c.span}
	for i := 1; i < len(c.tokens); i++ {
		t := c.tokens[i]
		if t.indent >= 0 && (int(t.indent) <= indent || d.Name == "" && c.head(i) > 0) {
			m.Keep(len(c.tokens), 1)
			pieces[len(pieces)-1].End = int(c.tokens[i-1].end)
			pieces = append(pieces, Span{int(t.start), d.End})
		}
	}
	return pieces
}

// TrimBlocks ends each block before a line of prose that follows it, which becomes a bare term. That
// is a line that is not indented, after a last term that is whole.
func (u *Unit) TrimBlocks(m Meter) {
	for i, block := range u.Blocks {
		terms := u.Reduction(block, m).Terms
		s := u.Scan(terms[len(terms)-1].Start, block.End)
		s.Meter = m
		if end, next := s.UnindentedLine(); next > 0 {
			u.Blocks[i].End = end
			u.Terms = append(u.Terms, &Definition{Unit: u, Start: next, Body: next, End: block.End})
		}
	}
}

// UnindentedLine finds the first line that is not indented and follows a whole term. It returns where
// that term ends and where the line starts, or zeros if there is none.
func (s Scanner) UnindentedLine() (end, next int) {
	open := 0
	for last, t := (Token{}), s.Next(); t.Kind != EOF; last, t = t, s.Next() {
		if open == 0 && endsTerm(last.Kind) && t.Start == s.Line {
			return last.End, t.Start
		}
		switch t.Kind {
		case Open, Let:
			open++
		case Close, In:
			open--
		}
	}
	return 0, 0
}
