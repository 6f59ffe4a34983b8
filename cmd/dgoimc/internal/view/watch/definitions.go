package watch

import (
	"slices"

	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/view/picture"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// withoutUnused leaves out the definitions at the top that nothing needs. By value it keeps
// those that would be evaluated.
func withoutUnused(source *frontend.Source, byValue bool) *term.Term {
	t := *source.Term
	t.Nodes = slices.Clone(t.Nodes)
	lets, body := t.TopLevel()
	t.Root = body
	used := make([]bool, len(t.Binders))
	mark := func(ref term.Ref) {
		for todo := []term.Ref{ref}; len(todo) > 0; {
			n := t.Nodes[todo[len(todo)-1]]
			switch todo = todo[:len(todo)-1]; n.Kind {
			case term.Var:
				used[n.A] = true
			case term.Lam:
				todo = append(todo, n.B)
			case term.App:
				todo = append(todo, n.A, n.B)
			}
		}
	}
	mark(t.Root)
	for _, let := range slices.Backward(lets) {
		if n := t.Nodes[let.Ref]; used[t.Nodes[n.A].A] || byValue && t.Nodes[n.B].Kind != term.Lam {
			mark(n.B)
			t.Nodes[n.A].B, t.Root = t.Root, let.Ref
		}
	}
	return &t
}

// label names the definitions at the top of an initial graph, which may lack the unused ones.
func (r *Run) label(source *frontend.Source, g *graph.Graph) {
	t, byBinder := source.Term, map[graph.Addr]term.Let{}
	lets, _ := t.TopLevel()
	for _, let := range lets {
		byBinder[g.Binders[t.Nodes[t.Nodes[let.Ref].A].A]] = let
	}
	r.roots.Labels, r.Definitions = map[uint32]picture.Label{}, map[string]string{}
	site := func(s graph.Shape) uint32 { return graph.SiteOf(g.Words[s.Node]) }
	for let := g.Above(graph.Result); let.Form == graph.Application; {
		scope, value := g.Above(let.Fun), g.Above(let.Arg)
		known, ok := byBinder[scope.Binder]
		if scope.Form != graph.Abstraction || !ok {
			break
		}
		name := g.Names[g.Site(scope.Node).Name]
		r.roots.Labels[site(scope)], r.roots.Labels[site(value)] = picture.Label{Name: name, Scope: true}, picture.Label{Name: name}
		// Inside its Y, a recursive definition is a function of itself.
		if _, ok := t.Unfolded(known); ok {
			r.roots.Labels[site(g.Above(g.Above(value.Arg).Body))] = picture.Label{Name: name}
		}
		if inside, err := picture.Alone(g, let.Arg, r.options.MaxDrawn); err == nil {
			r.Definitions[name] = string(inside.SVG(picture.Marks{}, name))
		}
		let = g.Above(scope.Body)
	}
}

// entered returns the folded terms that the token is in.
func (r *Run) entered() map[graph.Addr]bool {
	nodes := map[graph.Addr]bool{}
	s := r.machine.State()
	if r.roots.Labels != nil && r.graph.Kind(s.Token) == graph.Contraction {
		nodes[graph.Node(s.Token)] = true
	}
	for _, port := range s.History {
		if _, ok := r.roots.Labels[graph.SiteOf(r.graph.Words[graph.Node(port)])]; ok {
			nodes[graph.Node(port)] = true
		}
	}
	return nodes
}
