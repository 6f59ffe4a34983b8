package vet

import (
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

// unused reports the definitions of a program that its terms or its main do not reach. A
// library has neither, and is not checked. A name that starts with "_" is unused on purpose.
func (c *checker) unused() {
	own := c.source.Reading.Unit
	todo := slices.Clone(c.roots)
	for _, d := range c.definitions {
		if d.name == "main" && d.unit == own {
			todo = append(todo, d)
		}
	}
	if len(todo) == 0 {
		return
	}
	reached := map[*definition]bool{}
	for len(todo) > 0 && c.running() {
		d := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !reached[d] {
			reached[d], todo = true, append(todo, d.uses...)
		}
	}
	inProgram := map[*definition]bool{}
	for _, d := range slices.Concat(c.roots, c.definitions) { // an outer one comes first
		inProgram[d] = d.unit == own || inProgram[d.outer]
		if inProgram[d] && !reached[d] && (d.outer == nil || reached[d.outer]) && !strings.HasPrefix(d.name, "_") {
			c.report(d.pos, "unused", "%q is defined, but the program does not use it", d.name)
		}
	}
}
