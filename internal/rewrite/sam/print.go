package sam

import (
	"strings"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
)

// String spells the configuration as one term, with the focus in ⟨⟩, or in ⟪⟫
// once it is known to be a value. A substitution binds tighter than an application.
func (m *Machine) String() string {
	var p printer
	p.context(m.Context, func() {
		before, after := "⟨", "⟩"
		if m.Value {
			before, after = "⟪", "⟫"
		}
		p.WriteString(before)
		p.term(m.Focus)
		p.WriteString(after)
	})
	return p.String()
}

type printer struct{ strings.Builder }

func (p *printer) context(e Context, hole func()) {
	if len(e) == 0 {
		hole()
		return
	}
	l, rest := e[0], e[1:]
	switch l.Kind {
	case Argument:
		p.context(rest, hole)
		p.WriteByte(' ')
		p.bracket(l.Term.Kind != named.Var, func() { p.term(l.Term) })
	case Substitution:
		p.substitution(rest, hole, l.Var, func() { p.term(l.Term) })
	case Demand:
		p.substitution(l.Inner, func() { p.WriteString(l.Var.Name) }, l.Var, func() { p.context(rest, hole) })
	}
}

func (p *printer) substitution(scope Context, hole func(), x *Variable, value func()) {
	p.bracket(len(scope) > 0 && scope[0].Kind == Argument, func() { p.context(scope, hole) })
	p.WriteString("[" + x.Name + "←")
	value()
	p.WriteByte(']')
}

func (p *printer) term(t *Term) { p.WriteString(t.String()) }

func (p *printer) bracket(needed bool, inside func()) {
	if needed {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	inside()
}
