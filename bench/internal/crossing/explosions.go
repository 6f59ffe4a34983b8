package crossing

import (
	"fmt"
	"strings"
)

// An Explosion is a closed program that asks for far more time, memory, output or
// stack than an ordinary one. All but the integer are pure, so that every command takes them.
type Explosion struct {
	Name string
	Long bool // its source is long
	Deep bool // it can overflow Go's stack, if it is given enough time and memory

	header string // the lines before the term: flags and definitions
	term   string
	twin   string // an equal term that is written differently; by default the term under an identity
	loops  bool   // a run may find that it repeats itself, and say so with status 1
	normal string // the normal form as eval prints it, or empty if it is endless or too large to print
}

// numeral writes a Church numeral out, with the names that eval gives to its binders.
func numeral(n int) string {
	return `\x0.\x1.` + strings.Repeat("x0 (", n-1) + "x0 x1" + strings.Repeat(")", n-1)
}

// powerOfTwo is a short term whose normal form is the numeral 2ⁿ.
func powerOfTwo(n int) string { return "(" + numeral(n) + ") (" + numeral(2) + ")" }

// Idle asks for nothing. What a way takes on it is the cost of the process itself.
var Idle = Explosion{Name: "idle", term: numeral(1), normal: numeral(1)}

// Explosions returns one of each kind. Those that are finite have about 2^scale parts.
func Explosions(scale int) []Explosion {
	size := 1 << scale
	wide := `\x0.x0` + strings.Repeat(" x0", size)
	var definitions strings.Builder
	definitions.WriteString("a0 = \\x0.x0\n")
	last := size / 16
	for i := range last {
		fmt.Fprintf(&definitions, "a%d = \\x0.a%d x0\n", i+1, i)
	}
	return []Explosion{
		{Name: "no head", term: `(\x.x x x) (\x.x x x)`, twin: `(\x.x x x x) (\x.x x x x)`},
		{Name: "Ω", loops: true, term: `(\x.x x) (\x.x x)`, twin: `Y (\x.x)`}, // no head either, but only time stops it
		{Name: "endless", term: `\g.Y g`, twin: `\g.g (Y g)`},
		{Name: "exponential", term: `\f x.` + powerOfTwo(6) + ` (\t.f t t) x`},
		{Name: "deep result", Deep: true, term: `\x0 x1.` + powerOfTwo(scale) + " x0 x1", normal: numeral(size)},
		{Name: "deep source", Long: true, Deep: true, term: numeral(size / 2), normal: numeral(size / 2)},
		{Name: "huge source", Long: true, term: wide, normal: wide},
		{Name: "many definitions", Long: true, header: definitions.String(), term: fmt.Sprint("a", last), normal: `\x0.x0`},
		{Name: "huge integer", header: "-- dgoimc: --integers big\n", term: powerOfTwo(6) + ` (\n.n * n) 3`},
	}
}
