// Package sam is the call-by-need storeless abstract machine, against which Muroya
// and Ghica prove the DGoIM right. It works on terms, rule for rule and with no
// thought for speed, and knows nothing of graphs.
package sam

import (
	"slices"
	"strconv"

	"github.com/dgoim/dgoimc/internal/term"
)

// A Variable belongs to one binder, and has a name that no other has.
type Variable struct{ name, stem string }

// A Term is a pure term: x, \x.Body or Fun Arg.
type Term struct {
	Kind           term.Kind
	Var            *Variable
	Body, Fun, Arg *Term
}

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
	None Rule = ""     // the configuration is an answer
	O1   Rule = "O1"   // enter an application
	O2   Rule = "O2"   // look a variable up
	O3   Rule = "O3"   // reach a value
	B    Rule = "B"    // β
	SPos Rule = "SPos" // copy a value
	SOne Rule = "SOne" // move a value
)

// A Machine is a configuration: a term in the hole of a context.
type Machine struct {
	Focus   *Term
	Context Context
	Value   bool // it is a context configuration: the focus is known to be a value

	size int
	uses map[string]int // how often each name has been asked for
}

// New returns the initial configuration of a closed term with no integer and no operation.
func New(t *term.Term) *Machine {
	m := &Machine{uses: map[string]int{}}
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
		return &Term{Kind: term.Var, Var: variables[n.A]}
	case term.Lam:
		x := m.fresh(t.Names[t.Binders[n.A]])
		variables[n.A] = x
		return &Term{Kind: term.Lam, Var: x, Body: m.read(t, n.B, variables)}
	}
	return &Term{Kind: term.App, Fun: m.read(t, n.A, variables), Arg: m.read(t, n.B, variables)}
}

func (m *Machine) fresh(stem string) *Variable {
	if stem == "" {
		stem = "x"
	}
	name := stem
	for m.uses[name] > 0 {
		name = stem + "_" + strconv.Itoa(m.uses[stem])
		m.uses[stem]++
	}
	m.uses[name]++
	return &Variable{name, stem}
}

// Step makes one transition and returns its rule, or returns None.
func (m *Machine) Step() Rule {
	t, e := m.Focus, m.Context
	switch {
	case m.Value:
		return m.consume()
	case t.Kind == term.App: // (t u, E) → (t, E⟨⟨⟩ u⟩)
		m.Focus, m.Context = t.Fun, append(e, Layer{Kind: Argument, Term: t.Arg})
		return O1
	case t.Kind == term.Var: // (x, E₁⟨E₂[x←t]⟩) → (t, E₁⟨E₂⟨x⟩[x←⟨⟩]⟩)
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
	case l.Kind == Argument: // (\x.t, E₁⟨A u⟩) → (t, E₁⟨A⟨⟨⟩[x←u]⟩⟩)
		m.Focus, m.Value = v.Body, false
		m.Context = append(e, Layer{Kind: Substitution, Var: v.Var, Term: l.Term})
		return B
	case l.Inner.mentions(l.Var): // (v, E₁⟨E₂⟨x⟩[x←A]⟩) → (a copy of v, E₁⟨A⟨E₂[x←v]⟩⟩)
		m.Focus = m.rename(v, map[*Variable]*Variable{})
		m.Context = append(append(e, Layer{Kind: Substitution, Var: l.Var, Term: v}), l.Inner...)
		return SPos
	}
	m.Context = append(e, l.Inner...) // (v, E₁⟨E₂⟨x⟩[x←A]⟩) → (v, E₁⟨A⟨E₂⟩⟩)
	return SOne
}

func (e Context) mentions(x *Variable) bool {
	return slices.ContainsFunc(e, func(l Layer) bool { return l.Term.mentions(x) || l.Inner.mentions(x) })
}

func (t *Term) mentions(x *Variable) bool {
	return t != nil && (t.Kind == term.Var && t.Var == x || t.Body.mentions(x) || t.Fun.mentions(x) || t.Arg.mentions(x))
}

// rename copies a term, with fresh variables for those that it binds.
func (m *Machine) rename(t *Term, fresh map[*Variable]*Variable) *Term {
	switch {
	case t.Kind == term.App:
		return &Term{Kind: term.App, Fun: m.rename(t.Fun, fresh), Arg: m.rename(t.Arg, fresh)}
	case t.Kind == term.Lam:
		fresh[t.Var] = m.fresh(t.Var.stem)
		return &Term{Kind: term.Lam, Var: fresh[t.Var], Body: m.rename(t.Body, fresh)}
	case fresh[t.Var] != nil:
		return &Term{Kind: term.Var, Var: fresh[t.Var]}
	}
	return t
}
