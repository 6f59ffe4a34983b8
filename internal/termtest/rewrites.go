package termtest

import (
	"bufio"
	"os"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// Rewrites runs the cases in a txtar file. Each is named for what it shows, and holds a source,
// a line "⇒", and what rewrite must print for the source's graph. With DGOIMC_TEST_UPDATE=1, it
// writes those results into the file.
func Rewrites(t *testing.T, file string, rewrite func(w *bufio.Writer, g *graph.Graph) error) {
	const arrow = "⇒\n"
	archive, err := txtar.ParseFile(file)
	if err != nil || len(archive.Files) == 0 {
		t.Fatalf("%s has no cases: %v", file, err)
	}
	update := os.Getenv("DGOIMC_TEST_UPDATE") != ""
	for i, c := range archive.Files {
		source, want, _ := strings.Cut(string(c.Data), arrow)
		var got strings.Builder
		w := bufio.NewWriter(&got)
		if err := rewrite(w, Graph(t, source)); err != nil {
			t.Errorf("%s: %v", c.Name, err)
		}
		w.Flush()
		if got.String() != want && !update {
			t.Errorf("%s:\n%s%s%swant\n%s", c.Name, source, arrow, &got, want)
		}
		archive.Files[i].Data = []byte(source + arrow + got.String())
	}
	if update {
		if err := os.WriteFile(file, txtar.Format(archive), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// Tree reads a graph as the optimiser does.
func Tree(g *graph.Graph, route exact.Route) *ir.Tree {
	return ir.Read(&deep.Stack{Budget: budget.None()}, g, true, route, func(int) {})
}

// PrintTree verifies a tree, and prints it.
func PrintTree(w *bufio.Writer, t *ir.Tree, g *graph.Graph) error {
	if err := t.Verify(); err != nil {
		return err
	}
	return ir.Print(w, t, g)
}
