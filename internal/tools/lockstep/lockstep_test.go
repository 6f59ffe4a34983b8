package lockstep

import (
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestVectors(t *testing.T) {
	beyondB := 0
	for _, v := range termtest.Vectors() {
		r, err := Check(budget.None(), termtest.Parse(t, v.Term), Options{})
		if err != nil {
			t.Fatalf("%s: %v", v.Term, err)
		}
		if c := r.Counts; !r.Ended || int64(c.B()) != v.B || int64(c.S()) != v.S || int64(c.O()) != v.O {
			t.Errorf("%s: %+v", v.Term, r)
		}
		if !r.Bounds()[0].Holds() {
			beyondB++
		}
	}
	if t.Logf("%d vectors break s ≤ b", beyondB); beyondB == 0 {
		t.Error("the paper's false bound was never seen to fail")
	}
}

func TestRandomTerms(t *testing.T) {
	termtest.Check(t, 200, func(t *rapid.T) {
		text := termtest.Source().Draw(t, "term")
		r, err := Check(budget.None(), termtest.Parse(t, text), Options{MaxSteps: 1000})
		if err != nil && (!errors.As(err, new(*gear.LimitError)) || r.Ended || r.Counts.Steps() > 1000) {
			t.Fatalf("%s: %v", text, err)
		}
	})
}

func TestBrokenRulesAreCaught(t *testing.T) {
	const text = `(\u.(\k.(\x.x x k) (\y.(\w.y) u)) (\a.a)) (\b.\c.b)`
	top := func(m *exact.Machine, depth int) graph.Addr { return m.History[len(m.History)-1-depth] }
	// Each damage is given the state before its rule, and returns what to do after it.
	for _, c := range []struct {
		name, want string
		rule       exact.Transition
		damage     func(m *exact.Machine) func()
	}{
		{"R6 leaves its premise on the C", "not well-boxed", exact.R6, func(m *exact.Machine) func() {
			count := top(m, 2)
			return func() { m.Graph.Words[count]++ }
		}},
		{"a shared value is moved", "SPos should be R6 R5, but the DGoIM made R7", exact.Bang, func(m *exact.Machine) func() {
			if len(m.History) < 2 || m.Graph.Kind(top(m, 1)) != graph.Contraction {
				return func() {}
			}
			count := &m.Graph.Words[top(m, 1)]
			premises := *count
			*count = 1
			return func() { *count = premises }
		}},
		{"R3 binds the wrong argument", "not the translation", exact.R3, func(m *exact.Machine) func() {
			own := graph.Node(top(m, 2)) + graph.Out
			return func() {
				if len(m.History) > 4 { // another argument waits
					other := graph.Node(m.History[1]) + graph.Left
					a, b := m.Graph.Words[own], m.Graph.Words[other]
					m.Graph.Link(own, b)
					m.Graph.Link(other, a)
				}
			}
		}},
		{"R5 forgets the !", "not the path from the root", exact.R5, func(m *exact.Machine) func() {
			return func() { m.History = m.History[:len(m.History)-1] }
		}},
		{"⊗ pushes l", "another multiplicative stack", exact.Tensor, func(m *exact.Machine) func() {
			return func() { m.Stack[len(m.Stack)-1] = graph.Left }
		}},
		{"! does not enter the box", "token is not at the hole", exact.Bang, func(m *exact.Machine) func() {
			token := m.Token
			return func() { m.Token = token }
		}},
		{"D is passed with the Cut after it", "O1 should be Ax ⊗ D Cut, but the DGoIM made Ax ⊗ D !", exact.Dereliction, func(m *exact.Machine) func() {
			return func() { m.Step() }
		}},
	} {
		checker, err := newChecker(budget.None(), termtest.Parse(t, text), Options{MaxSteps: 1000})
		if err != nil {
			t.Fatal(err)
		}
		checker.step = func(m *exact.Machine) (exact.Transition, error) {
			if m.Next() == c.rule {
				defer c.damage(m)()
			}
			return m.Step()
		}
		if _, err := checker.run(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
	if _, err := Check(budget.None(), termtest.Parse(t, text), Options{}); err != nil {
		t.Errorf("with no damage: %v", err)
	}
}
