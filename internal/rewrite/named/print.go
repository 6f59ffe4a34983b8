package named

import (
	"iter"
	"strconv"
	"strings"
)

// A Token is a piece of a term's text, with the spaces that belong to it.
type Token struct {
	Kind TokenKind
	Text string
}

// A TokenKind tells apart what another notation may want to set differently.
type TokenKind uint8

const (
	Symbol    TokenKind = iota // punctuation, a space, a keyword or an operator
	Name                       // a variable
	Digits                     // an integer
	MarkStart                  // no text: the marked subterm starts here
	MarkEnd                    // no text: it ends here
)

type printer struct {
	yield   func(Token) bool
	stopped bool // yield wants no more
	marked  func(*Term) bool

	holders map[string][]*Variable // the binders in scope that keep each name, the innermost last
	renamed map[*Variable]bool
	taken   map[string]bool
	names   map[*Variable]string
}

// String returns t as .lam text that reads back as t.
func (t *Term) String() string {
	var text strings.Builder
	for token := range t.Tokens(nil) {
		text.WriteString(token.Text)
	}
	return text.String()
}

// Tokens yields the text of t piece by piece, and marks one subterm unless mark is nil.
// A binder keeps its name unless it would capture a variable, and then it gets a prime.
func (t *Term) Tokens(mark *Term) iter.Seq[Token] {
	return t.Marked(func(u *Term) bool { return u == mark })
}

// Marked is Tokens with any number of marked subterms. The marks start in the order of Walk.
func (t *Term) Marked(marked func(*Term) bool) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		p := printer{
			yield: yield, marked: marked,
			holders: map[string][]*Variable{}, renamed: map[*Variable]bool{}, taken: map[string]bool{}, names: map[*Variable]string{},
		}
		p.survey(t)
		p.term(t, whole)
	}
}

// survey finds the binders that must be renamed.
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

// uncover renames the binders that would hide x, which is called name.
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

func (p *printer) emit(kind TokenKind, text string) {
	p.stopped = p.stopped || !p.yield(Token{kind, text})
}

func (p *printer) name(x *Variable) {
	name, ok := p.names[x]
	if !ok {
		name = x.Name
	}
	p.emit(Name, name)
}

// rename gives a binder a name that is not taken, and returns it.
func (p *printer) rename(x *Variable) string {
	name := x.Name + "'"
	for n := 2; p.taken[name]; n++ {
		if name += "'"; n > 2 {
			name = x.Name + "_" + strconv.Itoa(len(p.names)+n)
		}
	}
	p.names[x], p.taken[name] = name, true
	return name
}

func (p *printer) term(t *Term, r role) {
	if p.stopped {
		return
	}
	if p.marked(t) {
		p.emit(MarkStart, "")
	}
	isApplication := t.Kind == App || t.Kind == Stuck
	brackets := isApplication && r == argument || !isApplication && r != whole && t.Kind != Var && (t.Kind != Integer || t.Digits()[0] == '-')
	if brackets {
		p.emit(Symbol, "(")
	}
	var newName string
	if t.Kind != Var && p.renamed[t.Var] {
		newName = p.rename(t.Var)
	}
	switch t.Kind {
	case Var:
		p.name(t.Var)
	case Integer:
		p.emit(Digits, t.Digits())
	case Lam:
		p.emit(Symbol, `\`)
		p.name(t.Var)
		p.emit(Symbol, ".")
		p.term(t.Body, whole)
	case Let:
		p.emit(Symbol, "let ")
		p.name(t.Var)
		p.emit(Symbol, " = ")
		p.term(t.Arg, whole)
		p.emit(Symbol, " in ")
		p.term(t.Body, whole)
	case Operation:
		p.term(t.Fun, function)
		p.emit(Symbol, " "+t.Origin.Op.String()+" ")
		p.term(t.Arg, function)
	default:
		p.term(t.Fun, function)
		p.emit(Symbol, " ")
		p.term(t.Arg, argument)
	}
	if newName != "" {
		delete(p.taken, newName)
	}
	if brackets {
		p.emit(Symbol, ")")
	}
	if p.marked(t) {
		p.emit(MarkEnd, "")
	}
}
