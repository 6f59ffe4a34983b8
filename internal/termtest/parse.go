package termtest

import (
	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Parse reads text as the file test.lam, with its unbound names as constants.
func Parse(t rapid.TB, text string) *frontend.Source {
	t.Helper()
	source, err := frontend.Parse("test.lam", []byte(text), frontend.Options{AllowFree: true})
	if err != nil {
		t.Fatal(err)
	}
	return source
}

// Term is the term that Parse reads.
func Term(t rapid.TB, text string) *term.Term {
	t.Helper()
	return Parse(t, text).Term
}

// Graph is its initial graph.
func Graph(t rapid.TB, text string) *graph.Graph {
	t.Helper()
	return frontend.Translate(Term(t, text))
}
