package picture

import (
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// A Text is the term that a graph stands for, as .lam text. It has a let, on a line of its own,
// for each substitution that is still needed and is more than a name. Package notation prints
// finished values; this also follows a rewrite through, and knows where each node is in the text.
type Text struct {
	Lines  []string
	Spans  map[graph.Addr]Span // by node; none for one that has no single place
	Normal bool                // it has no redex, no let and no name of a definition

	names map[graph.Addr]string // of the lets, by their C
}

// A Span is a stretch of one line, in UTF-16 code units as a browser counts them.
type Span struct{ Line, From, To int }

// Text prints a forest. Lets keep the names that they have in previous, which may be nil.
func (f *Forest) Text(previous *Text) *Text {
	p := printer{
		Text:      &Text{Spans: make(map[graph.Addr]Span, f.Size), names: map[graph.Addr]string{}},
		g:         f.g,
		used:      map[string]bool{},
		bound:     map[graph.Addr]string{},
		holders:   map[string][]graph.Addr{},
		capturing: map[graph.Addr]bool{},
	}
	for _, name := range f.g.Names {
		p.used[name] = true
	}
	p.findLets(f)
	p.nameLets(f.roots.Labels, previous)
	// Printing finds the λs that would capture a name. A second printing renames them.
	if p.forest(f); len(p.capturing) > 0 {
		p.forest(f)
	}
	return p.Text
}

type printer struct {
	*Text
	g             *graph.Graph
	substitutions map[graph.Addr]*let // by their C
	lets          []*let              // those of them that get a line
	bodies        map[uint32]int      // by constant: where in Roots.Before the lets that use it go

	used      map[string]bool         // the names that a new one must differ from
	bound     map[graph.Addr]string   // the name of each λ in scope, by its C
	holders   map[string][]graph.Addr // the λs in scope that have each name, the innermost last
	capturing map[graph.Addr]bool     // the λs that cannot keep their names

	line    strings.Builder
	column  int
	inPlace int // how many substitutions are being printed in place of a variable
}

func (p *printer) forest(f *Forest) {
	p.Lines, p.Normal = nil, len(p.lets) == 0
	written := 0
	for i, l := range p.lets {
		if i > 0 && l.at == written {
			p.write("    ")
		} else {
			p.write(when(i > 0, "in ") + f.roots.Before[written:l.at])
			if written = l.at; p.column > 0 {
				p.endLine()
			}
			p.write("let ")
		}
		from := p.column
		p.write(p.names[l.c] + " = ")
		p.term(l.tree, whole)
		p.mark(from, l.c, l.join)
		p.write(when(i < len(p.lets)-1 && p.lets[i+1].at == l.at, ";"))
		p.endLine()
	}
	if f.roots.State != 0 {
		p.write("-- the state is ")
		p.term(f.parts[1].tree, whole)
		p.endLine()
	}
	p.write(when(len(p.lets) > 0, "in ") + f.roots.Before[written:])
	p.term(f.parts[0].tree, map[bool]role{true: argument}[f.roots.Argument])
	for _, part := range f.parts {
		if part.before != "" {
			p.write(part.before)
			p.term(part.tree, argument)
		}
	}
	p.write(f.roots.After)
	p.endLine()
}

// refer writes a name that stands for the λ whose C is binder, or for no λ if binder is 0.
// It notes the λs of the same name that lie between.
func (p *printer) refer(name string, binder graph.Addr) {
	holders := p.holders[name]
	for i := len(holders) - 1; i >= 0 && holders[i] != binder; i-- {
		p.capturing[holders[i]] = true
	}
	p.write(name)
}

// A role says which terms need brackets.
type role uint8

const (
	whole    role = iota
	function      // or an operator's operand
	argument
)

func (p *printer) term(t *tree, r role) {
	from := p.column
	scope := t.left
	if scope != nil && scope.form == box {
		scope = scope.left
	}
	switch {
	case t.named():
		p.refer(t.label.Name, 0)
		p.Normal = false
		p.mark(from, t.node)
		return
	case t.form == application && scope.form == lambda && scope.label.Scope:
		// A definition that is still to be bound is known by its name all the same.
		p.bound[scope.binder] = scope.label.Name
		p.term(scope.left, r)
		p.mark(from, t.node, t.tensor, t.dereliction, t.cut, t.left.node, scope.node)
		return
	}
	switch t.form {
	case variable:
		p.variable(t, r)
		p.mark(from, t.node)
		return
	case detour, box:
		p.term(t.left, r)
	case leaf:
		word := GlyphOf(p.g, t.node).Text
		p.bracket(strings.HasPrefix(word, "-") && r != whole, func() { p.refer(word, 0) })
	case lambda:
		p.bracket(r != whole, func() { p.lambda(t) })
	case application:
		p.Normal = p.Normal && scope.form != lambda
		p.apply(t, r)
	case operation:
		p.Normal = p.Normal && p.g.Kind(t.node) == graph.Stuck
		p.operation(t, r)
	}
	p.mark(from, t.node, t.tensor, t.dereliction, t.cut, t.binder)
}

func (p *printer) variable(t *tree, r role) {
	switch l := p.substitutions[t.binder]; {
	case l == nil:
		p.refer(p.bound[t.binder], t.binder)
	case p.names[l.c] != "":
		p.refer(p.names[l.c], 0)
	default:
		p.inPlace++
		p.term(l.tree, r)
		p.inPlace--
	}
}

func (p *printer) lambda(t *tree) {
	name := GlyphOf(p.g, t.binder).Text
	if name == "" || p.capturing[t.binder] {
		if name == "" {
			name = "x" + strconv.Itoa(len(p.bound))
		}
		for p.used[name] || len(p.holders[name]) > 0 {
			name += "'"
		}
	}
	p.bound[t.binder], p.holders[name] = name, append(p.holders[name], t.binder)
	p.write("λ" + name + ".")
	p.term(t.left, whole)
	p.holders[name] = p.holders[name][:len(p.holders[name])-1]
	delete(p.bound, t.binder)
}

func (p *printer) apply(t *tree, r role) {
	if operator, left := p.section(t.left); left != nil {
		p.infix(left, operator, t.right, r)
		return
	}
	p.bracket(r == argument, func() {
		p.term(t.left, function)
		p.write(" ")
		p.term(t.right, argument)
	})
}

func (p *printer) operation(t *tree, r role) {
	switch op := p.g.Origin(t.node).Op; {
	case p.g.Kind(t.node) == graph.Stuck:
		p.apply(t, r)
	case op.IsOperator():
		p.infix(t.left, op.String(), t.right, r)
	default:
		p.bracket(r == argument, func() {
			p.refer(op.String(), 0)
			for _, operand := range []*tree{t.left, t.right} {
				if operand != nil {
					p.write(" ")
					p.term(operand, argument)
				}
			}
		})
	}
}

func (p *printer) infix(left *tree, operator string, right *tree, r role) {
	p.bracket(r != whole, func() {
		p.term(left, function)
		p.write(" " + operator + " ")
		p.term(right, function)
	})
}

func (p *printer) bracket(needed bool, inside func()) {
	p.write(when(needed, "("))
	inside()
	p.write(when(needed, ")"))
}

func (p *printer) write(text string) {
	for _, r := range Printable(text) {
		p.line.WriteRune(r)
		p.column += utf16.RuneLen(r)
	}
}

// mark gives nodes the span that was just written. An address of 0 is no node.
func (p *printer) mark(from int, nodes ...graph.Addr) {
	for _, n := range nodes {
		if n != 0 && p.inPlace == 0 {
			p.Spans[n] = Span{len(p.Lines), from, p.column}
		}
	}
}

func (p *printer) endLine() {
	p.Lines, p.column = append(p.Lines, p.line.String()), 0
	p.line.Reset()
}
