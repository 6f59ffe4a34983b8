package frontend

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// parseText reads a text as one term. Only if that fails does it read it as a list of definitions.
func parseText(s *Source, text []byte, opts Options) error {
	set, l := opts.Setting, loader{source: s, opts: opts}
	var inherited syntax.Dialect
	if set.With != nil {
		inherited.Church, inherited.Big = set.With.Church, set.With.Big
	}
	u, err := l.unit(s.Files[0], text, inherited)
	if err != nil {
		return err
	}
	u.Apply(set.Flags)
	if set.Fragment != nil {
		u.Church, u.Letters, u.DeBruijn, u.Big = set.With.Church, set.With.Letters, set.With.DeBruijn, set.With.Big
	}
	u.With, s.Reading.Unit = set.With, u
	l.opts.NoPrelude = opts.NoPrelude || u.NoPrelude
	seen := map[*syntax.Unit]bool{}
	for _, library := range u.Libraries() {
		if !seen[library] && library.Info != nil {
			seen[library] = true
			s.Files = append(s.Files, File{library.Name, library.Raw, library.Info})
			if set.Want < syntax.Definitions {
				s.Warnings = append(s.Warnings, library.LibraryNotes()...)
			}
		}
	}
	if l.outlining() {
		l.outline(u)
		return nil
	}
	if set.Tolerant && (set.Want == syntax.Everything || set.Want == syntax.Definitions) {
		l.salvage(u)
		s.Warnings = append(s.Warnings, u.Warnings...)
		if set.Want == syntax.Everything {
			return l.survey(u, u.Terms)
		}
		return nil
	}
	if set.Want >= syntax.Definitions {
		if err := cut(u, s.meter); err != nil {
			return err
		}
		if s.Warnings = u.Warnings; set.Want == syntax.Names {
			return nil
		}
		return l.check(u)
	}

	before := *s
	err = l.program(u, []*syntax.Definition{{Unit: u, Start: u.Start, Body: u.Start, End: len(text)}})
	if !errors.As(err, new(*Error)) || !u.CutAsList(s.meter) {
		return err
	}
	if err := refuseCases(u, s.meter); err != nil {
		return err
	}
	if d := whereClause(u, s.meter); d != nil {
		return errorIn(u, d.Start, "%s", noWhere)
	}
	*s = before
	s.Warnings = append(s.Warnings, u.Warnings...)
	if set.Want == syntax.Everything {
		return l.survey(u, u.Terms)
	}
	if err := l.check(u); err != nil {
		return err
	}
	terms := u.Terms
	if main := ownMain(u); len(terms) == 0 && main != nil {
		terms = []*syntax.Definition{main}
	}
	switch {
	case len(terms) == 0 && len(u.Definitions) == 0:
		return emptySource(&file{name: u.Name})
	case len(terms) == 0 && whereParameter(u, s.meter) > 0:
		return errorIn(u, whereParameter(u, s.meter), "%s", noWhere)
	case len(terms) == 0:
		return errorInFile(u.Name, `there is no term to run, and no "main". It defines `+u.Defined(), fault.UseLibrary)
	case len(terms) > 1 && set.Want == syntax.LastTerm:
		s.Warnings = append(s.Warnings, u.Remark(fmt.Sprintf("has %d terms, of which this takes the last", len(terms))))
		terms = terms[len(terms)-1:]
	}
	return l.program(u, terms)
}

// cut finds the definitions of a library. A "where" gets only a note, since another file may call it.
func cut(u *syntax.Unit, m *meter) error {
	u.Cut(m)
	if d := whereClause(u, m); d != nil {
		f := unitFile(u)
		u.Warnings = append(u.Warnings, fault.At(fault.Warning, f.at(d.Start), "%s", definesWhere))
	}
	return refuseCases(u, m)
}

// ownMain returns the unit's definition of main, or nil.
func ownMain(u *syntax.Unit) *syntax.Definition {
	if d := u.Find("main", len(u.Code)); d != nil && d.Unit == u {
		return d
	}
	return nil
}

// check finds the syntax errors of a unit, in the order of its text. A program parses only
// the definitions that it needs, so it would miss some.
func (l *loader) check(u *syntax.Unit) error {
	p := l.checker()
	for _, d := range u.Items() {
		if err := p.read(p.entry(d)); err != nil {
			return err
		}
	}
	return nil
}

// checker returns a parser that only finds syntax errors.
func (l *loader) checker() *parser {
	s := l.source
	p := l.parser(&Source{Name: s.Name, meter: s.meter, Reading: syntax.Reading{Unit: s.Reading.Unit}}, 0, 0)
	p.opts.AllowFree, p.noted, p.opts.Setting = true, true, new(*p.opts.Setting)
	p.opts.Setting.Want = syntax.Definitions
	return p
}

// plainName respells what only a list of definitions allows in a name, since a term that
// is printed must read back as a single term.
var plainName = strings.NewReplacer("-", "_", "#", "_")

// program parses some terms, and puts around them the definitions that they need.
func (l *loader) program(u *syntax.Unit, terms []*syntax.Definition) error {
	if l.opts.Setting.Want == syntax.Everything {
		return l.survey(u, terms)
	}
	s := l.source
	nodes, binders := syntax.Estimate(u.Code, s.meter)
	p := l.parser(s, s.meter.room(nodes), s.meter.room(binders))
	first := s.meter.scan(u, terms[0].Body, terms[0].End).Peek().Start
	p.term.Origins[0] = p.fileOf(u).start(first)
	// An imported let stands whole around the program, as if it were written there.
	for _, library := range l.done {
		for _, d := range library.Definitions {
			if library.Form == syntax.Library {
				p.entry(d)
			}
		}
	}
	var roots []*entry
	for _, d := range terms {
		roots = append(roots, p.entry(d))
	}
	if err := p.readAll(); err != nil {
		return err
	}
	if main := ownMain(u); main != nil && p.entries[main] == nil {
		f := p.fileOf(u)
		s.Warnings = append(s.Warnings, fault.At(fault.Warning, f.at(main.Start),
			`"main" is not the program, because the bare term at %s is run in its place`, f.at(first)))
	}
	if u.Fragment == nil {
		for _, names := range [][]string{p.term.Names, p.term.Free} {
			for i := range names {
				names[i] = plainName.Replace(names[i])
			}
		}
	}
	s.Reading.Locate = s.textAt
	ground.Bound(p.term.Origins, u.Big)
	written := p.written()
	written.hintOrigins()
	if len(roots) == 1 {
		s.Reading.Parameters = written.parameters(roots[0].value)
	}
	s.Term, s.Reading.Results = p.term, len(roots)
	p.assemble(roots, l.done)
	return p.checkSize(0)
}
