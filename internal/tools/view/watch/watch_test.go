package watch

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// frames returns every state of a run that ends well.
func frames(t *testing.T, text string, o Options) (all []*Frame, run *Run) {
	t.Helper()
	source, err := frontend.Parse("test", []byte(text), frontend.Options{AllowFree: true, Text: true})
	if err == nil {
		run, err = Start(budget.None(), source, o)
	}
	for err == nil {
		var f *Frame
		if f, err = run.Frame(); err == nil {
			all, err = append(all, f), run.Step()
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatalf("%s: %v", text, err)
	}
	return all, run
}

func edge(t *testing.T, f *Frame, id picture.ID) picture.Edge {
	t.Helper()
	i := slices.IndexFunc(f.Edges, func(e picture.Edge) bool { return e.ID == id })
	if i < 0 {
		t.Fatalf("step %d draws no edge %v", f.Step, id)
	}
	return f.Edges[i]
}

func glyph(f *Frame, id picture.ID) string {
	for _, n := range f.Nodes {
		if n.ID == id {
			return n.String()
		}
	}
	return "nothing"
}

// The token's edge must lead to the node that it passes next, and each pass must
// leave by an edge of that node. The history must be a path to the token.
func TestTheTokenIsDrawnWhereTheMachineHasIt(t *testing.T) {
	budgets := map[string]int64{`(\f.f (f a)) ((\g.g) (\x.c x))`: 22, `(\t.t t) (\f x.f (f x)) (\y.y) z`: 45}
	for _, trace := range termtest.Traces() {
		budgets[trace.Term] = 22
	}
	for _, s := range strategy.All() {
		for text, budget := range budgets {
			all, _ := frames(t, text, Options{Strategy: s, MaxNodes: budget})
			for i, f := range all {
				e := edge(t, f, f.Token)
				behind, ahead := e.From, e.To
				if f.Up {
					behind, ahead = ahead, behind
				}
				switch {
				case ahead != f.Ahead, f.Next.Explanation == "":
					t.Fatalf("%s, by %s, step %d: the token faces %s", text, s, i, glyph(f, ahead))
				case f.Next.Kind == Pass && f.Next.Name != "Spine" && !strings.HasPrefix(glyph(f, ahead), f.Next.Name):
					t.Fatalf("%s, by %s, step %d: next is %s, but the token faces %s", text, s, i, f.Next.Name, glyph(f, ahead))
				case i > 0 && all[i-1].Next.Kind == Pass && all[i-1].Ahead != behind:
					t.Fatalf("%s, by %s, step %d: the token has jumped", text, s, i)
				}
				for _, entry := range slices.Backward(f.History) {
					e := edge(t, f, entry.Edge)
					if entry.Node != behind || e.From != behind && e.To != behind {
						t.Fatalf("%s, by %s, step %d: the history is no path at %v", text, s, i, entry.Glyph)
					}
					behind = map[picture.ID]picture.ID{e.From: e.To, e.To: e.From}[behind]
				}
			}
		}
	}
}

func TestTransitionsAreThoseOfTheReference(t *testing.T) {
	for _, trace := range termtest.Traces() {
		for s, want := range map[strategy.Strategy]string{strategy.Need: trace.RewritesFirst, strategy.Name: trace.PassesOnly} {
			var got []string
			all, _ := frames(t, trace.Term, Options{Strategy: s})
			for _, f := range all {
				got = append(got, f.Next.Name)
			}
			if strings.Join(got, " ") != want+" Stop" {
				t.Errorf("%s, by %s: got %v, want %s", trace.Term, s, got, want)
			}
		}
	}
}

func TestRedexes(t *testing.T) {
	got := map[string]string{}
	all, _ := frames(t, `(\x.c (x + x)) 1 2`, Options{Strategy: strategy.Value})
	for _, f := range all {
		var nodes []string
		for _, id := range slices.Backward(f.Redex) {
			nodes = append(nodes, glyph(f, id))
		}
		got[f.Next.Name] = strings.Join(nodes, ":")
	}
	for rule, want := range map[string]string{
		"Ax": "", "R1": "Cut:Ax", "R3": "⅋:Cut:⊗", "R4": "!:Cut:D", "R5": "!:Cut:Ax", "R6": "!:Cut:C₂ x", "R7": "!:Cut:C₁ x",
		"Stuck": "!:Cut:D:⊗:Ax", "Turn": "!:+", "δ": "!:+", "Arg": "!:Cut:D:⊗", "Call": "!:⊗",
	} {
		if redex, ok := got[rule]; !ok || redex != want {
			t.Errorf("the redex of %s is %q, want %q", rule, redex, want)
		}
	}
}

func TestSignaturesCountPremisesFromTheLeft(t *testing.T) {
	var tops []string
	all, _ := frames(t, `(\x.x x) (\y.y)`, Options{Strategy: strategy.Name})
	for i, f := range all[1:] {
		if all[i].Next.Name == "C" && !all[i].Up && glyph(f, all[i].Ahead) == "C₂ x" {
			tops = append(tops, f.Stack[len(f.Stack)-1][:len("c(1")])
		}
	}
	if !slices.Equal(tops, []string{"c(1", "c(2"}) {
		t.Errorf("the C of x pushed %v", tops)
	}
}

func TestEffects(t *testing.T) {
	all, run := frames(t, `read (\n.set (n + 1) (print n (get (\s.s))))`, Options{Input: strings.NewReader("41")})
	last := all[len(all)-1]
	if text := strings.Join(last.Text.Lines, "\n"); string(run.Output()) != "41\n" || text != "let v = 42\n-- the state is v\nin 42" {
		t.Errorf("printed %q, and ended as\n%s", run.Output(), text)
	}
}
