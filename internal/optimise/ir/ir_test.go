package ir_test

import (
	"bufio"
	"testing"

	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestRead(t *testing.T) {
	for file, route := range map[string]exact.Route{"read": exact.ByNeed, "value": exact.LeftToRight} {
		termtest.Rewrites(t, "testdata/"+file+".txtar", func(w *bufio.Writer, g *graph.Graph) error {
			return termtest.PrintTree(w, termtest.Tree(g, route), g)
		})
	}
}

func TestVerifyFindsABrokenTree(t *testing.T) {
	for name, breakRoot := range map[string]func(t *ir.Tree, root *ir.Node){
		"a variable out of scope": func(t *ir.Tree, root *ir.Node) { root.Var = t.NewVar(0) },
		"a variable bound twice":  func(t *ir.Tree, root *ir.Node) { t.Nodes[root.Body].Var = root.Var },
		"a missing part":          func(t *ir.Tree, root *ir.Node) { root.Kind = ir.Let },
	} {
		tree := termtest.Tree(termtest.Graph(t, `\x y.x`), exact.ByNeed)
		breakRoot(tree, &tree.Nodes[tree.Root])
		if tree.Verify() == nil {
			t.Errorf("%s passes", name)
		}
	}
}
