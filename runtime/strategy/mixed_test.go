package strategy_test

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/wellboxed"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/passes"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func always(strategy.Redex) bool { return true }
func never(strategy.Redex) bool  { return false }

// pure draws a term without integers, and has the naive normaliser's answer for it.
func pure(t *rapid.T) (text, want string) {
	text = termtest.Source().Draw(t, "term") + rapid.SampledFrom([]string{"", " p q", ` (p (\a.a q))`}).Draw(t, "constants")
	want, ok := termtest.Normalise(termtest.Term(t, text), 1e5)
	if !ok {
		t.Skip("no normal form")
	}
	return text, want
}

// arithmetic draws a term with integers, and has the naive evaluator's answer, or where that fails.
func arithmetic(t *rapid.T) (text, want string) {
	text = termtest.Arithmetic(false).Draw(t, "term")
	o, ok := termtest.Evaluate(termtest.Term(t, text), 1e5)
	if !ok {
		t.Skip("no result")
	}
	return text, cmp.Or(o.FailsAt, strings.TrimSuffix(o.Output, "\n"))
}

// outcome is the normal form, or the place of the error. It is empty after too many steps.
func outcome(m *strategy.Machine) string {
	got, err := normalForm(m)
	switch {
	case stepLimited(err):
		return ""
	case err != nil:
		return cmp.Or(fault.Of(err).Place.String(), err.Error())
	}
	return got
}

// A host performs effects as termtest.Evaluate does.
type host struct {
	effect.Handler
	printed strings.Builder
}

func newHost() *host {
	h := new(host)
	h.In, h.Out = bufio.NewReader(strings.NewReader(termtest.Counting(200))), bufio.NewWriter(&h.printed)
	h.Random = rand.NewPCG(0, 0)
	return h
}

func (h *host) ReadByte() (byte, error) { return h.In.ReadByte() }
func (h *host) Poll() error             { return nil }

// Passes may refuse an effect, but until then a run prints what it would by need.
func TestEffectsKeepTheirOrder(t *testing.T) {
	finished := 0
	termtest.Check(t, 150, func(t *rapid.T) {
		text := termtest.Arithmetic(true).Draw(t, "term")
		want, ok := termtest.Evaluate(termtest.Term(t, text), 1e4)
		if !ok || want.FailsAt != "" {
			t.Skip("no result")
		}
		h, random := newHost(), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		policy := func(strategy.Redex) bool { return random.IntN(10) > 0 }
		m := load(t, text, strategy.Config{Strategy: strategy.Mixed, Policy: policy, Host: h, MaxSteps: 5e3, Collector: exact.Constantly})
		result, err := normalForm(m)
		h.Out.Flush()
		got, refused := h.printed.String(), errors.As(err, new(*passes.Unsupported)) || stepLimited(err)
		if refused && !strings.HasPrefix(want.Output, got) || !refused && got+result+"\n" != want.Output {
			t.Fatalf("%s\nprinted %q and gave %s (%v), want %q", text, got, result, err, want.Output)
		}
		if !refused && got != "" && m.Stats().Declined > 0 {
			finished++
		}
	})
	if finished < 3 {
		t.Errorf("only %d runs declined a redex, printed, and ended", finished)
	}
}

// randomly checks a term under policies that decline at random, and counts the runs that ended.
func (ended tally) randomly(t *rapid.T, text, want string) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	for i, chance := range []float64{0, 0.5, 0.8, 0.95, 0.7, 0.9} {
		var m *strategy.Machine
		declined, resumed := false, false
		c := strategy.Config{Strategy: strategy.Mixed, MaxSteps: 2e4, Host: newHost()}
		if i >= 4 {
			c.Collector, c.MaxSteps = exact.Constantly, 3e3
		}
		c.Policy = func(strategy.Redex) bool {
			if c.Collector == exact.Constantly {
				if err := wellboxed.CheckLive(&m.Exact().Graph, m.Exact().Roots()); err != nil {
					t.Fatalf("%s: %v", text, err)
				}
			}
			rewrite := random.Float64() < chance
			declined, resumed = declined || !rewrite, resumed || declined && rewrite
			return rewrite
		}
		m = load(t, text, c)
		got := outcome(m)
		if got == "" {
			continue
		}
		if got != want {
			t.Fatalf("%s\nrewriting with chance %v:\n got %s\nwant %s", text, chance, got, want)
		}
		if resumed {
			ended[fmt.Sprint("resumed, collector ", c.Collector)]++
		}
	}
}

func TestRandomPolicies(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) (string, string){"pure": pure, "integers": arithmetic} {
		t.Run(name, func(t *testing.T) {
			ended := tally{}
			termtest.Check(t, 100+termtest.Cases(1000)/2, func(t *rapid.T) {
				text, want := draw(t)
				ended.randomly(t, text, want)
			})
			t.Log(ended)
			if ended["resumed, collector 0"] < 30 || ended["resumed, collector 2"] < 30 {
				t.Error("too few runs went on rewriting after passes")
			}
		})
	}
}

