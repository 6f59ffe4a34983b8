package wellboxed_test

import (
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/wellboxed"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestFindsFaults(t *testing.T) {
	// The parts of \f.f (\x.x) (\y.y).
	type parts struct{ outer, app, x, y, useOfY graph.Shape }
	for _, test := range []struct {
		name, want string
		damage     func(g *graph.Graph, p parts)
	}{
		{"half a node", "whole nodes", func(g *graph.Graph, p parts) { g.Words = g.Words[:len(g.Words)-1] }},
		{"unknown kind", "unknown kind", func(g *graph.Graph, p parts) { g.Words[p.app.Node] = graph.Header(15, 0) }},
		{"unknown site", "site", func(g *graph.Graph, p parts) { g.Words[p.app.Node] = graph.Header(graph.Ax, 99) }},
		{"overlapping boxes", "not nested", func(g *graph.Graph, p parts) { g.Words[p.x.Node+graph.Size] += 2 * graph.NodeWords }},
		{"short box", "no door", func(g *graph.Graph, p parts) { g.Words[p.y.Node+graph.Size] -= graph.NodeWords }},
		{"miscounted C", "counts 2 premises but has 1", func(g *graph.Graph, p parts) { g.Words[p.x.Binder+graph.Count]++ }},
		{"edge out of the arena", "does not join", func(g *graph.Graph, p parts) { g.Words[graph.Result] = 1 << 20 }},
		{"two premises", "does not join", func(g *graph.Graph, p parts) { g.Link(graph.Result, p.app.Arg) }},
		{"one-way edge", "does not lead back", func(g *graph.Graph, p parts) { g.Words[graph.Result] = p.x.Node + graph.Out }},
		{"variable out of scope", "no door", func(g *graph.Graph, p parts) {
			g.Words[p.y.Binder+graph.Count]--
			g.Share(p.useOfY.Node+graph.Other, p.x.Binder)
		}},
		{"bodies exchanged", "no door", func(g *graph.Graph, p parts) {
			x, y := g.Words[p.x.Body], g.Words[p.y.Body]
			g.Link(p.x.Body, y)
			g.Link(p.y.Body, x)
		}},
	} {
		t.Run(test.name, func(t *testing.T) {
			source, err := frontend.Parse("test.lam", []byte(`\f.f (\x.x) (\y.y)`), frontend.Options{})
			if err != nil {
				t.Fatal(err)
			}
			g := frontend.Translate(source.Term)
			if err := wellboxed.Check(g); err != nil {
				t.Fatalf("before the damage: %v", err)
			}
			var p parts
			p.outer = g.Above(graph.Result)
			p.app = g.Above(p.outer.Body)
			p.x, p.y = g.Above(g.Above(p.app.Fun).Arg), g.Above(p.app.Arg)
			p.useOfY = g.Above(p.y.Body)
			test.damage(g, p)
			if err := wellboxed.Check(g); err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want an error with %q", err, test.want)
			}
		})
	}
}
