package optimise

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/fuse"
	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// These tests run blocks in the runtime's interpreter. Package compiler runs
// them as generated code.

var errTooLong = errors.New("the run does not end")

// host has no input, and ends a run after so many polls.
type host struct {
	gear.Host
	polls int
}

func (h *host) ReadByte() (byte, error) { return 0, io.EOF }

func (h *host) Poll() error {
	if h.polls--; h.polls < 0 {
		return errTooLong
	}
	return nil
}

func compile(t rapid.TB, source string, optimise bool) *block.Program {
	return standardBounds.mustCompile(t, termtest.Graph(t, source), optimise)
}

func (b bounds) mustCompile(t rapid.TB, g *graph.Graph, optimise bool) *block.Program {
	p, err := Compile(budget.None(), g, Options{Optimise: optimise, bounds: &b, verify: true})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// tight are bounds that small terms cross. With one far pass, a single large block
// makes every variable far.
var tight = []bounds{
	{
		shape.Bounds{Params: 2, Args: 2, Ahead: 1, Cheap: 3},
		prepare.Effort{Demand: 8, Arms: 1, StrictRounds: 1},
		fuse.Bounds{Free: 4, Frames: 1, Weight: 2, Floated: 1, Shapes: 4, Guess: 3, FarPasses: 1},
	},
	{
		shape.Bounds{Params: 3, Args: 3, Ahead: 3, Cheap: 5},
		prepare.Effort{Demand: 30, Arms: 2, StrictRounds: 2},
		fuse.Bounds{Free: 4, Frames: 2, Weight: 5, Floated: 2, Shapes: 5, Guess: 8, FarPasses: 4, ClosingPasses: 1},
	},
}

// normalForm fails unless both ways of lowering give the same result.
func normalForm(p *block.Program, limits fused.Limits) (string, error) {
	interpreted, err := normalFormBy(way{}, p, limits)
	compiled, otherErr := normalFormBy(way{asCompiled: true}, p, limits)
	if (err == nil) != (otherErr == nil) || err == nil && compiled != interpreted {
		return "", fmt.Errorf("lowered for the interpreter it gives %.200s, %v, and for generated code %.200s, %v", interpreted, err, compiled, otherErr)
	}
	return interpreted, err
}

func normalFormBy(w way, p *block.Program, limits fused.Limits) (string, error) {
	g, err := w.start(p, &host{polls: 2000}, limits)
	if err != nil {
		return "", err
	}
	defer g.Close()
	return termtest.Show(g, nil, (*readback.Printer).NormalForm)
}

// expect checks a normal form at each level of optimisation, with each nursery.
func expect(t rapid.TB, source, want string, nurseries ...uint32) {
	t.Helper()
	standardBounds.expect(t, source, want, nurseries...)
}

func (b bounds) expect(t rapid.TB, source, want string, nurseries ...uint32) {
	t.Helper()
	for _, optimise := range []bool{false, true} {
		p := b.mustCompile(t, termtest.Graph(t, source), optimise)
		for _, nursery := range nurseries {
			if got, err := normalForm(p, fused.Limits{Nursery: nursery}); err != nil || got != want {
				t.Fatalf("%.2000s\nwith optimise=%v, nursery=%d and %+v\n got %.500s, %v\nwant %.500s", source, optimise, nursery, b, got, err, want)
			}
		}
	}
}

func TestVectors(t *testing.T) {
	for _, v := range termtest.Vectors() {
		if v.NormalForm != "" {
			expect(t, v.Term, v.NormalForm, 0, 1)
		}
	}
}

func TestNormalForms(t *testing.T) {
	for _, c := range termtest.NormalForms(t) {
		want, _ := termtest.Normalise(termtest.Term(t, c.NormalForm), 1e6)
		expect(t, c.Term, want, 0, 1)
	}
}

func TestAgreesWithTheNaiveNormaliser(t *testing.T) {
	termtest.Check(t, termtest.Cases(1500), func(t *rapid.T) {
		source := termtest.Source().Draw(t, "term")
		want, ok := termtest.Normalise(termtest.Term(t, source), 20_000)
		if !ok {
			compile(t, source, true) // the optimiser must end even so
			return
		}
		expect(t, source, want, 0)
		hidden := termtest.Hide(t, source)
		expect(t, hidden, want, 1, 40)
		rapid.SampledFrom(tight).Draw(t, "bounds").expect(t, hidden, want, 40)
	})
}

const (
	truth  = `\x0.\x1.x0`
	basics = `let t = \x\y.x; f = \x\y.y; not = \b.b f t; and = \p\q.p q p; two = \s\z.s (s z);
		opaque = let go = \n.n (\x.x) go in go (\z\s.s (\z\s.z)) in `
)

// Each of these takes 2⁴⁰ steps if a thunk is evaluated twice.
func TestKeepsSharing(t *testing.T) {
	for _, level := range []string{
		`(\x.and x x) (%s)`,
		`(\g.and (g t) (g f)) ((\x\y.x) (%s))`,
		`(\x.(\g.and (g t) (g f)) (\y.opaque x)) (%s)`,
		`(\x.let loop = \n.n t (\m.and x (loop m)) in loop (\z\s.s (\z\s.s t))) (%s)`,
		`(\p.and (p t) (p f)) ((\x\z.z x x) (%s))`,
		`(\x.opaque two (and x) t) (%s)`,
	} {
		source := "opaque t"
		for range 40 {
			source = fmt.Sprintf(level, source)
		}
		expect(t, basics+source, truth, 0)
	}
}

func repeat(n int, format string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(format))
	}
	return b.String()
}

