package frontend

import (
	"github.com/dgoim/dgoimc/internal/syntax"
)

// This file reads a source for dgoimc vet, which looks at every definition and runs none.

// survey parses some bare terms and all the definitions of a unit and its imports. It
// leaves them as separate parts, so a recursive definition refers to itself by name. A tolerant
// survey, which is for an editor, also has the terms of the unit's tests.
func (l *loader) survey(u *syntax.Unit, terms []*syntax.Definition) error {
	s := l.source
	nodes, binders := syntax.Estimate(u.Code, s.meter)
	p := l.parser(s, s.meter.room(nodes), s.meter.room(binders))
	p.fileOf(u)
	for _, unit := range append([]*syntax.Unit{u}, u.Imported...) {
		for _, d := range unit.Definitions {
			p.entry(d)
		}
	}
	for _, d := range terms {
		p.entry(d)
	}
	meantToFail := map[*syntax.Definition]bool{}
	if l.opts.Setting.Tolerant {
		for _, side := range l.testTerms(u) {
			p.entry(side.Definition)
			meantToFail[side.Definition] = side.Fails
		}
	}
	if err := p.readAll(); err != nil {
		return err
	}
	for _, e := range p.needed {
		if meantToFail[e.Definition] { // its calls may be wrong on purpose
			continue
		}
		part := syntax.Part{Definition: e.Definition, Binder: e.binder, Pos: e.pos, Value: e.value, Prelude: e.Unit == prelude()}
		s.Reading.Parts = append(s.Reading.Parts, part)
	}
	s.Term, s.Reading.Definitions = p.term, p.term.Definitions
	s.Reading.Locate = s.textAt
	return p.checkSize(0)
}

// testTerms returns the sides of a unit's tests, and adds their mistakes to its Faults.
func (l *loader) testTerms(u *syntax.Unit) []syntax.Side {
	m := l.source.meter
	sides := u.OpenLetRec(m).TestTerms(m)
	var terms []*syntax.Definition
	for _, side := range sides {
		terms = append(terms, side.Definition)
		if m.scan(side.Unit, side.Start, side.End).Peek().Kind == syntax.EOF {
			side.Fault = errorIn(u, side.Start-1, "expected a term after this")
		}
	}
	l.mark(terms)
	for _, d := range terms {
		if d.Fault != nil {
			u.Faults = append(u.Faults, d.Fault)
		}
	}
	return sides
}

// makesProgram reports whether the term may be run. If not, the parser leaves out what only a run
// needs, which is slow to make: the bytes of a string, and the origins of integers and operators.
func (p *parser) makesProgram() bool { return p.opts.Setting.Want < syntax.Everything }

// listUnbound records a name that nothing defines, if the text is read for a survey. Only
// the first few get a hint, since each hint takes a walk through the rest of the text.
func (p *parser) listUnbound(t syntax.Token, name string) {
	const mostHints = 100
	r := &p.source.Reading
	if p.opts.Setting.Want != syntax.Everything {
		return
	}
	message := "unbound name " + p.describe(t)
	if len(r.Unbound) < mostHints {
		hint := p.nameHint(name)
		message += hint.text + string(hint.advice)
	}
	r.Unbound = append(r.Unbound, syntax.Unbound{Pos: p.file.pos(t.Start), Name: name, Message: message})
}