// The naive evaluator has no stalled operators, so these are judged by need.
func TestOperatorsOnUnknowns(t *testing.T) {
	texts := []string{
		`\x.x + 1`, `(\f.f (f y)) (\x.x * 2 - z)`, `\x y.(x < y) (\a.a (1 + 2)) (f x) y`, `\f.f (\x.x + (2 * 3)) + g 1`,
		`1 < 2`, `(1 < 2) a`, `(2 < 1) (\x.x)`, `(\b.b (\x.x x) b (\y.y 3)) (1 == 1)`, `(\b.\k.k (b 1) (b b)) (1 > 2)`,
		`(\x.x) + 1`, `1 + (1 < 2)`, `(1 + 2) x`, `(\n.1 / n) 0`, `(3 x) + 1`,
		`let fac = \n.(n < 2) 1 (n * fac (n - 1)) in fac 3`,
	}
	termtest.Check(t, 100, func(t *rapid.T) {
		text := rapid.SampledFrom(texts).Draw(t, "term")
		want := outcome(load(t, text, strategy.Config{}))
		if got := outcome(load(t, text, strategy.Config{Strategy: strategy.Name})); got != want {
			t.Fatalf("%s by name: got %s, want %s", text, got, want)
		}
		tally{}.randomly(t, text, want)
	})
}

func TestWeakHeadOfOperators(t *testing.T) {
	for text, want := range map[string]string{
		`(\n.n * n) (1 + 2)`:   "9",
		`1 < 2`:                `\x.\y.x`,
		`(1 < 2) (f 3)`:        "let x = f 3\nin \\y.x",
		`(2 < 1) a`:            `\y.y`,
		`(\n.(n + c) n) 2`:     "(2 + c) 2",
		`(\b.b b a c) (1 < 2)`: `\y.c`,
	} {
		got := weakHead(t, run(t, text, strategy.Config{Strategy: strategy.Name}))
		if a, b := outcome(load(t, got, strategy.Config{})), outcome(load(t, want, strategy.Config{})); a != b {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestTheExtremePolicies(t *testing.T) {
	termtest.Check(t, 200, func(t *rapid.T) {
		text, _ := rapid.SampledFrom([]func(*rapid.T) (string, string){pure, arithmetic}).Draw(t, "kind")(t)
		if strings.Contains(text, "failWith") {
			t.Skip("no policy has a say in that, and by name it is refused")
		}
		for s, policy := range map[strategy.Strategy]strategy.Policy{strategy.Need: always, strategy.Name: never} {
			var want, got termtest.Tracer
			extreme := load(t, text, strategy.Config{Strategy: s, MaxSteps: 1e4, Trace: want.Add})
			mixed := load(t, text, strategy.Config{Strategy: strategy.Mixed, MaxSteps: 1e4, Trace: got.Add, Policy: policy})
			if outcome(extreme) != outcome(mixed) || !slices.Equal(got, want) {
				t.Fatalf("%s by %s:\n got %s\nwant %s", text, s, got, want)
			}
			a, b := *extreme.Stats(), *mixed.Stats()
			if s == strategy.Name { // which has no history and no policy, and has a token even with no redex
				if b.Declined == 0 {
					a.PeakToken = 0
				}
				b.PeakHistory, b.Declined = 0, 0
			}
			if a != b {
				t.Fatalf("%s by %s:\n got %+v\nwant %+v", text, s, b, a)
			}
		}
	})
}

func TestMixedKeepsItsBudget(t *testing.T) {
	const text = `(\two.\g.(\s.c s (two two s) (two (s g) (\y.y s (1 < 2)))) (g g)) (\f\x.f (f x))`
	need := load(t, text, strategy.Config{})
	initial, _ := need.Space()
	want := outcome(need)
	for budget := initial; budget < initial+200; budget++ {
		m := load(t, text, strategy.Config{Strategy: strategy.Mixed, MaxNodes: budget})
		if got := outcome(m); got != want || m.Stats().PeakNodes > budget {
			t.Fatalf("in %d nodes it took %d, and\n got %s\nwant %s", budget, m.Stats().PeakNodes, got, want)
		}
	}
}

func TestPassNamesDefinitions(t *testing.T) {
	const text = `let twice = \f x.let once = f x in f once; loop = \n.(n < 1) n (loop (n - 1)) in twice (\y.y) (loop 2)`
	translated := termtest.Graph(t, text)
	decoded, err := graph.Decode(graph.Encode(translated)) // as an executable has it
	if err != nil {
		t.Fatal(err)
	}
	for _, g := range []*graph.Graph{translated, decoded} {
		for _, name := range []string{"twice", "loop"} {
			start := g.Definitions[slices.IndexFunc(g.Definitions, func(d graph.Definition) bool { return d.Name == name })].Start
			bound := false
			policy := func(r strategy.Redex) bool {
				// The let that binds the name, and its Y, are not written inside the definition.
				if r.Kind == strategy.Open && (r.Definition == name || r.Definition == "once" && name == "twice") {
					bound = true
					if r.Pos != start {
						t.Errorf("passing %s, the λ at %d may be opened", name, r.Pos)
					}
				}
				return true
			}
			m, err := strategy.New(g, strategy.Config{Strategy: strategy.Mixed, Pass: []string{name}, Policy: policy})
			if err != nil {
				t.Fatal(err)
			}
			if got := outcome(m); got != "0" || m.Stats().Declined == 0 || !bound {
				t.Errorf("passing %s: got %s after %d declined; its let was opened: %v", name, got, m.Stats().Declined, bound)
			}
		}
		_, err := strategy.New(g, strategy.Config{Strategy: strategy.Mixed, Pass: []string{"twise"}})
		if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind != fault.Usage || !strings.HasSuffix(e.Message, "nearest is twice") {
			t.Errorf("an unknown name gave %v", err)
		}
	}
}
