// Package vet finds likely mistakes in a source without running it: unbound names,
// definitions that are repeated or unused, and calls that are very likely wrong.
//
// The language has no types, and partial application and extra arguments are normal in it. So
// each check of a call asks for strong evidence, and prefers a miss to a false alarm.
package vet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Finding is one likely mistake. Lines and columns count from 1, and columns count characters.
type Finding struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Check   string `json:"check"` // syntax, unbound, repeated, unused or call
	Message string `json:"message"`
}

func (f Finding) String() string {
	return fmt.Sprintf("%s:%d:%d: %s", f.File, f.Line, f.Column, f.Message)
}

// Check returns the findings in a source and in the files that it imports, in the order of
// their text. A syntax error is the only finding, since nothing after it can be read. The
// error is for a limit, or for a source that cannot be read at all.
func Check(b *budget.Budget, s driver.Source) ([]Finding, error) {
	parsed, err := s.Survey(b)
	if e, ok := errors.AsType[*frontend.Error](err); ok {
		return []Finding{{e.File, e.Line, e.Col, "syntax", e.Fault().Sentence(s.Words)}}, nil
	} else if err != nil || parsed.Format != frontend.Lam { // binary λ-calculus has no names
		return nil, err
	}
	return CheckSurvey(b, parsed)
}

// CheckSurvey is Check for a text that has been surveyed.
func CheckSurvey(b *budget.Budget, parsed *frontend.Source) ([]Finding, error) {
	const perNode = 150 // bytes, in the checker's tables
	if err := headroom.Check(b, parsed.Name, perNode*int64(len(parsed.Term.Nodes))); err != nil {
		return nil, err
	}
	c := &checker{Term: parsed.Term, source: parsed, budget: b}
	checks := []func(){c.index, c.unbound, c.repeated, c.unused, c.wrongKinds, c.shortCalls, c.swappedCalls, c.mergeCalls}
	for _, check := range checks {
		if check(); c.stopped != nil {
			return nil, c.stopped
		}
	}
	c.sort()
	findings := make([]Finding, len(c.found))
	for i, f := range c.found {
		findings[i] = f.Finding
	}
	return findings, nil
}

// A checker holds a surveyed source, the tables that index makes of it, and the findings so far.
type checker struct {
	*term.Term
	source  *frontend.Source
	budget  *budget.Budget
	stopped error // the limit that was reached

	definitions []*definition
	named       []*definition // by binder
	roots       []*definition // the bare terms
	calls       []call
	found       []found
}

type found struct {
	Finding
	pos     uint32
	against *definition // for a call: the definition that it disagrees with
}

// running reports whether the budget allows another step.
func (c *checker) running() bool {
	if c.stopped == nil {
		c.stopped = c.budget.Tick()
	}
	return c.stopped == nil
}

func (c *checker) report(pos uint32, check, format string, args ...any) {
	file, line, column := c.source.Position(pos)
	c.found = append(c.found, found{Finding: Finding{file, line, column, check, fmt.Sprintf(format, args...)}, pos: pos})
}

// reportCall reports a call that disagrees with a definition. Either of the two may be wrong.
func (c *checker) reportCall(pos uint32, against *definition, format string, args ...any) {
	c.report(pos, "call", format, args...)
	if !against.prelude {
		c.found[len(c.found)-1].against = against
	}
}

// mergeCalls replaces the findings of several calls that disagree with one definition by a
// finding at that definition, since one mistake is likelier than several.
func (c *checker) mergeCalls() {
	c.sort()
	calls := map[*definition][]found{}
	for _, f := range c.found {
		if f.against != nil {
			calls[f.against] = append(calls[f.against], f)
		}
	}
	c.found = slices.DeleteFunc(c.found, func(f found) bool { return len(calls[f.against]) > 1 })
	for d, all := range calls {
		if len(all) > 1 {
			c.report(d.pos, "call", "%q disagrees with its calls in %d places. The first is %s: %s",
				d.name, len(all), c.place(all[0].pos), all[0].Message)
		}
	}
}

func (c *checker) sort() {
	slices.SortStableFunc(c.found, func(a, b found) int { return cmp.Compare(a.pos, b.pos) })
}

// place returns the file and line of a position, for a message.
func (c *checker) place(pos uint32) string {
	file, line, _ := c.source.Position(pos)
	return fmt.Sprintf("%s:%d", file, line)
}

func (c *checker) name(binder uint32) string { return c.Names[c.Binders[binder]] }

// sign returns the first character of the source text at a position.
func (c *checker) sign(pos uint32) byte {
	if text, offset := c.source.Reading.Locate(pos); offset < len(text) {
		return text[offset]
	}
	return 0
}
