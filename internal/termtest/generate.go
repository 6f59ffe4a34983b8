// Package termtest is what tests of the gears share: random terms, a naive
// normaliser to judge them by, and the reference tables.
package termtest

import (
	"flag"
	"os"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Check is rapid.Check with a fixed seed and the given number of cases, unless
// the command line has -rapid.seed or -rapid.checks. Those are flags of the
// process, so tests that call it must not run in parallel.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	if testing.Short() {
		cases *= 5 // rapid runs a fifth, and some tests count on having seen them all
	}
	settings := map[string]string{"rapid.seed": "2017", "rapid.checks": strconv.Itoa(cases), "rapid.nofailfile": "true"}
	flag.Visit(func(f *flag.Flag) { delete(settings, f.Name) })
	for name, value := range settings {
		// Not flag.Set, which the next call would take for the command line.
		if err := flag.Lookup(name).Value.Set(value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Source generates closed terms as .lam text. Some have no normal form.
func Source() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		g := generator{t: t}
		return g.term(rapid.IntRange(8, 90).Draw(t, "size"))
	})
}

// Uniform terms seldom compute much, so the parts of real programs are mixed in.
var combinators = []string{
	`\x.x`, `\x\y.x`, `\x\y.y`, `\x\y\z.x z (y z)`, `\x.x x`,
	`\p\a\b.p b a`, `\p\q.p q p`, // not, and
	`\h\t\z.z h t`, `\p.p (\x\y.x)`, `\p.p (\x\y.y)`, // pairs
	`\z\s.z`, `\n\z\s.s n`, `\h\t\n\c.c h t`, // Scott constructors
	`\f\x.f x`, `\f\x.f (f x)`, `\f\x.f (f (f x))`, // Church numerals
	`\n\f\x.f (n f x)`, `\m\n\f\x.m f (n f x)`, `\m\n\f.m (n f)`,
	`\n\f\x.n (\g\h.h (g f)) (\u.x) (\u.u)`, `\n.n (\u\x\y.y) (\x\y.x)`,
}

var fixedPoints = []string{
	`(\f.(\x.x x) (\x.f (x x)))`,
	`(\f.(\x.f (x x)) (\x.f (x x)))`,
	`((\x\y.y (x x y)) (\x\y.y (x x y)))`,
}

// Few names, so that binders shadow each other.
var variables = strings.Fields("a b c d e x0 x1")

type generator struct {
	t     *rapid.T
	scope []string
}

// pick draws below n. The modulus undoes rapid's bias to small numbers.
func (g *generator) pick(n int) int { return int(rapid.Uint16().Draw(g.t, "choice")) % n }

func (g *generator) of(choices []string) string { return choices[g.pick(len(choices))] }

// under generates a term in which more names are bound.
func (g *generator) under(size int, names ...string) string {
	g.scope = append(g.scope, names...)
	defer func() { g.scope = g.scope[:len(g.scope)-len(names)] }()
	return g.term(size)
}

func (g *generator) term(size int) string {
	if size <= 1 {
		if len(g.scope) > 0 && g.pick(4) != 3 {
			return g.of(g.scope)
		}
		return "(" + g.of(combinators) + ")"
	}
	x, some := g.of(variables), 1+g.pick(size-1)
	rest := size - some
	switch g.pick(16) {
	case 0, 1, 2, 3:
		return `(\` + x + "." + g.under(size-1, x) + ")"
	case 4, 5:
		return `((\` + x + "." + g.under(rest, x) + ") " + g.term(some) + ")"
	case 6:
		return "(let " + x + " = " + g.term(some) + " in " + g.under(rest, x) + ")"
	case 7:
		return `(\z.z ` + g.term(some) + " " + g.term(rest) + ")"
	case 8:
		return "(" + g.term(1) + " " + g.term(some) + " " + g.term(rest) + ")"
	case 9:
		return g.recursion(some, rest)
	case 10:
		return g.endlessList(some, rest)
	}
	return "(" + g.term(some) + " " + g.term(rest) + ")"
}

// fix ties the knot of a body that mentions self, in one of the usual ways.
func (g *generator) fix(body string) string {
	if way := g.pick(len(fixedPoints) + 1); way < len(fixedPoints) {
		return "(" + fixedPoints[way] + ` (\self.` + body + "))"
	}
	return "(let self = " + body + " in self)"
}

// recursion counts a Scott numeral down, so that it ends if its parts do.
func (g *generator) recursion(baseSize, stepSize int) string {
	n := g.pick(4)
	numeral := strings.Repeat(`(\z\s.s `, n) + `(\z\s.z)` + strings.Repeat(")", n)
	body := `\n.n ` + g.term(baseSize) + ` (\m.(\r.` + g.under(stepSize, "m", "r") + ") (self m))"
	return "(" + g.fix(body) + " " + numeral + ")"
}

// endlessList takes an element from a list that is a cycle, or that unfolds for ever.
func (g *generator) endlessList(seedSize, stepSize int) string {
	var list string
	if g.pick(2) == 0 {
		list = g.fix(`\z.z ` + g.term(seedSize) + ` (\z.z ` + g.term(stepSize) + " self)")
	} else {
		list = g.fix(`\v\z.z v (self `+g.under(stepSize, "v")+")") + " " + g.term(seedSize)
	}
	return "(" + list + strings.Repeat(` (\x\y.y)`, g.pick(4)) + ` (\x\y.x))`
}

// Long reports whether DGOIMC_TEST_LONG asks for the long runs, as .ci/run does.
func Long() bool { return os.Getenv("DGOIMC_TEST_LONG") != "" }

// Cases returns n in a long run, a fiftieth of it in a short one, and otherwise a tenth.
func Cases(n int) int {
	if Long() {
		return n
	}
	if testing.Short() {
		return n / 50
	}
	return n / 10
}
