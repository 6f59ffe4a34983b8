package termtest

import (
	"bufio"
	"errors"
	"strings"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// Loader takes the New of package exact or of package strategy. It returns the ways
// to start such a machine on a text, and to run it to the end.
func Loader[C any, M interface{ Run() error }](start func(*graph.Graph, C) (M, error)) (load, run func(rapid.TB, string, C) M) {
	load = func(t rapid.TB, text string, c C) M {
		t.Helper()
		m, err := start(Graph(t, text), c)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	return load, func(t rapid.TB, text string, c C) M {
		t.Helper()
		m := load(t, text, c)
		if err := m.Run(); err != nil {
			t.Fatalf("%s with %+v: %v", text, c, err)
		}
		return m
	}
}

// Show returns what one of a Printer's methods prints, with no final newline.
func Show(g gear.Gear, constants []string, method func(*readback.Printer) error) (string, error) {
	var text strings.Builder
	out := bufio.NewWriter(&text)
	err := errors.Join(method(readback.New(g, out, constants, 0)), out.Flush())
	return strings.TrimSuffix(text.String(), "\n"), err
}

// A Tracer keeps the transitions of a run, and prints them as a Trace has them.
type Tracer []string

// Add is the Trace of a machine's Config.
func (t *Tracer) Add(step exact.Transition) { *t = append(*t, step.String()) }

func (t Tracer) String() string { return strings.Join(t, " ") }
