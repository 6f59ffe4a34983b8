package passes_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/notation"
	"github.com/dgoim/dgoimc/runtime/passes"
)

const doubling = `(\f x.f (f (f (f x)))) (\x.x x) (\x.x)`

var load, _ = termtest.Loader(exact.New)

// stepped returns a rewriting machine that has made so many transitions, or has stopped.
func stepped(t *testing.T, text string, route exact.Route, steps int) *exact.Machine {
	t.Helper()
	m := load(t, text, exact.Config{Route: route})
	for range steps {
		if _, err := m.Step(); err != nil {
			t.Fatal(err)
		}
	}
	return m
}

// Passes can take over after any transition, even in the middle of a β-step.
func TestAfterEveryStep(t *testing.T) {
	for text, want := range map[string]string{
		doubling:                               `\x.x`,
		`(\x.x x (c x)) (\y.\z.z) (\a.a) d`:    `c`,
		`(\n.(\x.x) n) ((\y.y) 7)`:             `7`,
		`(\k.k (k (\a.a)) b) (\u.\v.u) (\w.w)`: `\a.a`,
	} {
		for _, route := range []exact.Route{exact.ByNeed, exact.LeftToRight, exact.RightToLeft} {
			for steps := range 250 {
				m, err := passes.After(stepped(t, text, route, steps), exact.Config{MaxSteps: 1e5, MaxMemory: 1 << 20})
				if err == nil {
					err = m.Run()
				}
				if err != nil {
					t.Fatalf("%s by route %d after %d steps: %v", text, route, steps, err)
				}
				var got strings.Builder
				g, err := m.WeakHead()
				if err == nil {
					err = notation.Write(&got, g, graph.Result)
				}
				// The answer comes after a let of the substitutions that it uses.
				parts := strings.Split(got.String(), "\nin ")
				if err != nil || !strings.HasPrefix(parts[len(parts)-1], want) {
					t.Fatalf("%s by route %d after %d steps: got %q (%v), want the head %s", text, route, steps, got.String(), err, want)
				}
			}
		}
	}
}

var errStopped = errors.New("stopped by the host")

type stoppingHost struct{ gear.Host }

func (stoppingHost) Poll() error { return errStopped }

func TestAfterObeysTheLimits(t *testing.T) {
	for _, c := range []struct {
		config exact.Config
		want   error
	}{
		{exact.Config{MaxSteps: 50}, &gear.LimitError{Reason: "step limit of 50"}},
		{exact.Config{MaxMemory: 100}, gear.ErrMemory},
		{exact.Config{Host: stoppingHost{}}, errStopped},
	} {
		// Step 50 is in the middle of a β-step.
		if _, err := passes.After(stepped(t, doubling, exact.ByNeed, 50), c.config); !errors.Is(err, c.want) {
			t.Errorf("with %+v: got %v, want %v", c.config, err, c.want)
		}
	}
}
