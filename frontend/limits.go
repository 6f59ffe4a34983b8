package frontend

import (
	"bytes"
	"cmp"

	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// limits bound the size of a source. Each is checked as the source is read, before the
// memory is taken. docs/limits.md gives the reasons.
type limits struct {
	bytes   int64 // of a program with its libraries
	nodes   int
	nesting int // the open brackets, λs, definitions and operators of a text
	budget  *budget.Budget
}

func standardLimits() limits {
	return limits{bytes: 256 << 20, nodes: 1 << 26, nesting: 1 << 22, budget: budget.None()}
}

// A meter holds the reading of one source, with its libraries, to the limits.
//
// Loops that have no other reason to fail call Poll, tick or Keep. At a limit those panic
// with a stop, which catch turns back into an error before it can leave the package.
type meter struct {
	limits
	name        string
	bytesRead   int64
	definitions int
}

type stop struct{ err error }

func must(err error) {
	if err != nil {
		panic(stop{err})
	}
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case stop:
		*err = r.err
	default:
		panic(r)
	}
}

// unlimited returns a meter for work that is part of no run.
func unlimited() *meter { return &meter{limits: standardLimits()} }

func (m *meter) Poll() { must(m.budget.Poll()) }

// tick is Poll for an inner loop.
func (m *meter) tick() { must(m.budget.Tick()) }

func (m *meter) Keep(tokens, definitions int) {
	m.definitions += definitions
	m.tick()
	must(m.check(size{tokens: tokens}))
}

// scan returns a scanner of a part of a unit, which polls the meter.
func (m *meter) scan(u *syntax.Unit, start, end int) syntax.Scanner {
	s := u.Scan(start, end)
	s.Meter = m
	return s
}

// contains is bytes.ContainsFunc for a text of any length.
func (m *meter) contains(text []byte, f func(rune) bool) bool {
	return bytes.ContainsFunc(text, func(r rune) bool {
		m.tick()
		return f(r)
	})
}

// A size is what one stage of reading holds, beside the text and its definitions.
type size struct{ tokens, nodes, extras int }

func (m *meter) check(s size) error {
	switch {
	case m.bytesRead > m.bytes:
		return pastLimit(fault.Place{File: m.name}, "the source is larger than the limit of %d MiB", m.bytes>>20)
	case s.nodes > m.nodes:
		return pastLimit(fault.Place{File: m.name}, "the term has more than the limit of %d nodes", m.nodes)
	}
	return headroom.Check(m.budget, m.name,
		headroom.PerSourceByte*m.bytesRead+headroom.PerDefinition*int64(m.definitions)+
			headroom.PerToken*int64(s.tokens)+headroom.PerTermNode*int64(s.nodes)+headroom.PerExtra*int64(s.extras))
}

// read counts some more bytes of source, and checks that they fit.
func (m *meter) read(bytes int64) error {
	m.bytesRead += bytes
	return m.check(size{})
}

// room returns as many of the wanted nodes as could pass check, and a few for
// the token that does not.
func (l limits) room(wanted int) int {
	const spare = 1 << 10
	return int(min(int64(wanted), min(int64(l.nodes), headroom.Room(l.budget)/headroom.PerTermNode)+spare))
}

// checkSize checks the text so far, with more nodes to come.
func (p *parser) checkSize(more int) error {
	t := p.term
	return p.meter.check(size{nodes: len(t.Nodes) + more, extras: len(t.Names) + len(t.Origins) + len(p.stack)/2})
}

// checkAfter is called after each token. It checks the nesting every time, and the other
// limits now and then, which is enough since the finished term is checked too.
func (p *parser) checkAfter(t syntax.Token) error {
	if most := p.meter.nesting; len(p.stack)-1 > most {
		return pastLimit(p.file.at(t.Start), "the term is nested deeper than the limit of %d levels", most)
	}
	if p.tokens++; p.tokens%128 != 0 {
		return nil
	}
	return cmp.Or(p.checkSize(0), p.meter.budget.Poll())
}

func pastLimit(at fault.Place, format string, args ...any) error {
	return gear.Limit(fault.At(fault.Limit, at, format, args...))
}
