package strategy_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/notation"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

const omega = `((\x.x x) (\x.x x))`

var byValue = []strategy.Strategy{strategy.Value, strategy.ValueRL}

var load, run = termtest.Loader(strategy.New)

func trace(t *testing.T, text string, c strategy.Config) string {
	t.Helper()
	var steps termtest.Tracer
	c.Trace = steps.Add
	run(t, text, c)
	return steps.String()
}

func normalForm(m *strategy.Machine) (string, error) {
	return termtest.Show(m.Gear(), m.State().Graph.Constants, (*readback.Printer).NormalForm)
}

func weakHead(t rapid.TB, m *strategy.Machine) string {
	t.Helper()
	var text strings.Builder
	g, port, err := m.WeakHead()
	if err == nil {
		err = notation.Write(&text, g, port)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func stepLimited(err error) bool {
	limit, ok := errors.AsType[*gear.LimitError](err)
	return ok && strings.HasPrefix(limit.Reason, "step limit")
}

func TestPassesOnlyTraces(t *testing.T) {
	for _, want := range termtest.Traces() {
		if got := trace(t, want.Term, strategy.Config{Strategy: strategy.Name}); got != want.PassesOnly {
			t.Errorf("%s\n got %s\nwant %s", want.Term, got, want.PassesOnly)
		}
	}
}

func TestVectorCounts(t *testing.T) {
	var byName, valued int
	for _, v := range termtest.Vectors() {
		if v.NamePasses >= 0 {
			byName++
			m := run(t, v.Term, strategy.Config{Strategy: strategy.Name})
			if s := m.Stats(); int64(s.Passes()) != v.NamePasses || s.Steps() != s.Passes() {
				t.Errorf("%s: %d passes in %d steps, want %d", v.Term, s.Passes(), s.Steps(), v.NamePasses)
			}
			if !slices.Equal(m.State().Graph.Words, termtest.Graph(t, v.Term).Words) {
				t.Errorf("%s: passes changed the graph", v.Term)
			}
		}
		for _, order := range byValue {
			if v.ValueB >= 0 {
				valued++
				if b := run(t, v.Term, strategy.Config{Strategy: order}).Stats().B(); int64(b) != v.ValueB {
					t.Errorf("%s by %s: b = %d, want %d", v.Term, order, b, v.ValueB)
				}
			}
		}
	}
	if byName < 100 || valued < 100 {
		t.Errorf("only %d counts by name and %d by value were checked", byName, valued)
	}
}

// A tally counts the runs that ended, so that a test cannot pass on limits alone.
type tally map[string]int

// agree checks the normal form under every strategy, and under budgets that end
// the rewriting early, late and during read-back.
func (ended tally) agree(t rapid.TB, text, want string) {
	t.Helper()
	need := load(t, text, strategy.Config{MaxSteps: 1e6})
	initial, _ := need.Space()
	normalForm(need)
	peak := need.Stats().PeakNodes

	var configs []strategy.Config
	for _, s := range strategy.All() {
		configs = append(configs, strategy.Config{Strategy: s})
	}
	configs = append(configs, strategy.Config{Strategy: strategy.ValueRL, Collector: exact.Constantly})
	for _, budget := range []int64{initial - 1, initial, initial + 7, (initial + peak) / 2} {
		configs = append(configs, strategy.Config{Strategy: strategy.Hybrid, MaxNodes: budget, Collector: exact.Collector(budget % 3)})
	}
	for _, c := range configs {
		if c.MaxSteps = 2e4; c.Collector == exact.Constantly {
			c.MaxSteps = 1e3
		}
		m := load(t, text, c)
		got, err := normalForm(m)
		if stepLimited(err) {
			continue
		}
		if err != nil || got != want {
			t.Fatalf("%s\nby %s in %d nodes: %v\n got %s\nwant %s", text, c.Strategy, c.MaxNodes, err, got, want)
		}
		s := m.Stats()
		if c.MaxNodes >= initial && s.PeakNodes > c.MaxNodes {
			t.Fatalf("%s: %d nodes in a budget of %d", text, s.PeakNodes, c.MaxNodes)
		}
		ended[string(c.Strategy)]++
		if s.Count(exact.Switch) > 0 && s.B() > 0 {
			ended["switched"]++
		}
		if s.Count(exact.Spine) > 0 {
			ended["spine"]++
		}
	}
}

// require fails unless so many runs ended under each strategy, and so many hybrid
// runs had switched to passes.
func (ended tally) require(t *testing.T, least int) {
	t.Helper()
	t.Log(ended)
	for _, kind := range []string{"need", "name", "value", "value-rl", "hybrid", "switched"} {
		if ended[kind] < least {
			t.Errorf("only %d runs ended: %s", ended[kind], kind)
		}
	}
}

func TestVectorNormalForms(t *testing.T) {
	ended := tally{}
	for _, v := range termtest.Vectors() {
		if v.NormalForm != "" {
			ended.agree(t, v.Term, v.NormalForm)
		}
	}
	ended.require(t, 100)
}

func TestRandomNormalForms(t *testing.T) {
	ended := tally{}
	termtest.Check(t, 150, func(t *rapid.T) {
		text := termtest.Source().Draw(t, "term") + rapid.SampledFrom([]string{"", " p q", ` (p (\a.a q))`}).Draw(t, "constants")
		want, ok := termtest.Normalise(termtest.Term(t, text), 1e5)
		if !ok {
			t.Skip("no normal form")
		}
		ended.agree(t, text, want)
	})
	ended.require(t, 50)
}

// A budget can run out at any point of read-back, with constants half applied.
func TestEveryBudget(t *testing.T) {
	const text = `(\two.\g.(\s.c s (two two s) (two (s g) (\y.y s))) (g g)) (\f\x.f (f x))`
	want, _ := termtest.Normalise(termtest.Term(t, text), 1e5)
	spines := 0
	for budget := range int64(300) {
		m := load(t, text, strategy.Config{Strategy: strategy.Hybrid, MaxNodes: budget + 1})
		if got, err := normalForm(m); err != nil || got != want {
			t.Fatalf("in %d nodes: %v\n got %s\nwant %s", budget+1, err, got, want)
		}
		spines += min(1, int(m.Stats().Count(exact.Spine)))
	}
	if spines == 0 {
		t.Error("no run passed a stuck application")
	}
}

func TestWeakHeadKeepsItsMeaning(t *testing.T) {
	ended := tally{}
	termtest.Check(t, 150, func(t *rapid.T) {
		text := termtest.Source().Draw(t, "term") + rapid.SampledFrom([]string{"", " p q"}).Draw(t, "constants")
		want, ok := termtest.Normalise(termtest.Term(t, text), 1e5)
		if !ok {
			t.Skip("no normal form")
		}
		initial, _ := load(t, text, strategy.Config{}).Space()
		for _, s := range strategy.All() {
			m := load(t, text, strategy.Config{Strategy: s, MaxNodes: initial, MaxSteps: 2e4})
			if err := m.Run(); stepLimited(err) {
				continue
			} else if err != nil {
				t.Fatalf("%s by %s: %v", text, s, err)
			}
			if ended[string(s)]++; m.Stats().Count(exact.Switch) > 0 {
				ended["switched"]++
			}
			answer := weakHead(t, m)
			if got, err := normalForm(load(t, answer, strategy.Config{MaxSteps: 1e7})); got != want {
				t.Fatalf("%s by %s stopped at\n%s\nwhich is %s (%v), want %s", text, s, answer, got, err, want)
			}
		}
	})
	ended.require(t, 10)
}

func TestWeakHeadByName(t *testing.T) {
	for text, want := range map[string]string{
		`(\x.x x) (\y.y)`:                 `\y.y`,
		`(\x.x (\y.x x)) ((\a.a) \b.b)`:   "let x = (\\a.a) (\\b.b)\nin \\y.x x",
		`(\x.f (x x) x) (\a.a)`:           "let x = \\a.a\nin f (x x) x",
		`(\n.\y.n + y) 7`:                 "let n = 7\nin \\y.n + y",
		`(\x.x) 7`:                        "7",
		`(\k.(\x\y.x y) (k a) ) (\u\v.u)`: "let k = \\u.\\v.u;\n    x = k a\nin \\y.x y",
	} {
		if got := weakHead(t, run(t, text, strategy.Config{Strategy: strategy.Name})); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestUnusedDivergence(t *testing.T) {
	for _, s := range strategy.All() {
		m := load(t, `(\x.\y.y) `+omega, strategy.Config{Strategy: s, MaxSteps: 10_000})
		got, err := normalForm(m)
		if slices.Contains(byValue, s) {
			if !stepLimited(err) || m.Stats().Steps() != 10_000 {
				t.Errorf("by %s: %v after %d steps", s, err, m.Stats().Steps())
			}
		} else if err != nil || got != `\x0.x0` {
			t.Errorf("by %s: %s, %v", s, got, err)
		}
	}
}

func TestRoutesByValue(t *testing.T) {
	const redex = "R4 ⅋ R3 R1 Ax C Cut ! R7 R5"
	for s, want := range map[strategy.Strategy]string{
		strategy.Value:   "Ax ⊗ D Cut ! Arg ! Call " + redex,
		strategy.ValueRL: "Ax ⊗ Arg ! Call D Cut ! " + redex,
	} {
		if got := trace(t, `(\x.x) (\z.z)`, strategy.Config{Strategy: s}); got != want {
			t.Errorf("%s\n got %s\nwant %s", s, got, want)
		}
	}
}

func TestRecursionByValue(t *testing.T) {
	for _, s := range byValue {
		const factorial = `let fac = \n.(n < 2) (\_.1) (\_.n * fac (n - 1)) 0 in fac 10`
		if got, err := normalForm(load(t, factorial, strategy.Config{Strategy: s, MaxSteps: 1e5})); got != "3628800" {
			t.Errorf("by %s: %s, %v", s, got, err)
		}
		const curry = `(\f.(\x.f (x x)) (\x.f (x x))) (\self\y.y)`
		if err := load(t, curry, strategy.Config{Strategy: s, MaxSteps: 1e4}).Run(); !stepLimited(err) {
			t.Errorf("Curry's Y by %s: %v", s, err)
		}
	}
}

// negations applies not to true 2ⁿ times, by doubling it n times.
func negations(n int) string {
	return `(\f\x.` + strings.Repeat("f (", n) + "x" + strings.Repeat(")", n) + `) (\f\x.f (f x)) (\p\a\b.p b a) (\a\b.a) yes no`
}

func TestHybridKeepsItsBudget(t *testing.T) {
	const budget = 300
	need := run(t, negations(10), strategy.Config{}).Stats()
	m := run(t, negations(10), strategy.Config{Strategy: strategy.Hybrid, MaxNodes: budget})
	hybrid := m.Stats()
	t.Logf("by need %d nodes; hybrid %d nodes, after %d of %d β-steps", need.PeakNodes, hybrid.PeakNodes, hybrid.B(), need.B())
	if need.PeakNodes < 10*budget || hybrid.PeakNodes > budget || hybrid.B() == 0 || hybrid.Count(exact.Switch) != 1 {
		t.Error("want need far past the budget, and hybrid within it after some rewriting")
	}
	if got := weakHead(t, m); got != "yes" {
		t.Errorf("got %s", got)
	}
	// It is live nodes that need goes past the budget with, not garbage.
	if run(t, negations(10), strategy.Config{Strategy: strategy.Hybrid, MaxNodes: 5 * budget}).Stats().Count(exact.Switch) != 1 {
		t.Error("the live graph fits in five times the budget")
	}
}

func TestGarbageDoesNotEndTheRewriting(t *testing.T) {
	const loop = `let loop = \x.loop (\y.y) in loop c`
	m := load(t, loop, strategy.Config{Strategy: strategy.Hybrid, MaxNodes: 200, MaxSteps: 1e5})
	if err := m.Run(); !stepLimited(err) || m.Stats().Count(exact.Switch) != 0 || m.Stats().PeakNodes > 200 {
		t.Errorf("%v, with %+v", err, m.Stats())
	}
}

func TestSteppingIsRunning(t *testing.T) {
	for _, s := range strategy.All() {
		c := strategy.Config{Strategy: s, MaxNodes: 120, Collector: exact.Never}
		want := strings.Fields(trace(t, negations(3), c) + " Stop")
		if s == strategy.Hybrid && !slices.Contains(want, "Switch") {
			t.Error("hybrid never switched")
		}
		m := load(t, negations(3), c)
		for i, name := range want {
			before, next := m.State(), m.Next()
			if step, err := m.Step(); err != nil || step != next || step.String() != name {
				t.Fatalf("by %s, step %d: announced %v and made %v (%v), want %s", s, i, next, step, err, name)
			}
			after := m.State()
			if w := after.Graph.Words; w[after.From] != after.Token && w[after.Token] != after.From {
				t.Fatalf("by %s, after step %d: no edge joins %d and %d", s, i, after.From, after.Token)
			}
			if next == exact.Switch && (after.Token != before.Token || after.Rewriting || !before.Rewriting) {
				t.Errorf("the switch led from %+v to %+v", before, after)
			}
		}
	}
}

func TestStateSpellsTheToken(t *testing.T) {
	m := load(t, `(\x.\y.x) (\a.a) (\b.b)`, strategy.Config{Strategy: strategy.Name})
	for m.Next() != exact.Contraction {
		m.Step()
	}
	occurrence := m.State().From / graph.NodeWords
	m.Step()
	s := m.State()
	if got, want := fmt.Sprint(s.Stack, s.Boxes, s.Up), fmt.Sprintf("[c(%d,p(d,d))] [d] false", occurrence); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, size := m.Space(); size != 5 {
		t.Errorf("the token has %d symbols", size)
	}
}

func TestMemoryLimit(t *testing.T) {
	for _, s := range strategy.All() {
		m := load(t, `(\x.x x x) (\x.x x x)`, strategy.Config{Strategy: s, MaxMemory: 1 << 12, MaxNodes: 40, MaxSteps: 1e8})
		if err := m.Run(); err == nil || !strings.HasPrefix(err.Error(), "memory limit") {
			t.Errorf("by %s: %v", s, err)
		}
	}
}
