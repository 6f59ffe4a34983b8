package notation_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/notation"
)

func show(t rapid.TB, g *graph.Graph, port graph.Addr) string {
	var out strings.Builder
	if err := notation.Write(&out, g, port); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func whnf(t rapid.TB, source *term.Term) string {
	m, err := exact.New(frontend.Translate(source), exact.Config{})
	if err == nil {
		err = m.Run()
	}
	if err != nil {
		t.Fatal(err)
	}
	return show(t, &m.Graph, m.Result())
}

func TestSharingIsPrintedAsLet(t *testing.T) {
	for text, want := range map[string]string{
		`(\unused.\y.y) p`:         `\y.y`,
		`(\x.\y.x x) (p q)`:        `let x = p q in \y.x x`,
		`(\a.(\b.\y.b a) (a a)) p`: `let a = p; b = a a in \y.b a`,
		`(\a.(\a.\y.a) (a a)) p`:   `let a_0 = p; a = a_0 a_0 in \y.a`,
		`(\x.\y.x) x`:              `let x_0 = x in \y.x_0`,
		`(\x.\x_0.x) x`:            `let x_0' = x in \x_0.x_0'`,
		`(\a.(\b.\y.b) (\a.a)) p`:  `let b = \a.a in \y.b`,
		`p (\x.x)`:                 `p (\x.x)`,
		`(\a.p a (q a)) r`:         `let a = r in p a (q a)`,
	} {
		if got := strings.Join(strings.Fields(whnf(t, termtest.Term(t, text))), " "); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestCapturingBindersAreRenamed(t *testing.T) {
	source := termtest.Term(t, `\a.(\b.b) (\c.\d.a d) (\e.x)`)
	for i := range source.Names[1:] {
		source.Names[1+i] = "x"
	}
	const want = `\x_0.(\x.x) (\x.\x.x_0 x) (\x_1.x)`
	if got := show(t, frontend.Translate(source), graph.Result); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Binders get names that clash as often as they can, with new names too.
func TestPrintingKeepsTheMeaning(t *testing.T) {
	const fuel = 20_000
	termtest.Check(t, 1000, func(t *rapid.T) {
		source := termtest.Term(t, termtest.Source().Draw(t, "term"))
		want, ok := termtest.Normalise(source, fuel)
		if !ok {
			t.Skip("no normal form")
		}
		source.Names = []string{"", "x", "x1", "x_1"}
		for i := range source.Binders {
			source.Binders[i] = rapid.Uint32Range(0, 3).Draw(t, "name")
		}
		for _, text := range []string{show(t, frontend.Translate(source), graph.Result), whnf(t, source)} {
			if got, _ := termtest.Normalise(termtest.Term(t, text), 100*fuel); got != want {
				t.Fatalf("%s\nnormalises to %s, want %s", text, got, want)
			}
		}
	})
}

func TestUnreadInputIsAnError(t *testing.T) {
	g := &graph.Graph{}
	g.Link(g.Add(graph.Root, 0)+graph.Out, g.Add(graph.Input, 0)+graph.Out)
	var out strings.Builder
	if err := notation.Write(&out, g, graph.Result); err == nil || out.Len() > 0 {
		t.Errorf("wrote %q, with error %v", out.String(), err)
	}
}
