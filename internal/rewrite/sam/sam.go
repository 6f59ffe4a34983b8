// Package sam is the call-by-need storeless abstract machine (SAM), against which Muroya
// and Ghica prove the DGoIM correct. It rewrites terms exactly as the paper's rules say,
// however slow that is, and does not use graphs, so package lockstep can hold the two
// machines against each other.
package sam

import (
	"slices"
	"strconv"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
	"github.com/dgoim/dgoimc/internal/term"
)

// The machine's terms are pure, but for the constants that read a normal form back. Each
// variable has a name that no other has.
type (
	Term     = named.Term
	Variable = named.Variable
)

// A Context is a term with a hole, as its layers from the outside in.
type Context []Layer

// A Layer is one of the three ways to build a context around another, E.
type Layer struct {
	Kind  LayerKind
	Var   *Variable // x
	Term  *Term     // t
	Inner Context   // E′
}

// LayerKind says which fields of a Layer count.
type LayerKind uint8

const (
	Argument     LayerKind = iota // E t
	Substitution                  // E[x←t]
	Demand                        // E′⟨x⟩[x←E]
)

// A Rule is a transition of the machine.
type Rule string

const (
	None  Rule = ""      // the configuration is an answer
	O1    Rule = "O1"    // enter an application
	O2    Rule = "O2"    // look a variable up
	O3    Rule = "O3"    // reach a value
	B     Rule = "B"     // β
	SPos  Rule = "SPos"  // copy a value
	SOne  Rule = "SOne"  // move a value
	Stuck Rule = "Stuck" // apply a constant
)

// A Machine is a configuration: a term in the hole of a context.
type Machine struct {
	Focus   *Term
	Context Context
	Value   bool // it is a context configuration: the focus is known to be a value

	size  int
	uses  map[string]int // how often each name has been asked for
	stems map[*Variable]string
}

// New returns the initial configuration of a closed term with no integer and no operation.
func New(t *term.Term) *Machine {
	m := &Machine{uses: map[string]int{}, stems: map[*Variable]string{}}
	m.Focus = m.read(t, t.Root, make([]*Variable, len(t.Binders)))
	return m
}

// Size returns the number of variables, λs and applications in the initial term.
func (m *Machine) Size() int { return m.size }

func (m *Machine) read(t *term.Term, ref term.Ref, variables []*Variable) *Term {
	m.size++
	n := t.Nodes[ref]
	switch n.Kind {
	case term.Var:
		return &Term{Kind: named.Var, Var: variables[n.A]}
	case term.Lam:
		x := m.Fresh(t.Names[t.Binders[n.A]])
		variables[n.A] = x
		return &Term{Kind: named.Lam, Var: x, Body: m.read(t, n.B, variables)}
	}
	return &Term{Kind: named.App, Fun: m.read(t, n.A, variables), Arg: m.read(t, n.B, variables)}
}

// Fresh returns a new variable.
func (m *Machine) Fresh(stem string) *Variable {
	if stem == "" {
		stem = "x"
	}
	name := stem
	for m.uses[name] > 0 {
		name = stem + "_" + strconv.Itoa(m.uses[stem])
		m.uses[stem]++
	}
	m.uses[name]++
	x := &Variable{Name: name}
	m.stems[x] = stem
	return x
}

// Step makes one transition and returns its rule, or returns None.
func (m *Machine) Step() Rule {
	t, e := m.Focus, m.Context
	switch {
	case m.Value:
		return m.consume()
	case t.Kind == named.App: // (t u, E) → (t, E⟨⟨⟩ u⟩)
		m.Focus, m.Context = t.Fun, append(e, Layer{Kind: Argument, Term: t.Arg})
		return O1
	case t.Kind == named.Var && !t.Var.Free: // (x, E₁⟨E₂[x←t]⟩) → (t, E₁⟨E₂⟨x⟩[x←⟨⟩]⟩)
		i := slices.IndexFunc(e, func(l Layer) bool { return l.Kind == Substitution && l.Var == t.Var })
		m.Focus = e[i].Term
		m.Context = append(e[:i], Layer{Kind: Demand, Var: t.Var, Inner: slices.Clone(e[i+1:])})
		return O2
	}
	m.Value = true
	return O3
}

// consume gives a value to the innermost layer that is not a substitution.
func (m *Machine) consume() Rule {
	v, i := m.Focus, len(m.Context)-1
	for i >= 0 && m.Context[i].Kind == Substitution {
		i--
	}
	if i < 0 {
		return None
	}
	l := m.Context[i]
	e := slices.Delete(m.Context, i, i+1) // E₁⟨A⟩
	switch {
	case l.Kind == Argument && v.Kind != named.Lam: // (v, E₁⟨A u⟩) → (f a, E₁⟨A⟨⟨⟩[a←u][f←v]⟩⟩)
		f, a := m.Fresh("f"), m.Fresh("a")
		m.Focus = &Term{Kind: named.Stuck, Fun: &Term{Var: f}, Arg: &Term{Var: a}}
		m.Context = append(e, Layer{Kind: Substitution, Var: f, Term: v}, Layer{Kind: Substitution, Var: a, Term: l.Term})
		return Stuck
	case l.Kind == Argument: // (\x.t, E₁⟨A u⟩) → (t, E₁⟨A⟨⟨⟩[x←u]⟩⟩)
		m.Focus, m.Value = v.Body, false
		m.Context = append(e, Layer{Kind: Substitution, Var: v.Var, Term: l.Term})
		return B
	case l.Inner.mentions(l.Var): // (v, E₁⟨E₂⟨x⟩[x←A]⟩) → (a copy of v, E₁⟨A⟨E₂[x←v]⟩⟩)
		m.Focus = v.Copy(func(x *Variable) *Variable { return m.Fresh(m.stems[x]) })
		m.Context = append(append(e, Layer{Kind: Substitution, Var: l.Var, Term: v}), l.Inner...)
		return SPos
	}
	m.Context = append(e, l.Inner...) // (v, E₁⟨E₂⟨x⟩[x←A]⟩) → (v, E₁⟨A⟨E₂⟩⟩)
	return SOne
}

func (e Context) mentions(x *Variable) bool {
	return slices.ContainsFunc(e, func(l Layer) bool { return l.Term.Mentions(x) || l.Inner.mentions(x) })
}

// Stem returns the name that x has in the source.
func (m *Machine) Stem(x *Variable) string { return m.stems[x] }
