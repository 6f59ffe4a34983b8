package steps

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/notation"
)

type line struct {
	Rule Rule
	Term string
}

func reduce(t *rapid.T, text string, order Order, most uint64) (lines []line, ended bool) {
	var out strings.Builder
	err := Within(budget.None(), &out, termtest.Parse(t, text), Options{Order: order, MaxSteps: most, JSON: true})
	if err != nil && !errors.As(err, new(*gear.LimitError)) {
		t.Fatal(err)
	}
	for text := range strings.Lines(out.String()) {
		lines = append(lines, line{})
		if err := json.Unmarshal([]byte(text), &lines[len(lines)-1]); err != nil {
			t.Fatal(err)
		}
	}
	return lines, err == nil
}

// withoutLets draws a term with no defined name, whose unfolding would be a step.
func withoutLets(t *rapid.T) string {
	var text strings.Builder
	if err := notation.Write(&text, termtest.Graph(t, termtest.Source().Draw(t, "term")+" x1 a"), graph.Result); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestTextbookOrders(t *testing.T) {
	termtest.Check(t, termtest.Cases(1200), func(t *rapid.T) {
		text := withoutLets(t)
		for _, order := range []Order{Normal, Applicative} {
			lines, ended := reduce(t, text, order, 12)
			want := termtest.Steps(termtest.Term(t, text), order == Applicative, len(lines))
			if ended != (len(want) == len(lines)) {
				t.Fatalf("%s: %d terms, ended %v; naively %d", order, len(lines), ended, len(want))
			}
			for i, l := range lines {
				if got := termtest.Steps(termtest.Term(t, l.Term), false, 0)[0]; got != want[i] {
					t.Fatalf("%s: step %d is %s, want %s", order, i, got, want[i])
				}
			}
		}
	})
}

// With definitions and sharing, each line still stands for the same term.
func TestEveryLineHasTheNormalForm(t *testing.T) {
	termtest.Check(t, termtest.Cases(600), func(t *rapid.T) {
		definitions := "let p = " + termtest.Source().Draw(t, "definition") + " in "
		text := definitions + termtest.Source().Draw(t, "term") + " p"
		want, ok := termtest.Normalise(termtest.Term(t, text), 20_000)
		if !ok {
			return
		}
		for _, order := range []Order{Normal, Need} {
			lines, _ := reduce(t, text, order, 20)
			for _, l := range lines[len(lines)/2:] {
				source := termtest.Term(t, definitions+l.Term)
				if got, ok := termtest.Normalise(source, 200_000); ok && len(source.Free) == 0 && got != want {
					t.Fatalf("%s: %s gives %s, want %s", order, l.Term, got, want)
				}
			}
		}
	})
}

func TestByNeedHasTheMachinesBetaSteps(t *testing.T) {
	termtest.Check(t, termtest.Cases(600), func(t *rapid.T) {
		text := withoutLets(t)
		if _, ok := termtest.Normalise(termtest.Term(t, text), 5_000); !ok {
			return
		}
		lines, ended := reduce(t, text, Need, 60)
		var report strings.Builder
		if err := driver.Eval(budget.None(), driver.Text("t", text), driver.Evaluation{Options: launch.Options{JSON: true}, Streams: launch.Streams{Err: &report}}); err != nil {
			t.Fatal(err)
		}
		var machine struct{ B int }
		if err := json.Unmarshal([]byte(report.String()), &machine); err != nil {
			t.Fatal(err)
		}
		// The machine also applies each λ of the normal form to a probe.
		betas := strings.Count(lines[len(lines)-1].Term, `\`)
		for _, l := range lines {
			if l.Rule == Beta {
				betas++
			}
		}
		if ended && betas != machine.B {
			t.Fatalf("%d β-steps, and the machine's %d", betas, machine.B)
		}
	})
}

// A cancelling writer ends a context in the middle of the output, at its first large write.
type cancelling struct {
	strings.Builder
	cancel func()
}

func (c *cancelling) Write(text []byte) (int, error) {
	if len(text) > 8<<10 {
		c.cancel()
	}
	return c.Builder.Write(text)
}

func TestAnInterruptedAlignIsClosed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := &cancelling{cancel: cancel}
	err := Within(budget.New(ctx, budget.Limits{}), out, termtest.Parse(t, `(\x.x x x) (\x.x x x)`), Options{LaTeX: true})
	if text := out.String(); !errors.Is(err, context.Canceled) || !strings.HasSuffix(text, ")\n\\end{align*}\n") {
		t.Errorf("got %v, and an output that ends in %q", err, text[max(len(text)-40, 0):])
	}
}
