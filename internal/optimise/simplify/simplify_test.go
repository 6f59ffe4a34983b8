package simplify_test

import (
	"bufio"
	"testing"

	"github.com/dgoim/dgoimc/internal/optimise/simplify"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestRewrites(t *testing.T) {
	termtest.Rewrites(t, "testdata/rewrites.txtar", func(w *bufio.Writer, g *graph.Graph) error {
		return termtest.PrintTree(w, simplify.Tree(termtest.Tree(g, exact.ByNeed), false), g)
	})
}
