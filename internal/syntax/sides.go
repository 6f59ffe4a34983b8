package syntax

import (
	"bytes"
)

// A Side is one term of a test that is written in comments.
type Side struct {
	*Definition
	Fails bool // as in Claim
}

// TestTerms returns the sides of all the unit's tests, in their order. They are the terms of one
// more unit, which sees this one's definitions. It has the same Text, but only the tests as Code.
func (u *Unit) TestTerms(m Meter) (all []Side) {
	claims := u.Claims(m)
	if len(claims) == 0 {
		return nil
	}
	tests := &Unit{Name: u.Name, Text: u.Text, Dialect: u.Dialect, Form: List, With: u, Fragment: &Fragment{}}
	tests.Code = bytes.Repeat([]byte(" "), len(u.Text))
	tests.Code[0] = '#' // or the parser would measure all the blanks before a side as its indentation
	for _, c := range claims {
		for _, pieces := range u.Sides(c) {
			for _, piece := range pieces {
				tests.uncomment(piece, m)
			}
			d := &Definition{Unit: tests, Start: pieces[0].Start, Body: pieces[0].Start, End: pieces[len(pieces)-1].End}
			all = append(all, Side{d, c.Fails})
			m.Keep(0, 1)
		}
	}
	return all
}

// uncomment copies a piece of a line from Text to Code, with its λs respelled.
func (u *Unit) uncomment(piece Span, m Meter) {
	copy(u.Code[piece.Start:], u.Text[piece.Start:piece.End])
	if piece.End < len(u.Text) && u.Text[piece.End] == '\n' {
		u.Code[piece.End] = '\n'
	}
	s := Scanner{Data: u.Text[:piece.End], Offset: piece.Start, Meter: m}
	for t := s.Next(); t.Kind != EOF; t = s.Next() {
		if t.Kind == Name {
			copy(u.Code[t.Start:], lambdas.Replace(string(s.Text(t))))
		}
	}
}
