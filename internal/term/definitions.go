package term

import "github.com/dgoim/dgoimc/runtime/graph"

// A Let is an application (\name.scope) value that stands for a definition. The Let that binds
// a whole group of mutual recursion has the group's first member for its Definition.
type Let struct {
	Ref Ref
	*graph.Definition
}

// TopLevel returns the definitions around the whole term, the outermost first, and the term inside them.
func (t *Term) TopLevel() (lets []Let, body Ref) {
	byBinder := map[uint32]*graph.Definition{}
	for i := range t.Definitions {
		d := &t.Definitions[i]
		if byBinder[d.Binder] = d; d.Group != nil && byBinder[d.Group.Binder] == nil {
			byBinder[d.Group.Binder] = d
		}
	}
	for body = t.Root; t.Nodes[body].Kind == App; {
		// A let that full laziness has moved here has lost its name.
		lam := t.Nodes[t.Nodes[body].A]
		if lam.Kind != Lam || byBinder[lam.A] == nil || t.Names[t.Binders[lam.A]] == "" {
			break
		}
		lets, body = append(lets, Let{body, byBinder[lam.A]}), lam.B
	}
	return lets, body
}

// Unfolded returns e, if the value of a Let is its group's Y (\self.e). It is not if the Let only
// names a member of the group, or if full laziness has put something between Y and the λ.
func (t *Term) Unfolded(let Let) (e Ref, ok bool) {
	value := t.Nodes[t.Nodes[let.Ref].B]
	if let.Group == nil || value.Kind != App {
		return 0, false
	}
	step := t.Nodes[value.B]
	return step.B, step.Kind == Lam && step.A == let.Group.Self
}
