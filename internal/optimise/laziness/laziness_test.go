package laziness_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/optimise/laziness"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/wellboxed"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/notation"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// run returns a term's output and its β-steps.
func run(t *term.Term, o launch.Options) (output string, b uint64, err error) {
	var out strings.Builder
	var m *strategy.Machine
	o.Seed, o.MaxMemory = new(int64(1)), 1<<28
	err = launch.Run(context.Background(), launch.Program{
		Graph: func() (*graph.Graph, error) { return frontend.Translate(t), nil },
		Watch: launch.Watch{Start: func(started *strategy.Machine) { m = started }},
	}, o, launch.Streams{Out: &out})
	return out.String(), m.Stats().B(), err
}

func TestWhatFloats(t *testing.T) {
	for text, want := range map[string]string{
		`\f\x.f f x`:                `\f.(\x1.\x.x1 x) (f f)`,
		`\f\x.x (f f f)`:            `\f.(\x1.\x.x x1) (f f f)`,
		`\f\x\y.y (f f x)`:          `\f.(\x1.\x.(\x3.\y.y x3) (x1 x)) (f f)`,
		`\f\x.x (\y.y (f f))`:       `\f.(\x1.\x.x (\y.y x1)) (f f)`,
		`\f\x.let a = f f in a a x`: `\f.(\x1.(\x2.\x.x2 x) (x1 x1)) (f f)`,
		`\n\x.n * 2 + x`:            `\n.(\x1.\x.x1 + x) (n * 2)`,

		// Nothing is gained by moving a value, or by leaving the λ of a let.
		`\f\x.x f (\y.y)`:          "",
		`\f.(\a.a (f f)) f`:        "",
		`\n\x.n + x`:               "",
		`\f.(\x.x x) (\x.f (x x))`: "",

		// With an effect in the program, only what is known to have none moves.
		`\x.x (print 1 2)`:                  "",
		`\f\x.print x (f 1)`:                "",
		`(\f.\x.x (f 1)) (\n.print n n)`:    "",
		`(\f.\g.\x.print x (f g)) (\h.h 1)`: "",
		`(\f.\x.print x (f 1)) (\n.n)`:      `(\f.(\x1.\x.print x x1) (f 1)) (\n.n)`,
		`\n\x.print (n + 1) x`:              `\n.(\x1.\x.print x1 x) (n + 1)`,
		`\x.x ((\a.\z.z a) (choose 1 2))`:   "",
	} {
		spell := func(term *term.Term) string {
			var b strings.Builder
			if err := notation.Write(&b, frontend.Translate(term), graph.Result); err != nil {
				t.Fatal(err)
			}
			return b.String()
		}
		if want == "" {
			want = spell(termtest.Term(t, text))
		}
		if got := spell(laziness.Float(budget.None(), termtest.Term(t, text))); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestQuadraticBecomesLinear(t *testing.T) {
	// A function that is called n times, and that each time finds the identity in n steps.
	steps := func(n int, float func(*term.Term) *term.Term) uint64 {
		numeral := `\f\x.` + strings.Repeat("f (", n) + "x" + strings.Repeat(")", n)
		output, b, err := run(float(termtest.Term(t, `let n = `+numeral+`; i = \x.x in n (\x.n i i x) done`)), launch.Options{})
		if err != nil || output != "done\n" {
			t.Fatal(output, err)
		}
		return b
	}
	for _, n := range []int{10, 20, 40, 80} {
		plain, floated := steps(n, func(t *term.Term) *term.Term { return t }), steps(n, func(in *term.Term) *term.Term { return laziness.Float(budget.None(), in) })
		if t.Logf("n = %d: b = %d, and %d with full laziness", n, plain, floated); plain < uint64(n*n) || floated > uint64(3*n+10) {
			t.Error("want n² or more, and then 3n + 10 or less")
		}
	}
}

// withEffects puts numbered effects at the start of some of a term's brackets.
func withEffects(t *rapid.T, text string) string {
	effects := []string{`print %d (\i.i) `, `get (\n.print n (set %d (\i.i))) `, `choose (\i.i) (print %d (\i.i)) `, `(let k = %d in print) 0 (\i.i) `}
	var b strings.Builder
	for i, part := range strings.SplitAfter(text, "(") {
		b.WriteString(part)
		if pick := int(rapid.Uint16().Draw(t, "effect")) % 40; strings.HasSuffix(part, "(") && pick < len(effects) {
			fmt.Fprintf(&b, effects[pick], i)
		}
	}
	return b.String()
}

func TestOutputIsUnchanged(t *testing.T) {
	moved, printed := 0, 0
	termtest.Check(t, 200, func(t *rapid.T) {
		var text string
		switch rapid.Uint16().Draw(t, "kind") % 4 {
		case 0:
			text = termtest.Source().Draw(t, "pure")
		case 1:
			text = termtest.Arithmetic(true).Draw(t, "arithmetic")
		default:
			text = withEffects(t, termtest.Source().Draw(t, "term"))
		}
		plain := termtest.Term(t, text)
		before := slices.Clone(plain.Nodes)
		floated := laziness.Float(budget.None(), plain)
		if err := wellboxed.Check(frontend.Translate(floated)); err != nil || !slices.Equal(before, plain.Nodes) {
			t.Fatalf("%s: the input changed, or else %v", text, err)
		}
		for _, s := range []string{"need", "value", "value-rl"} {
			want, _, err := run(plain, launch.Options{Strategy: s, MaxSteps: 2e4})
			if err != nil {
				continue
			}
			if got, _, err := run(floated, launch.Options{Strategy: s, MaxSteps: 1e6}); got != want {
				t.Fatalf("%s by %s: %v\n got %q\nwant %q", text, s, err, got, want)
			}
			if len(floated.Binders) > len(plain.Binders) {
				moved++
				printed += min(1, strings.Count(want, "\n")-1)
			}
		}
	})
	if t.Logf("%d runs of terms in which something moved, %d with effects", moved, printed); printed < 25 {
		t.Error("too few to tell")
	}
}

func TestByValueNothingIsEvaluatedEarly(t *testing.T) {
	// Z's x x would loop outside its λ, and so would the division.
	const text = `(\f.(\x.f (\v.x x v)) (\x.f (\v.x x v))) (\go\n.(n == 0) (\_.7) (\_.(n < 0) (\_.1 / 0) (\_.go (n - 1)) 0) 0) 3`
	for _, s := range []string{"value", "value-rl"} {
		if got, _, err := run(laziness.Float(budget.None(), termtest.Term(t, text)), launch.Options{Strategy: s, MaxSteps: 1e5}); got != "7\n" {
			t.Errorf("by %s: %q, %v", s, got, err)
		}
	}
}

func TestDeepTerm(t *testing.T) {
	// Every variable is free all the way down, which is the worst case for their sets.
	const depth = 100_000
	var text, body strings.Builder
	for i := range depth {
		fmt.Fprintf(&text, `\v%d.`, i)
		fmt.Fprintf(&body, " v%d", i)
	}
	plain := termtest.Term(t, text.String()+body.String())
	if added := len(laziness.Float(budget.None(), plain).Binders) - len(plain.Binders); added != depth-2 {
		t.Errorf("%d applications floated", added)
	}
}
