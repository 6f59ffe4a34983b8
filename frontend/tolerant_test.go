package frontend

import (
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A file is read however much of it has been typed, and with any piece missing.
func TestHalfWrittenFiles(t *testing.T) {
	const finished = "first = \\x.x\n"
	const text = "let two = 2; f x = let y = [x, \"a\"] in (y {- c -} + 1) ; note\n" +
		"g n-1 = 𝜆a. a#b\neval e : f z\n  =b> z\nlet rec h = h\nf two\n"
	for end := range len(text) + 1 {
		for _, rest := range []string{"", text[min(end+3, len(text)):]} {
			for _, want := range []syntax.Want{syntax.Definitions, syntax.Everything} {
				source := finished + text[:end] + rest
				set := &syntax.Setting{Budget: budget.None(), Want: want, Tolerant: true}
				s, err := Parse("t.lam", []byte(source), Options{AllowFree: true, Setting: set})
				if err != nil {
					t.Fatalf("%v, in\n%s", err, source)
				}
				u := s.Reading.Unit
				if d := u.Own("first"); d == nil || d.Fault != nil {
					t.Fatalf("the finished definition is lost, in\n%s", source)
				}
				for _, d := range u.Items() {
					if d.Fault != nil && !slices.Contains(u.Faults, d.Fault) {
						t.Fatalf("%v is not listed, in\n%s", d.Fault, source)
					}
				}
			}
		}
	}
}
