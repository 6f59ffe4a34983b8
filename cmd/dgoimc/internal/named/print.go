package named

import (
	"strconv"
	"strings"
)

// A Style is how to spell a term.
type Style struct {
	Lambda, Space, Let, In string
	Name, Operator         func(string) string // or nil
	Mark                   *Term               // is put between the two below
	Before, After          string
}

// Plain is .lam text.
var Plain = Style{Lambda: `\`, Space: " ", Let: "let ", In: " in "}

type printer struct {
	Style
	strings.Builder
	holders map[string][]*Variable // the binders in scope that keep each name, the innermost last
	renamed map[*Variable]bool
	taken   map[string]bool
	names   map[*Variable]string
}

// String returns t as text that reads back as it.
func (t *Term) String() string { return Plain.Spell(t) }

// Spell keeps the names of the binders, but for those that would capture, which get primes.
func (s Style) Spell(t *Term) string {
	p := printer{Style: s, holders: map[string][]*Variable{}, renamed: map[*Variable]bool{}, taken: map[string]bool{}, names: map[*Variable]string{}}
	p.survey(t)
	p.term(t, whole)
	return p.String()
}

func (p *printer) survey(t *Term) {
	switch {
	case t == nil:
	case t.Kind == Var:
		if p.taken[t.Var.Name] = true; !p.renamed[t.Var] {
			p.uncover(t.Var.Name, t.Var)
		}
	case t.Kind == Integer:
		p.uncover(t.Digits(), nil)
	case t.Var != nil:
		// A let's name is in scope in its own term too, where it would be read as recursion.
		name := t.Var.Name
		p.taken[name], p.holders[name] = true, append(p.holders[name], t.Var)
		p.survey(t.Arg)
		if p.survey(t.Body); !p.renamed[t.Var] {
			p.holders[name] = p.holders[name][:len(p.holders[name])-1]
		}
	default:
		p.survey(t.Fun)
		p.survey(t.Arg)
	}
}

func (p *printer) uncover(name string, x *Variable) {
	holders := p.holders[name]
	for top := len(holders) - 1; top >= 0 && holders[top] != x; top-- {
		p.renamed[holders[top]], p.holders[name] = true, holders[:top]
	}
}

// A role says which terms need brackets.
type role uint8

const (
	whole role = iota
	function
	argument
)

func spelt(spell func(string) string, text string) string {
	if spell == nil {
		return text
	}
	return spell(text)
}

func (p *printer) name(x *Variable) {
	name, ok := p.names[x]
	if !ok {
		name = x.Name
	}
	p.WriteString(spelt(p.Name, name))
}

func (p *printer) term(t *Term, r role) {
	if t == p.Mark {
		p.WriteString(p.Before)
		defer p.WriteString(p.After)
	}
	isApplication := t.Kind == App || t.Kind == Stuck
	if isApplication && r == argument || !isApplication && r != whole && t.Kind != Var && (t.Kind != Integer || t.Digits()[0] == '-') {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	if t.Kind != Var && p.renamed[t.Var] {
		name := t.Var.Name + "'"
		for n := 2; p.taken[name]; n++ {
			if name += "'"; n > 2 {
				name = t.Var.Name + "_" + strconv.Itoa(len(p.names)+n)
			}
		}
		p.names[t.Var], p.taken[name] = name, true
		defer delete(p.taken, name)
	}
	switch t.Kind {
	case Var:
		p.name(t.Var)
	case Integer:
		p.WriteString(t.Digits())
	case Lam:
		p.WriteString(p.Lambda)
		p.name(t.Var)
		p.WriteByte('.')
		p.term(t.Body, whole)
	case Let:
		p.WriteString(p.Let)
		p.name(t.Var)
		p.WriteString(" = ")
		p.term(t.Arg, whole)
		p.WriteString(p.In)
		p.term(t.Body, whole)
	case Operation:
		p.term(t.Fun, function)
		p.WriteString(" " + spelt(p.Operator, t.Origin.Op.String()) + " ")
		p.term(t.Arg, function)
	default:
		p.term(t.Fun, function)
		p.WriteString(p.Space)
		p.term(t.Arg, argument)
	}
}
