package prepare_test

import (
	"bufio"
	"testing"

	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestPasses(t *testing.T) {
	for file, pass := range map[string]func(*prepare.Program){
		"split":  (*prepare.Program).SplitPairs,
		"early":  (*prepare.Program).FindEarly,
		"expand": (*prepare.Program).ExpandPartials,
	} {
		termtest.Rewrites(t, "testdata/"+file+".txtar", func(w *bufio.Writer, g *graph.Graph) error {
			p := prepare.Program{
				Tree:   termtest.Tree(g, exact.ByNeed),
				Bounds: shape.Bounds{Params: 16, Args: 16, Ahead: 12, Cheap: 24},
				Effort: prepare.Effort{Demand: 200, Arms: 8, StrictRounds: 24},
			}
			pass(&p)
			return termtest.PrintTree(w, p.Tree, g)
		})
	}
}
