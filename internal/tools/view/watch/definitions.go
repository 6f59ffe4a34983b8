package watch

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// withoutUnused leaves out the definitions at the top that nothing needs, and returns their
// names. By value it keeps those that would be evaluated.
func withoutUnused(source *frontend.Source, byValue bool) (_ *term.Term, leftOut []string) {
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
	names := distinctNames(source, lets)
	for i, let := range slices.Backward(lets) {
		if n := t.Nodes[let.Ref]; used[t.Nodes[n.A].A] || byValue && t.Nodes[n.B].Kind != term.Lam {
			mark(n.B)
			t.Nodes[n.A].B, t.Root = t.Root, let.Ref
		} else {
			leftOut = append(leftOut, names[i])
		}
	}
	slices.Reverse(leftOut)
	return &t, leftOut
}

// A Definition is one of a program's top level, which frames show by its name.
type Definition struct {
	Name   string // with primes added, if a later definition or a constant has the same
	Text   string // its term, which may use the names of earlier ones
	Markup string // the SVG elements of its graph
	Bounds picture.Rect
}

// distinctNames returns a name for each definition. The last of each name keeps it.
func distinctNames(source *frontend.Source, lets []term.Let) []string {
	t, names := source.Term, make([]string, len(lets))
	taken, written := map[string]bool{}, map[string]bool{}
	for _, name := range t.Free {
		taken[name] = true
	}
	for _, name := range t.Names {
		written[name] = true
	}
	for i, let := range slices.Backward(lets) {
		own := t.Names[t.Binders[t.Nodes[t.Nodes[let.Ref].A].A]]
		name := own
		// The program's definition hides the prelude's, even if it is never used.
		if let.UsedAt != 0 && source.Reading.Unit.Defines(own) {
			name += "'"
		}
		for taken[name] || name != own && written[name] {
			name += "'"
		}
		names[i], taken[name] = name, true
	}
	return names
}

// label names the definitions at the top of an initial graph, which may lack the unused ones.
func (r *Run) label(source *frontend.Source, g *graph.Graph) error {
	t, byBinder := source.Term, map[graph.Addr]int{}
	lets, _ := t.TopLevel()
	for i, let := range lets {
		byBinder[g.Binders[t.Nodes[t.Nodes[let.Ref].A].A]] = i
	}
	names := distinctNames(source, lets)
	labels, scopes := map[uint32]picture.Label{}, map[uint32]picture.Label{}
	site := func(s graph.Shape) uint32 { return graph.SiteOf(g.Words[s.Node]) }
	for let := g.Above(graph.Result); let.Form == graph.Application; {
		scope, value := g.Above(let.Fun), g.Above(let.Arg)
		i, ok := byBinder[scope.Binder]
		if scope.Form != graph.Abstraction || !ok {
			break
		}
		name := names[i]
		inside, text, err := picture.Alone(g, let.Arg, scopes, name, r.options.MaxDrawn)
		if err = cmp.Or(err, r.budget.Poll()); err != nil {
			return err
		}
		r.Definitions = append(r.Definitions, Definition{name, text.Lines[0], string(inside.Markup(picture.Marks{})), inside.Bounds})

		binding := picture.Label{Name: name, Scope: true, Recursive: lets[i].Group != nil}
		scopes[site(scope)], labels[site(scope)], labels[site(let)] = binding, binding, binding
		// All that an operation leaves has the operation's site, whether it is the result or a part of it.
		if value.Form != graph.Operation {
			labels[site(value)] = picture.Label{Name: name}
		}
		if _, ok := t.Unfolded(lets[i]); ok {
			labels[site(g.Above(g.Above(value.Arg).Body))] = picture.Label{Name: name, Body: true}
		}
		let = g.Above(scope.Body)
	}
	r.roots.Labels = labels
	return nil
}

// binding returns the name of the definition that the next transition helps to bind, or "".
// That is so while the last application that the token has entered is the definition's redex.
func (r *Run) binding(s strategy.State, t exact.Transition) string {
	ax := s.Token
	for i := len(s.History) - 1; t != exact.Ax && i >= 0; i-- {
		if ax = s.History[i]; r.graph.Kind(ax) == graph.Ax {
			break
		}
	}
	if label := r.roots.Labels[graph.SiteOf(r.graph.Words[graph.Node(ax)])]; label.Scope && r.graph.Kind(ax) == graph.Ax {
		return picture.Printable(label.Name)
	}
	return ""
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
