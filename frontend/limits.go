package frontend

import (
	"fmt"

	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// limits bound a source. Each is checked as the source is read, before the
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

// What it takes to parse a source and start to run it, in bytes of memory. These
// are rounded from the peaks of dgoimc eval.
const (
	perByte  = 6 // with the copies that decoding may make
	perNode  = 120
	perExtra = 600 // a name or an origin, with the copies that their growing tables leave
)

// A size is how much of a source has been read.
type size struct {
	bytes         int64
	nodes, extras int
}

func (l limits) check(name string, s size) error {
	switch {
	case s.bytes > l.bytes:
		return pastLimit("%s: the source is larger than the limit of %d MiB", name, l.bytes>>20)
	case s.nodes > l.nodes:
		return pastLimit("%s: the term has more than the limit of %d nodes", name, l.nodes)
	}
	return headroom.Check(l.budget, name, perByte*s.bytes+perNode*int64(s.nodes)+perExtra*int64(s.extras))
}

// room returns as many of the wanted nodes as could pass check, and a few for
// the token that does not.
func (l limits) room(wanted int) int {
	const spare = 1 << 10
	return int(min(int64(wanted), min(int64(l.nodes), headroom.Room(l.budget)/perNode)+spare))
}

// checkSize checks the text so far, with more nodes to come.
func (p *parser) checkSize(more int) error {
	s, t := p.source, p.term
	return s.limits.check(s.Name, size{s.bytes, len(t.Nodes) + more, len(t.Names) + len(t.Origins) + len(p.stack)/2})
}

// checkAfter checks the text once a token has been read.
func (p *parser) checkAfter(t syntax.Token) error {
	if most := p.source.limits.nesting; len(p.stack)-1 > most {
		return pastLimit("%s: the term is nested deeper than the limit of %d levels", p.file.label(p.file.place(t.Start)), most)
	}
	if err := p.source.limits.budget.Tick(); err != nil {
		return err
	}
	return p.checkSize(0)
}

func pastLimit(format string, args ...any) error {
	return &gear.LimitError{Reason: fmt.Sprintf(format, args...)}
}
