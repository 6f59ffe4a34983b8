package exact_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

const (
	omega = `(\x.x x) (\x.x x)`
	// steadyLoop runs for ever in constant space.
	steadyLoop = `let twice = \f\x.f (f x); loop = \x.twice twice (\y.y) loop (\y.y) in loop c`
)

var collectors = []exact.Collector{exact.WhenFull, exact.Never, exact.Constantly}

var load, run = termtest.Loader(exact.New)

func trace(t rapid.TB, text string, c exact.Config) string {
	t.Helper()
	var steps termtest.Tracer
	c.Trace = steps.Add
	run(t, text, c)
	return steps.String()
}

// show returns what one of a Printer's methods prints, with no final newline.
func show(t rapid.TB, m *exact.Machine, g gear.Gear, method func(*readback.Printer) error) string {
	t.Helper()
	text, err := termtest.Show(g, m.Graph.Constants, method)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// checkNormalForm also checks that no collector changes a count.
func checkNormalForm(t rapid.TB, text, want string, collectors ...exact.Collector) {
	t.Helper()
	var first exact.Stats
	for i, collector := range collectors {
		m := load(t, text, exact.Config{Collector: collector, MaxSteps: 1e8})
		if got := show(t, m, m.Gear(), (*readback.Printer).NormalForm); got != want {
			t.Fatalf("%s, collector %d\n got %s\nwant %s", text, collector, got, want)
		}
		if i == 0 {
			first = *m.Stats()
		} else if *m.Stats() != first {
			t.Fatalf("%s: collector %d changed the counts from %v to %v", text, collector, first, m.Stats())
		}
	}
}

func TestTraces(t *testing.T) {
	for _, want := range termtest.Traces() {
		for _, collector := range collectors {
			if got := trace(t, want.Term, exact.Config{Collector: collector}); got != want.RewritesFirst {
				t.Errorf("%s\n got %s\nwant %s", want.Term, got, want.RewritesFirst)
			}
		}
	}
}

func TestVectors(t *testing.T) {
	for _, v := range termtest.Vectors() {
		for _, collector := range collectors {
			s := run(t, v.Term, exact.Config{Collector: collector}).Stats()
			got := []uint64{s.B(), s.S(), s.O(), s.Passes(), s.Count(exact.R6), s.Count(exact.R7)}
			want := []int64{v.B, v.S, v.O, v.Passes, v.R6, v.R7}
			if !slices.EqualFunc(got, want, func(a uint64, b int64) bool { return int64(a) == b }) {
				t.Errorf("%s: b, s, o, passes, R6, R7 = %v, want %v", v.Term, got, want)
			}
		}
		if v.NormalForm != "" {
			checkNormalForm(t, v.Term, v.NormalForm, collectors...)
		}
	}
}

func TestNormalForms(t *testing.T) {
	for _, c := range termtest.NormalForms(t) {
		t.Run(c.Name, func(t *testing.T) {
			want, _ := termtest.Normalise(termtest.Term(t, c.NormalForm), 1e8)
			checkNormalForm(t, c.Term, want, exact.WhenFull, exact.Never)
		})
	}
}

func TestAgreesWithNaiveNormaliser(t *testing.T) {
	termtest.Check(t, termtest.Cases(2000), func(t *rapid.T) {
		text := termtest.Source().Draw(t, "term") + rapid.SampledFrom([]string{"", " p q"}).Draw(t, "constants")
		want, ok := termtest.Normalise(termtest.Term(t, text), 1e5)
		if !ok {
			t.Skip("no normal form")
		}
		checkNormalForm(t, text, want, collectors...)
	})
}

func TestStuck(t *testing.T) {
	const want = "Ax ⊗ D Cut ! R4 ⅋ R3 R1 Ax ⊗ D Cut Ax C Cut Ax ⊗ D Cut ! Stuck R6 R5 Stuck"
	if got := trace(t, `(\x.x x) (f a)`, exact.Config{}); got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
}

// No translated term reaches R2, so this graph is made by hand: a ⊗ is cut
// against a ⅋. The ⊗'s left premise leads to the result, and the rest to Atoms.
func TestR2(t *testing.T) {
	g := &graph.Graph{Sites: make([]graph.Site, 1)}
	g.Add(graph.Root, 0)
	ax, tensor, cut, par := g.Add(graph.Ax, 0), g.Add(graph.Tensor, 0), g.Add(graph.Cut, 0), g.Add(graph.Par, 0)
	g.Link(graph.Result, ax+graph.Out)
	g.Link(ax+graph.Other, tensor+graph.Left)
	g.Link(tensor+graph.Out, cut+graph.Other)
	g.Link(cut+graph.Out, par+graph.Out)
	var b graph.Builder
	for number, port := range []graph.Addr{par + graph.Left, par + graph.Right, tensor + graph.Right} {
		b.Start(g, port)
		b.Atom(uint32(number), 0)
	}
	var steps []exact.Transition
	m, err := exact.New(g, exact.Config{Trace: func(step exact.Transition) { steps = append(steps, step) }})
	if err != nil || m.Run() != nil {
		t.Fatal("the run failed")
	}
	want := []exact.Transition{exact.Ax, exact.Tensor, exact.Cut, exact.Par, exact.R2, exact.R1, exact.Bang}
	if answer := m.Graph.Above(m.Result()); !slices.Equal(steps, want) || answer.Form != graph.Constant || answer.Number != 0 {
		t.Errorf("%v gave %+v, want %v to give Atom 0", steps, answer, want)
	}
}

func TestStepKeepsTheHistoryAPathFromTheRoot(t *testing.T) {
	for _, want := range termtest.Traces() {
		m := load(t, want.Term, exact.Config{Collector: exact.Constantly})
		for _, name := range append(strings.Fields(want.RewritesFirst), "Stop") {
			next := m.Next()
			if step, err := m.Step(); err != nil || step != next || step.String() != name {
				t.Fatalf("%s: announced %v and made %v (%v), want %s", want.Term, next, step, err, name)
			}
			from := m.Result()
			for _, port := range append(slices.Clone(m.History), m.Token) {
				if ports := m.Graph.Words[graph.Node(from)+1:][:3]; !slices.Contains(ports, port) {
					t.Fatalf("%s: after %s no edge leads from %d to %d", want.Term, name, from, port)
				}
				from = port
			}
		}
	}
}

func TestPeaks(t *testing.T) {
	// 20 nodes; the first β-step removes 5, and then R6 adds a Cut and a box of 7.
	// The history is longest just before that, at Ax ⊗ D Cut Ax C Cut !.
	s := run(t, `(\x.x x) (\y.\z.y)`, exact.Config{}).Stats()
	if s.PeakNodes != 23 || s.PeakHistory != 8 {
		t.Errorf("peaks of %d nodes and %d entries", s.PeakNodes, s.PeakHistory)
	}
}

func TestTransitionsAllocateNothing(t *testing.T) {
	m := load(t, steadyLoop, exact.Config{})
	steps := func() {
		for range 200_000 {
			if step, err := m.Step(); err != nil || step == exact.Stop {
				t.Fatal(step, err)
			}
		}
	}
	if allocations := testing.AllocsPerRun(1, steps); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		name, text string
		config     exact.Config
		want       string
	}{
		{"one step short", `(\x.x) (\z.z)`, exact.Config{MaxSteps: 14}, "step limit of 14"},
		{"just enough steps", `(\x.x) (\z.z)`, exact.Config{MaxSteps: 15}, ""},
		{"a growing history", `(\x.x x x) (\x.x x x)`, exact.Config{MaxMemory: 4 << 20}, "memory limit"},
		{"garbage is collected", `let loop = \x.loop (\y.y) in loop c`, exact.Config{MaxMemory: 1 << 16, MaxSteps: 1e6}, "step limit"},
		{"or else kept", `let loop = \x.loop (\y.y) in loop c`, exact.Config{MaxMemory: 1 << 16, MaxSteps: 1e6, Collector: exact.Never}, "memory limit"},
	} {
		m := load(t, c.text, c.config)
		var got string
		if limit := new(gear.LimitError); errors.As(m.Run(), &limit) {
			got = limit.Reason
		}
		if !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
		if steps := m.Stats().Steps(); strings.HasPrefix(c.want, "step") && steps != c.config.MaxSteps {
			t.Errorf("%s: made %d steps", c.name, steps)
		}
	}
	_, err := exact.New(termtest.Graph(t, omega), exact.Config{MaxMemory: 100})
	if !errors.As(err, new(*gear.LimitError)) {
		t.Errorf("a graph larger than the limit gave %v", err)
	}
}

