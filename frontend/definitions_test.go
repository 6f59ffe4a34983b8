package frontend

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheTableOfDefinitions(t *testing.T) {
	const text = `plain = 1
loop n = let inner = \m.inner (m + 2) in loop (inner 3)
even n = odd 4
odd n = let rec a = b 5; b = \x.a in even (a 6)
replicate (plain + loop 7) even`
	s, err := Parse("t.lam", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := Translate(s.Term)
	find, base := g.Definitions.Finder(), uint32(0)
	for _, d := range g.Definitions {
		if bound := g.Names[g.Site(g.Binders[d.Binder]).Name]; bound != d.Name {
			t.Errorf("the binder of %s is called %s", d.Name, bound)
		}
		if d.Name == "plain" {
			base = d.Start
		} else if d.Name == "church" && (d.UsedAs != "replicate" || d.Group == nil) {
			t.Errorf("got %+v for the prelude's church", d)
		}
	}
	at := func(digit string) uint32 { return base + uint32(strings.Index(text, digit)) }
	for digit, want := range map[string]string{
		"1": "plain", "2": "inner 1 true", "3": "loop 1 true", "4": "even 2 true", "5": "a 2 false", "6": "odd 2 true", "7": "",
	} {
		got := ""
		if d := find(at(digit)); d != nil && d.Group != nil {
			got = fmt.Sprint(d.Name, " ", d.Group.Size, d.Group.Functions)
		} else if d != nil {
			got = d.Name
		}
		if got != want {
			t.Errorf("at %s: got %q, want %q", digit, got, want)
		}
	}
	if find(at("4")).Group != find(at("6")).Group {
		t.Error("even and odd are in different groups")
	}
}
