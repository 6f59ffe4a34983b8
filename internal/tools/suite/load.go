package suite

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A file is a source whose definitions have been checked.
type file struct {
	*syntax.Unit
	reading driver.Source // how a term of a test is read: with the file's definitions and flags
	lines   []int         // the offset at which each starts
}

// Load checks the definitions of a source, and returns its tests in the order of the text.
func Load(b *budget.Budget, s driver.Source) ([]Test, error) {
	u, err := s.Definitions(b)
	if err != nil {
		// A single term may be laid out in a way that a list of definitions does not allow.
		whole, wholeErr := s.Parse(b, nil)
		if wholeErr != nil || whole.Reading.Unit == nil {
			return nil, err
		}
		u = whole.Reading.Unit
	}
	return testsOf(b, s, u)
}

func testsOf(b *budget.Budget, s driver.Source, u *syntax.Unit) (tests []Test, err error) {
	m := &meter{budget: b, name: u.Name}
	defer m.catch(&err)
	u = u.OpenLetRec(m)
	f := &file{Unit: u, reading: s}
	f.reading.With, f.reading.NoPrelude, f.reading.Flags = u, s.NoPrelude || u.NoPrelude, strings.Fields(u.Dialect.String())
	for start, line := 0, 0; line >= 0; start += line + 1 {
		if f.lines, line = append(f.lines, start), bytes.IndexByte(u.Text[start:], '\n'); len(f.lines)%64 == 0 {
			m.Keep(0, 1)
		}
	}
	for _, c := range u.Claims(m) {
		tests = append(tests, f.claim(c))
	}
	if err := f.checkUnique(); err != nil {
		return nil, err
	}
	names := map[string]int{}
	for _, block := range u.Blocks {
		r := u.Reduction(block, m)
		if first, again := names[r.Name]; again {
			return nil, f.errorAt(block.Start, "the name %s is taken by the block on line %d", r.Name, first)
		}
		names[r.Name], tests = f.lineOf(block.Start), append(tests, f.reduction(block, r))
	}
	slices.SortStableFunc(tests, func(a, b Test) int { return cmp.Compare(a.Line, b.Line) })
	return tests, nil
}

// checkUnique refuses a second definition of a name in a file with reductions, as elsa
// does. It would change the meaning of the reductions above it.
func (f *file) checkUnique() error {
	seen := map[string]int{}
	for i := 0; len(f.Blocks) > 0 && i < len(f.Definitions); i++ {
		d := f.Definitions[i]
		if first, again := seen[d.Name]; again {
			return f.errorAt(d.Start, "%s is already defined on line %d; a file with reductions defines each name once", d.Name, first)
		}
		seen[d.Name] = f.lineOf(d.Start)
	}
	return nil
}

// lineOf returns the line of an offset, counted from 1.
func (f *file) lineOf(offset int) int {
	line, _ := slices.BinarySearch(f.lines, offset+1)
	return line
}

// errorAt returns an error with the place of an offset.
func (f *file) errorAt(offset int, format string, args ...any) error {
	line := f.lineOf(offset)
	column := 1 + utf8.RuneCount(f.Text[f.lines[line-1]:offset])
	e := fault.At(fault.Syntax, fault.Place{File: f.Name, Line: line, Col: column}, format, args...)
	e.Excerpt = syntax.Excerpt(f.Text, offset)
	return &e
}

// source returns some pieces of the file as a program. Blanks stand for the text before
// each piece, so that an error has its line and column in the file.
func (f *file) source(text []byte, pieces ...syntax.Span) driver.Source {
	var padded strings.Builder
	line := 1
	for _, piece := range pieces {
		next := f.lineOf(piece.Start)
		padded.WriteString(strings.Repeat("\n", next-line))
		padded.WriteString(strings.Repeat(" ", utf8.RuneCount(f.Text[f.lines[next-1]:piece.Start])))
		padded.Write(text[piece.Start:piece.End])
		line = f.lineOf(piece.End)
	}
	return driver.Text(f.Name, strings.TrimRight(padded.String(), " ")).Like(f.reading)
}

// parse reads one term of a test, which starts at an offset. It refuses a term that needs an effect.
func (f *file) parse(b *budget.Budget, s driver.Source, offset int) (*frontend.Source, error) {
	parsed, err := s.Parse(b, nil)
	if err != nil && (errors.As(err, new(*frontend.Error)) || b.Poll() != nil || driver.IsLimit(err)) {
		return nil, err
	} else if err != nil || len(parsed.Reading.Unit.Terms) > 1 || len(parsed.Reading.Unit.Definitions) > 0 {
		return nil, f.errorAt(offset, "expected one term here")
	}
	for n := range parsed.Term.Needed {
		if n.Kind == term.Prim && parsed.Term.Origins[n.A].Op.IsEffect() {
			return nil, parsed.ErrorAt(n.Pos, "a test cannot use an effect, such as reading, printing or calling Go")
		}
	}
	return parsed, nil
}

// A meter is the syntax.Meter of the search for tests.
type meter struct {
	budget *budget.Budget
	name   string
	items  int64
	err    error
}

func (m *meter) Poll() { m.stop(m.budget.Poll()) }

func (m *meter) Keep(_, items int) {
	const perItem = 600 // bytes
	m.items += int64(items)
	m.stop(headroom.Check(m.budget, m.name, perItem*m.items))
}

func (m *meter) stop(err error) {
	if m.err = err; err != nil {
		panic(m)
	}
}

func (m *meter) catch(err *error) {
	if m.err != nil {
		_, *err = recover(), m.err
	}
}