func TestFullCountStaysShared(t *testing.T) {
	m := load(t, `(\x.(\f.f f) (\y.x)) (\z.z)`, exact.Config{})
	const full = 1<<32 - 1
	x := m.Graph.Above(m.Graph.Above(m.Result()).Fun).Binder
	m.Graph.Words[x+graph.Count] = full
	if err := m.Run(); err != nil || m.Graph.Words[x+graph.Count] != full {
		t.Errorf("the count became %d (%v)", m.Graph.Words[x+graph.Count], err)
	}
}

// Copying the rest of a literal at each level would be quadratic.
func TestReadingALiteralCopiesNothing(t *testing.T) {
	const depth = 200
	m := load(t, strings.Repeat(`\z.z (\a.a) (`, depth)+`\a.a`+strings.Repeat(")", depth), exact.Config{})
	show(t, m, m.Gear(), (*readback.Printer).NormalForm)
	if copies := m.Stats().Count(exact.R6); copies != 0 {
		t.Errorf("%d boxes were copied", copies)
	}
}

type input struct{ *strings.Reader }

func (input) Poll() error { return nil }

func (input) Perform(gear.Gear, ground.Origin) (ground.Value, error) {
	return ground.Value{}, errors.ErrUnsupported
}

func TestInputIsReadOnceAndShared(t *testing.T) {
	const twice = `let append = \a\b.a (\h\t\_\z.z h (append t b)) b in \s.append s s`
	for _, collector := range collectors {
		m := load(t, twice, exact.Config{Host: input{strings.NewReader("λ\x00\xff")}, Collector: collector})
		g := m.Gear()
		if err := g.Feed(true); err != nil {
			t.Fatal(err)
		}
		if got := show(t, m, g, (*readback.Printer).Bytes); got != "λ\x00\xffλ\x00\xff" || m.Stats().Count(exact.Input) != 5 {
			t.Errorf("collector %d: %q after %d reads", collector, got, m.Stats().Count(exact.Input))
		}
	}
}

func BenchmarkTransitions(b *testing.B) {
	for name, text := range map[string]string{
		"small graph":   steadyLoop,
		"growing graph": `(\x.x x x) (\x.x x x)`,
	} {
		b.Run(name, func(b *testing.B) {
			const steps = 1 << 24
			for b.Loop() {
				if m := load(b, text, exact.Config{MaxSteps: steps}); m.Run() == nil || m.Stats().Steps() != steps {
					b.Fatal("the run ended early")
				}
			}
			b.ReportMetric(steps*float64(b.N)/b.Elapsed().Seconds(), "transitions/s")
		})
	}
}