// Terms past every bound on a block, and deeper than one goroutine goes.
func TestLargeTerms(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	const n = 6000
	for name, source := range map[string]string{
		"numeral":  `\x0.\x1.` + strings.Repeat("x0 (", n) + "x0 x1" + strings.Repeat(")", n),
		"lambdas":  repeat(n, `\x#.`) + "x0" + repeat(n-1, " x@"),
		"nested":   repeat(n, `\x#.x# (`) + fmt.Sprintf(`\x%d.x0`, n) + repeat(n, " x@") + strings.Repeat(")", n),
		"list":     repeat(n, `\x#.x# (\x@.x@) (`) + fmt.Sprintf(`\x%d.x0`, n) + strings.Repeat(")", n),
		"leftward": `\x0.` + strings.Repeat("x0 (", n) + "x0 x0" + strings.Repeat(") x0", n),
	} {
		t.Run(name, func(t *testing.T) { expect(t, source, source, 0, 500) })
	}
	t.Run("spine", func(t *testing.T) { expect(t, longSpine(100), `\x0.x0`+repeat(100, " (x0"+repeat(101, " x0")+")"), 0) })
	t.Run("aliases", func(t *testing.T) { expect(t, aliases(n), `\x0.x0`, 0) })
	t.Run("let", func(t *testing.T) {
		source := `\a0.let ` + repeat(n, "a@ = opaque a#;") + " in a0" + repeat(n, " a@ a@")
		expect(t, basics+source, `\x0.x0`+strings.Repeat(" x0", 2*n), 0, 500)
	})
}

func TestDeepStack(t *testing.T) {
	expect(t, basics+`opaque two two two two (two not) t`, truth, 0, 100)
}

// Without merged updates and dead static thunks, these would outgrow the limit.
func TestRunsInConstantSpace(t *testing.T) {
	const many = `many = \s.opaque two two two two (two two (two two s))`
	for _, source := range []string{
		`let ` + many + ` in many (\x.opaque x) t`,
		`let ` + many + `; from = \b\z.z b (from b); all = from (opaque t) in many (\k\l.l (\h\r.h k k r)) (\l.t) all`,
	} {
		got, err := normalForm(compile(t, basics+source, true), fused.Limits{MaxMemory: 8 << 20})
		if err != nil || got != truth {
			t.Errorf("%s: got %s, %v", source, got, err)
		}
	}
}

func TestFixedPointsBecomeCycles(t *testing.T) {
	for _, fix := range []string{
		`\f.(\x.x x) (\x.f (x x))`,
		`\f.(\x.f (x x)) (\x.f (x x))`,
		`(\x\y.y (x x y)) (\x\y.y (x x y))`,
		`let half = \x\y.y (x x y) in half half`,
	} {
		// Only a thunk that is its own value is known for a loop.
		if _, err := normalForm(compile(t, "("+fix+`) (\x.x)`, true), fused.Limits{}); !errors.Is(err, gear.ErrLoop) {
			t.Errorf("%s: got %v, want a loop", fix, err)
		}
	}
}

func TestEndlessLoopsPollTheHost(t *testing.T) {
	p := compile(t, `let spin = \a\b.spin b a in \x.spin x x`, true)
	if _, err := normalForm(p, fused.Limits{Nursery: 1}); !errors.Is(err, errTooLong) {
		t.Errorf("got %v", err)
	}
}

func TestRepeatedDataIsKeptOnce(t *testing.T) {
	item := `(\z.z (\a\b\c.b) (\z.z (\x\y.x) (\z.z (\x\y.y) (\x\y.y))))`
	p := compile(t, strings.Repeat(`\z.z `+item+" (", 1000)+`\x\y.y`+strings.Repeat(")", 1000), true)
	if len(p.Blocks) > 10 || len(p.Statics) > 1010 {
		t.Errorf("%d blocks and %d statics for a list of 1000 equal items", len(p.Blocks), len(p.Statics))
	}
}

// A static variable that is tested becomes a local, and then too many of them are free.
func TestManyTestedStaticVariables(t *testing.T) {
	const n = block.MaxFree + 1
	source := "let " + repeat(n, "b# = 1 < 2;") + " in " + repeat(n, "b# (") + `\z.z` + repeat(n, " b#") + repeat(n, ") 0")
	expect(t, source, `\x0.x0`+repeat(n, ` (\x1.\x2.x1)`), 0, 1)
}

func longSpine(n int) string {
	return `\g.let f = \a.g` + repeat(n, " a") + " in g" + repeat(n, " (f g g)")
}

func aliases(n int) string { return `\x.let ` + repeat(n, "a# = x; ") + "in x" }

// On these a search at each use would take quadratic time. Compare the two sizes.
func BenchmarkLongShapes(b *testing.B) {
	for name, source := range map[string]func(int) string{"spine": longSpine, "aliases": aliases} {
		for _, optimise := range []bool{false, true} {
			for _, n := range []int{20_000, 200_000} {
				b.Run(fmt.Sprintf("%s/optimise=%v/%d", name, optimise, n), func(b *testing.B) {
					g := termtest.Graph(b, source(n))
					for b.Loop() {
						standardBounds.mustCompile(b, g, optimise)
					}
				})
			}
		}
	}
}
