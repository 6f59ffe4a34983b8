package syntax

import (
	"sync"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/runtime/fault"
)

// Places turns the offsets of a text into lines and columns. Columns count code points.
type Places struct {
	text  []byte
	start fault.Place

	once sync.Once
	// marks holds the place of every markGap-th byte. A table of lines would
	// not do: a generated program is one line of many megabytes.
	marks []mark
}

const markGap = 128

type mark struct{ line, col int }

func (m mark) after(text []byte) mark {
	for _, c := range text {
		if c == '\n' {
			m = mark{m.line + 1, 1}
		} else if utf8.RuneStart(c) {
			m.col++
		}
	}
	return m
}

// NewPlaces returns the places of a text that starts at some place of a file.
func NewPlaces(text []byte, start fault.Place) *Places { return &Places{text: text, start: start} }

// At returns the place of an offset. Every call but the first takes constant time.
func (p *Places) At(offset int) fault.Place {
	p.once.Do(func() {
		m := mark{p.start.Line, p.start.Col}
		p.marks = append(make([]mark, 0, len(p.text)/markGap+1), m)
		for rest := p.text; len(rest) >= markGap; rest = rest[markGap:] {
			m = m.after(rest[:markGap])
			p.marks = append(p.marks, m)
		}
	})
	return p.place(p.marks[offset/markGap].after(p.text[offset-offset%markGap : offset]))
}

// Early is At for an offset near the start. It makes no table.
func (p *Places) Early(offset int) fault.Place {
	return p.place(mark{p.start.Line, p.start.Col}.after(p.text[:offset]))
}

func (p *Places) place(m mark) fault.Place {
	return fault.Place{File: p.start.File, Line: m.line, Col: m.col}
}

// Places returns the places of the unit's text. All who read the unit share them.
func (u *Unit) Places() *Places {
	u.placed.Do(func() {
		start := fault.Place{File: u.Name, Line: 1 + u.Above, Col: 1}
		if u.Fragment != nil {
			start.Col += u.Fragment.Left
		}
		u.places = NewPlaces(u.Text, start)
	})
	return u.places
}
