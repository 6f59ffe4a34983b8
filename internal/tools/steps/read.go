package steps

import (
	"cmp"
	"strconv"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A reader turns a term into a tree, and the definitions around the term into defined names.
// It takes away the Y of a recursive definition, so that this unfolds to its own name.
type reader struct {
	*frontend.Source
	variables []*named.Variable // by binder
	free      []*named.Variable
	groups    map[uint32]*member // by the binder of their tree of pairs
	failure   *named.Variable    // failWith, which is shown as a constant
	budget    *budget.Budget
	nodes     int // of the source, and of the copies made of hidden definitions
	depth     int
	err       error
}

// A member is one of some definitions that need each other, or a pair of such.
type member struct {
	variable *named.Variable
	value    term.Ref
	halves   [2]*member
}

func read(b *budget.Budget, s *frontend.Source) (*named.Term, error) {
	lets, root := s.Term.TopLevel()
	return readInside(b, s, lets, root)
}

// ReadTerm returns a parsed term as a tree, in which the names that it takes from other
// files are defined names. A let in its own text is only a redex, so that a name means
// the same in all the terms that are read in one scope. Two definitions may have one name, and
// are then told apart by their Home.
func ReadTerm(b *budget.Budget, s *frontend.Source) (*named.Term, error) {
	if err := named.Fit(b, "a reduction", len(s.Term.Nodes), 0); err != nil {
		return nil, err
	}
	lets, root := s.Term.TopLevel()
	for i, let := range lets {
		if text := s.TextAround(let.Start); len(text) > 0 && &text[0] == &s.Reading.Unit.Text[0] {
			return readInside(b, s, lets[:i], let.Ref)
		}
	}
	return readInside(b, s, lets, root)
}

// readInside reads the term at root, with the lets around it as defined names.
func readInside(b *budget.Budget, s *frontend.Source, lets []term.Let, root term.Ref) (*named.Term, error) {
	t := s.Term
	r := reader{Source: s, budget: b, nodes: len(t.Nodes), variables: make([]*named.Variable, len(t.Binders)), groups: map[uint32]*member{}}
	r.failure = &named.Variable{Name: ground.Fail.String(), Free: true}
	for _, name := range t.Free {
		r.free = append(r.free, &named.Variable{Name: name, Free: true})
	}
	var defined []*member
	for _, let := range lets {
		lam, value := t.Nodes[t.Nodes[let.Ref].A], t.Nodes[let.Ref].B
		name := t.Names[t.Binders[lam.A]]
		var home fault.Place
		home.File, home.Line, home.Col = s.Position(let.Start)
		if m := r.projection(value); m != nil {
			m.variable.Home = home
			m.variable.Name, r.variables[lam.A], defined = name, m.variable, append(defined, m)
			continue
		}
		m := &member{variable: &named.Variable{Name: name, Home: home}, value: value}
		if body, ok := t.Unfolded(let); ok {
			group := let.Group
			if m.value, r.variables[group.Self] = body, m.variable; group.Size > 1 && t.Nodes[body].Kind == term.Lam {
				r.groups[group.Self] = r.members(body, group.Size)
				r.groups[lam.A] = r.groups[group.Self]
				continue
			}
		}
		if let.UsedAt != 0 && s.Reading.Unit.Defines(name) {
			m.variable.Free = true // for now, to say that it is hidden
		}
		r.variables[lam.A], defined = m.variable, append(defined, m)
	}

	inTest := s.Reading.Unit != nil && s.Reading.Unit.Fragment != nil
	last := map[string]*member{}
	for _, m := range defined {
		last[m.variable.Name] = m
	}
	for _, m := range defined {
		x := m.variable
		// A hidden name would not read back, so its term stands in its place, if it can.
		x.Definition = r.term(m.value)
		if (x.Free || last[x.Name] != m) && !inTest && !x.Definition.Mentions(x) {
			x.Name = ""
		}
		x.Free = false
	}
	main := r.term(root)
	return main, r.err
}

// members reads the tree of pairs that holds n members of a group.
func (r *reader) members(ref term.Ref, n int) *member {
	if n == 1 {
		return &member{variable: new(named.Variable), value: ref}
	}
	nodes := r.Term.Nodes
	body := nodes[nodes[ref].B]
	return &member{halves: [2]*member{r.members(nodes[body.A].B, n/2), r.members(body.B, n-n/2)}}
}

// projection returns the member that a term picks from its group, or nil.
func (r *reader) projection(ref term.Ref) *member {
	const deepest = 32
	nodes := r.Term.Nodes
	var choices []term.Node
	n := nodes[ref]
	for ; n.Kind == term.App && len(r.groups) > 0 && len(choices) < deepest; n = nodes[n.A] {
		choices = append(choices, nodes[n.B])
	}
	m := r.groups[n.A]
	if n.Kind != term.Var {
		return nil
	}
	for i := len(choices) - 1; m != nil && i >= 0; i-- {
		if m.variable != nil {
			return nil // the rest are its arguments
		} else if first := nodes[nodes[choices[i].B].B].A == choices[i].A; first {
			m = m.halves[0]
		} else {
			m = m.halves[1]
		}
	}
	return m
}

func (r *reader) term(ref term.Ref) *named.Term {
	t, n := r.Term, r.Term.Nodes[ref]
	if m := r.projection(ref); m != nil {
		return &named.Term{Var: m.variable}
	}
	switch n.Kind {
	case term.Var:
		if x := r.variables[n.A]; x.Name == "" && x.Definition != nil {
			// Copies of copies can be exponential, so they must fit before they are made.
			if r.err == nil {
				x.Definition.Walk(func(*named.Term) { r.nodes++ })
				r.err = cmp.Or(named.Fit(r.budget, "steps", r.nodes, 0), r.budget.Tick())
			}
			if r.err == nil {
				return x.Definition.Copy(sameName)
			}
		}
		return &named.Term{Var: r.variables[n.A]}
	case term.Free:
		return &named.Term{Var: r.free[n.A]}
	case term.Lam:
		x := &named.Variable{Name: cmp.Or(t.Names[t.Binders[n.A]], "x"+strconv.Itoa(r.depth))}
		r.variables[n.A] = x
		r.depth++
		defer func() { r.depth-- }()
		return &named.Term{Kind: named.Lam, Var: x, Body: r.term(n.B)}
	case term.Prim:
		if o := &t.Origins[n.A]; o.Op.IsEffect() {
			r.err = cmp.Or(r.err, r.Advise(n.Pos, "an effect has no steps to show", fault.View))
		} else if o.Op == ground.Fail {
			return &named.Term{Var: r.failure}
		}
		return &named.Term{Kind: named.Integer, Value: ground.Value{Int: t.Origins[n.A].Value}, Origin: &t.Origins[n.A]}
	}
	if prim, ok := t.Operation(n); ok && t.Origins[prim.A].Op.IsOperator() {
		return &named.Term{Kind: named.Operation, Fun: r.term(t.Nodes[n.A].B), Arg: r.term(n.B), Origin: &t.Origins[prim.A]}
	}
	return &named.Term{Kind: named.App, Fun: r.term(n.A), Arg: r.term(n.B)}
}

func sameName(x *named.Variable) *named.Variable { return &named.Variable{Name: x.Name} }
