package frontend

import (
	"bytes"
	"slices"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
)

// Haskell's "where f = e" would parse: on a line of its own it defines a function named where,
// with a parameter f. This file tells that from a function that is meant to have the name.

const (
	noWhere      = `there is no "where"; put the definitions first, as in let f x = e in term`
	definesWhere = `this defines a function named "where", because ` + noWhere
)

// whereClause returns the first definition of a unit that is meant as a clause of the item
// before it, or nil. There is none if the unit calls a function named where.
func whereClause(u *syntax.Unit, m *meter) *syntax.Definition {
	named := func(d *syntax.Definition) bool { return d.Name == "where" }
	if !slices.ContainsFunc(u.Definitions, named) {
		return nil
	}
	items := u.Items()
	for i, d := range items {
		// A last "where" with definitions indented under it is one more clause, and no call.
		opens := bytes.HasSuffix(u.Code[:d.End], []byte("where")) && i+1 < len(items) && indented(items[i+1]) > indented(d)
		if !opens && mentions(d, "where", m) {
			return nil
		}
	}
	for i := 1; i < len(items); i++ {
		before, d := items[i-1], items[i]
		if !named(d) {
			continue
		}
		s := m.scan(u, d.Start, d.Body)
		s.Next()
		local := s.Next()
		if local.Kind == syntax.Name && (indented(d) > indented(before) || mentions(before, string(s.Text(local)), m)) {
			return d
		}
	}
	return nil
}

// mentions reports whether the body of a definition has a name that is none of its parameters.
func mentions(d *syntax.Definition, name string, m *meter) bool {
	s := m.scan(d.Unit, d.Start, d.End)
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		isOwnName := t.Start == d.Start && d.Name != ""
		if !isOwnName && string(s.Text(t)) == name {
			return t.Start >= d.Body
		}
	}
	return false
}

// indented returns how many blanks stand between the start of a line and an item, or 0 if there is more than that.
func indented(d *syntax.Definition) int {
	before := bytes.TrimRight(d.Unit.Text[:d.Start], " \t")
	if len(before) > 0 && before[len(before)-1] != '\n' {
		return 0
	}
	return d.Start - len(before)
}

// opensClause reports whether the word just read, which nothing defines, is a "where" with its definitions under it.
func (p *parser) opensClause(word string) bool {
	if word != "where" || p.Peek().Kind != syntax.EOF {
		return false
	}
	return p.meter.scan(p.Unit, p.Offset, len(p.Unit.Code)).StartsItem()
}

// noteWhere is given a definition of a let whose scope has ended. It warns of an unused function named where.
func (p *parser) noteWhere(f *frame) {
	if !p.used[f.binder] && p.term.Names[p.term.Binders[f.binder]] == "where" && p.term.Nodes[f.value].Kind == term.Lam {
		p.note(syntax.Token{Start: int(f.start)}, "%s", definesWhere)
	}
}

// whereParameter returns the offset of a "where" among the parameters of a unit's last
// definition, or 0. That is how "f 1 where f = e" is read if it is all on one line.
func whereParameter(u *syntax.Unit, m *meter) int {
	if len(u.Definitions) == 0 {
		return 0
	}
	d := u.Definitions[len(u.Definitions)-1]
	s := m.scan(u, d.Start, d.Body)
	s.Next()
	for t := s.Next(); t.Kind == syntax.Name; t = s.Next() {
		if string(s.Text(t)) == "where" && s.Peek().Kind == syntax.Name {
			return t.Start
		}
	}
	return 0
}
