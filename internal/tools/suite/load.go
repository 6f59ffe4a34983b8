package suite

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A file is a source whose definitions have been checked, and whose tests have been found.
type file struct {
	*syntax.Unit
	reading driver.Source // how a term of a test is read: with the file's definitions and flags
	items   []item        // in the order of the text
	grades  []syntax.Grade
}

// An item is a test as it is written: a comment, or else a block.
type item struct {
	start int // its offset
	claim syntax.Claim
	block *syntax.Reduction
}

// A scope is a file with values for the names that it asks for, if any.
type scope struct {
	*file
	answers  map[*syntax.Definition]*syntax.Definition // as in syntax.Fragment
	required map[string]bool                           // the asked names that a block cannot take as constants
	files    []string                                  // of the student
}

// Load checks the definitions of a source, and returns its tests in the order of the text.
func Load(b *budget.Budget, s driver.Source) (tests []Test, err error) {
	f, err := load(b, s)
	if err != nil {
		return nil, err
	}
	alone := &scope{file: f}
	for _, it := range f.items {
		tests = append(tests, alone.test(it))
	}
	return tests, nil
}

func (s *scope) test(it item) Test {
	if it.block != nil {
		return s.reduction(it)
	}
	return s.claim(it.claim)
}

func load(b *budget.Budget, s driver.Source) (_ *file, err error) {
	u, err := s.Definitions(b)
	if err != nil {
		// A single term may be laid out in a way that a list of definitions does not allow.
		whole, wholeErr := s.Parse(b, nil)
		if wholeErr != nil || whole.Reading.Unit == nil {
			return nil, err
		}
		u, err = whole.Reading.Unit, nil
	}
	m := &meter{budget: b, name: u.Name}
	defer m.catch(&err)
	u = u.OpenLetRec(m)
	f := &file{Unit: u, reading: s, grades: u.Grades(m)}
	f.reading.With, f.reading.Flags = u, nil
	f.reading.NoPrelude, f.reading.Tolerant = s.NoPrelude || u.NoPrelude, false
	for _, c := range u.Claims(m) {
		f.items = append(f.items, item{start: c.Lines[0].Start, claim: c})
	}
	if err := f.checkAsElsa(); err != nil {
		return nil, err
	}
	names := map[string]int{}
	for _, block := range u.Blocks {
		r := u.Reduction(block, m)
		if first, again := names[r.Name]; again {
			return nil, errorAt(u, block.Start, "the name %s is taken by the block on line %d", r.Name, first)
		}
		names[r.Name] = lineOf(u, block.Start)
		f.items = append(f.items, item{start: block.Start, block: &r})
	}
	slices.SortFunc(f.items, func(a, b item) int { return a.start - b.start })
	return f, nil
}

// checkAsElsa refuses what would give the reductions of a file another meaning than elsa
// does: a second definition of a name, and a line that elsa would join to a "let" above it.
func (f *file) checkAsElsa() error {
	if len(f.Blocks) == 0 {
		return nil
	}
	seen := map[string]int{}
	afterLet := false
	for _, d := range f.Items() {
		if first, again := seen[d.Name]; again {
			return errorAt(f.Unit, d.Start, "%s is already defined on line %d; a file with reductions defines each name once", d.Name, first)
		} else if d.Name != "" {
			seen[d.Name] = lineOf(f.Unit, d.Start)
		} else if afterLet && f.IsStray(d) {
			return errorAt(f.Unit, d.Start, "this term is part of no definition; to continue a definition, indent the line")
		}
		afterLet = bytes.HasSuffix(bytes.TrimSpace(f.Code[:d.Start]), []byte("let"))
	}
	return nil
}

// lineOf returns the line of an offset, counted from 1.
func lineOf(u *syntax.Unit, offset int) int { return u.Places().At(offset).Line }

// errorAt returns an error with the place of an offset.
func errorAt(u *syntax.Unit, offset int, format string, args ...any) error {
	e := fault.At(fault.Syntax, u.Places().At(offset), format, args...)
	e.Excerpt = syntax.Excerpt(u.Text, offset)
	return &e
}

// A phrase is one term of a test.
type phrase struct {
	driver.Source
	unit  *syntax.Unit // in which it is written
	start int
}

// phrase returns some pieces of a unit's text as a term in the scope. Blanks stand for what is
// before each piece on its line, so that the layout is kept.
func (s *scope) phrase(u *syntax.Unit, text []byte, pieces ...syntax.Span) phrase {
	const mostBlanks = 80 // before the first piece, or a long line of terms would take quadratic time
	first := u.Places().At(pieces[0].Start)
	fragment := &syntax.Fragment{Left: max(first.Col-1-mostBlanks, 0), Answers: s.answers}
	var padded strings.Builder
	line, left := first.Line, fragment.Left
	for _, piece := range pieces {
		at := u.Places().At(piece.Start)
		padded.WriteString(strings.Repeat("\n", at.Line-line))
		padded.WriteString(strings.Repeat(" ", at.Col-1-left))
		padded.Write(text[piece.Start:piece.End])
		line, left = lineOf(u, piece.End), 0
	}
	source := driver.Text(u.Name, strings.TrimRight(padded.String(), " ")).At(u.Name, first.Line).Like(s.reading)
	source.Fragment = fragment
	source.Confined = source.Confined || u != s.Unit
	return phrase{source, u, pieces[0].Start}
}

// parse reads one term of a test. It refuses a term that needs an effect, or an answer that breaks a rule.
func (s *scope) parse(b *budget.Budget, p phrase) (*frontend.Source, error) {
	parsed, err := p.Parse(b, nil)
	if err != nil && (errors.As(err, new(*frontend.Error)) || b.Poll() != nil || driver.IsLimit(err)) {
		return nil, err
	} else if err != nil || len(parsed.Reading.Unit.Terms) > 1 || len(parsed.Reading.Unit.Definitions) > 0 {
		return nil, errorAt(p.unit, p.start, "expected one term here")
	}
	for n := range parsed.Term.Needed {
		if n.Kind == term.Prim && parsed.Term.Origins[n.A].Op.IsEffect() {
			return nil, parsed.ErrorAt(n.Pos, "a test cannot use an effect, such as reading, printing or calling Go")
		}
	}
	return parsed, s.checkRules(parsed)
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
