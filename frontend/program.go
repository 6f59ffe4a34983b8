package frontend

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// parseText reads a text as one term, and only if it is none as a list of definitions.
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
	u.With, s.Reading.Unit = set.With, u
	l.opts.NoPrelude = opts.NoPrelude || u.NoPrelude
	for outer := range u.Outward {
		if outer != u && outer.Info != nil && !slices.ContainsFunc(s.Files, func(f File) bool { return f.Info == outer.Info }) {
			s.Files, s.Notes = append(s.Files, File{outer.Name, outer.Raw, outer.Info}), append(s.Notes, outer.Notes...)
		}
	}
	if set.Want >= syntax.Definitions {
		if !u.CutAsLet() {
			u.CutAsList()
		}
		if s.Notes = u.Notes; set.Want == syntax.Names {
			return nil
		}
		return l.check(u)
	}

	before := *s
	err = l.program(u, []*syntax.Definition{{Unit: u, Start: u.Start, Body: u.Start, End: len(text)}})
	if !errors.As(err, new(*Error)) || !u.CutAsList() {
		return err
	}
	*s = before
	s.Notes = append(s.Notes, u.Notes...)
	if err := l.check(u); err != nil {
		return err
	}
	terms := u.Terms
	if main := u.Find("main", len(text)); len(terms) == 0 && main != nil && main.Unit == u {
		terms = []*syntax.Definition{main}
	}
	switch {
	case len(terms) == 0 && len(u.Definitions) == 0:
		return emptySource(&file{name: u.Name})
	case len(terms) == 0:
		return fmt.Errorf(`%s: there is no term to run, and no "main". It defines %s. To use them: dgoimc eval --with %[1]s -e TERM, or dgoimc repl %[1]s`,
			u.Name, u.Defined())
	case len(terms) > 1 && set.Want == syntax.LastTerm:
		s.Notes = append(s.Notes, fmt.Sprintf("%s has %d terms, of which this takes the last", u.Name, len(terms)))
		terms = terms[len(terms)-1:]
	}
	return l.program(u, terms)
}

// check finds the faults of syntax in a unit, whose unused definitions are not parsed again.
func (l *loader) check(u *syntax.Unit) error {
	p := l.parser(&Source{Name: l.source.Name, limits: l.source.limits, Reading: syntax.Reading{Unit: l.source.Reading.Unit}}, 0, 0)
	p.opts.AllowFree = true
	all := slices.Concat(u.Definitions, u.Terms)
	slices.SortFunc(all, func(a, b *syntax.Definition) int { return cmp.Compare(a.Start, b.Start) })
	for _, d := range all {
		if err := p.read(p.entry(d)); err != nil {
			return err
		}
	}
	return nil
}

// program parses some terms, and puts around them the definitions that they need.
func (l *loader) program(u *syntax.Unit, terms []*syntax.Definition) error {
	nodes, binders := syntax.Estimate(u.Code)
	s := l.source
	p := l.parser(s, s.limits.room(nodes), s.limits.room(binders))
	first := u.Scan(terms[0].Body, terms[0].End).Peek().Start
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
	for _, names := range [][]string{p.term.Names, p.term.Free} {
		for i := range names {
			names[i] = strings.ReplaceAll(names[i], "-", "_") // a term that is printed must read back
		}
	}
	s.Reading.Locate = func(pos uint32) ([]byte, int) {
		if f, offset := s.locate(pos); f != nil {
			return f.data, offset
		}
		return nil, 0
	}
	ground.Bound(p.term.Origins, u.Big)
	s.Term, s.Reading.Results = p.term, len(roots)
	p.assemble(roots, l.done)
	return p.checkSize(0)
}
