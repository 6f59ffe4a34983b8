package vet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
)

// repeated reports a name that one file or one let defines twice.
func (c *checker) repeated() {
	type key struct {
		unit  *syntax.Unit
		first *definition // of a let
		name  string
	}
	seen, first := map[key]*definition{}, map[*definition]*definition{}
	for _, d := range c.definitions {
		if first[d] = first[d.previous]; d.previous == nil && d.unit == nil {
			first[d] = d
		}
		k := key{d.unit, first[d], d.name}
		if old := seen[k]; old != nil && !d.prelude && d.name != "_" {
			c.report(d.pos, "repeated", "%q is defined twice; this hides the definition at %s", d.name, c.place(old.pos))
		}
		seen[k] = d
	}
}

// unbound reports each name that nothing defines, at its first use in each file.
func (c *checker) unbound() {
	type key struct{ file, name string }
	uses := map[key][]syntax.Unbound{}
	for _, use := range c.source.Reading.Unbound {
		file, _, _ := c.source.Position(use.Pos)
		k := key{file, use.Name}
		uses[k] = append(uses[k], use)
	}
	for _, all := range uses {
		first := slices.MinFunc(all, func(a, b syntax.Unbound) int { return cmp.Compare(a.Pos, b.Pos) })
		message := first.Message
		if len(all) > 1 {
			message += fmt.Sprintf(" (the first of %d uses)", len(all))
		}
		c.report(first.Pos, "unbound", "%s", message)
	}
}

// unused reports the definitions of a program that its terms, its main and its tests do not
// reach. A library has neither terms nor main, and is not checked. A name that starts with "_"
// is unused on purpose. What only an unused definition needs is counted with that one.
func (c *checker) unused() {
	own := c.source.Reading.Unit
	roots := slices.Clone(c.roots)
	for _, d := range c.definitions {
		if d.name == "main" && d.unit == own {
			roots = append(roots, d)
		}
	}
	if len(roots) == 0 {
		return
	}
	tested := c.testedNames()
	for _, d := range c.definitions {
		topLevel := d.unit == own || d.outer != nil && d.outer.name == ""
		if topLevel && tested[d.name] || strings.HasPrefix(d.name, "_") {
			roots = append(roots, d)
		}
	}
	reached := map[*definition]bool{}
	c.reach(reached, roots...)

	var unused []*definition
	inProgram, needed := map[*definition]bool{}, map[*definition]bool{}
	for _, d := range slices.Concat(c.roots, c.definitions) { // an outer one comes first
		inProgram[d] = d.unit == own || inProgram[d.outer]
		if inProgram[d] && !reached[d] && (d.outer == nil || reached[d.outer]) {
			unused = append(unused, d)
		}
		for _, used := range d.uses {
			needed[used] = needed[used] || used != d && used != d.outer
		}
	}
	// Those that nothing mentions come first. What is left after them lies in cycles.
	for _, inCycles := range []bool{false, true} {
		for _, d := range unused {
			if reached[d] || needed[d] && !inCycles {
				continue
			}
			message := fmt.Sprintf("%q is defined, but the program does not use it", d.name)
			var others []string
			for _, other := range c.reach(reached, d) {
				if other != d && inProgram[other] && other.outer == d.outer {
					others = append(others, other.name)
				}
			}
			if len(others) > 0 {
				message += ", nor what it needs: " + syntax.Listed(others, 5)
			}
			c.report(d.pos, "unused", "%s", message)
		}
	}
}

// reach marks some definitions and all that they need. It returns those that were not marked before.
func (c *checker) reach(reached map[*definition]bool, todo ...*definition) (marked []*definition) {
	for len(todo) > 0 && c.running() {
		d := todo[0]
		todo = todo[1:]
		if !reached[d] {
			reached[d] = true
			marked, todo = append(marked, d), append(todo, d.uses...)
		}
	}
	return marked
}

// testedNames returns the names that the source's tests and reductions mention.
func (c *checker) testedNames() map[string]bool {
	u := c.source.Reading.Unit
	spans := slices.Clone(u.Blocks)
	for _, claim := range u.Claims(unmetered{}) {
		spans = append(spans, claim.Lines...)
	}
	names := map[string]bool{}
	for _, span := range spans {
		s := syntax.Scanner{Data: u.Text[:span.End], Offset: span.Start, Unit: u}
		for t := s.Next(); t.Kind != syntax.EOF && c.running(); t = s.Next() {
			if t.Kind == syntax.Name {
				names[string(s.Text(t))] = true
			}
		}
	}
	return names
}

// unmetered is the syntax.Meter of one more pass over a text that has been parsed within the budget.
type unmetered struct{}

func (unmetered) Poll()         {}
func (unmetered) Keep(int, int) {}
