package picture

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Text is the term that a graph stands for, as .lam text: a let with a line for
// each substitution that is still needed. Package notation prints finished values;
// this also follows a rewrite through, and knows where each node is in the text.
type Text struct {
	Lines []string
	Spans map[graph.Addr]Span // by node

	names map[graph.Addr]string // of the substitutions, by their C
}

// A Span is a stretch of one line, in UTF-16 code units as a browser counts them.
type Span struct{ Line, From, To int }

// Text prints a forest. Variables keep the names that they have in previous, which may be nil.
func (f *Forest) Text(previous *Text) *Text {
	p := printer{
		Text:    &Text{Spans: make(map[graph.Addr]Span, f.Size), names: map[graph.Addr]string{}},
		g:       f.g,
		parts:   map[graph.Addr]part{},
		aliases: map[graph.Addr]*tree{},
		bound:   map[graph.Addr]string{},
		source:  map[string]bool{},
		taken:   map[string]bool{},
	}
	for _, name := range f.g.Names {
		p.source[name] = true
	}
	for _, name := range f.g.Constants {
		p.source[name], p.taken[name] = true, true
	}
	for _, part := range f.parts {
		if part.c != 0 {
			p.parts[part.c] = part
		}
		if f.roots.Labels != nil && part.c != 0 && (part.form == variable || part.folded && !part.label.Scope) {
			p.aliases[part.c] = part.tree
		}
	}
	for _, part := range f.parts {
		if part.c == 0 {
			p.order(part.tree)
		}
	}
	p.name(previous)

	for i, part := range p.definitions {
		p.write([]string{"let ", "    "}[min(i, 1)])
		from := p.column
		p.write(p.names[part.c] + " = ")
		p.term(part.tree, whole)
		p.mark(from, part.c, part.join)
		p.write(when(i < len(p.definitions)-1, ";"))
		p.endLine()
	}
	if f.roots.State != 0 {
		p.write("-- the state is ")
		p.term(f.parts[1].tree, whole)
		p.endLine()
	}
	p.write(when(len(p.definitions) > 0, "in ") + f.roots.Before)
	p.term(f.parts[0].tree, map[bool]role{true: argument}[strings.HasSuffix(f.roots.Before, " ")])
	for _, part := range f.parts {
		if part.title == "later" {
			p.write(part.before)
			p.term(part.tree, argument)
		}
	}
	p.write(f.roots.After)
	p.endLine()
	return p.Text
}

type printer struct {
	*Text
	g           *graph.Graph
	parts       map[graph.Addr]part  // the substitutions that are not yet in definitions
	definitions []part               // each after those that it needs
	aliases     map[graph.Addr]*tree // the substitutions that a name stands for, and that get no line
	bound       map[graph.Addr]string
	source      map[string]bool // the names of the program
	taken       map[string]bool // by a constant or a substitution

	line   strings.Builder
	column int
}

// order lists the substitutions that t needs.
func (p *printer) order(t *tree) {
	if t == nil || t.folded && !t.label.Scope && t.form != variable {
		return
	}
	if part, ok := p.parts[t.binder]; ok {
		delete(p.parts, t.binder)
		if p.order(part.tree); p.aliases[part.c] == nil {
			p.definitions = append(p.definitions, part)
		}
	}
	p.order(t.left)
	p.order(t.right)
}

// name tells the substitutions apart: of those for x, the second is x_2.
func (p *printer) name(previous *Text) {
	for _, part := range p.definitions {
		if previous != nil && previous.names[part.c] != "" {
			p.names[part.c] = previous.names[part.c]
			p.taken[p.names[part.c]] = true
		}
	}
	tried := map[string]int{}
	for _, part := range p.definitions {
		if p.names[part.c] != "" {
			continue
		}
		own := GlyphOf(p.g, part.c).Text
		stem := cmp.Or(own, "v")
		name := stem
		for p.taken[name] || name != own && p.source[name] {
			tried[stem]++
			name = stem + "_" + strconv.Itoa(tried[stem]+1)
		}
		p.names[part.c], p.taken[name] = name, true
	}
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
	case t.folded && !t.label.Scope && t.form != variable:
		p.write(t.label.Name)
		p.mark(from, t.node)
		return
	case t.form == variable && p.aliases[t.binder] != nil:
		p.term(p.aliases[t.binder], r)
		p.mark(from, t.node, t.binder)
		return
	case t.form == application && scope.form == lambda && scope.label.Scope:
		// A definition that is still to be made is known by its name all the same.
		p.bound[scope.binder] = scope.label.Name
		p.term(scope.left, r)
		p.mark(from, t.node, t.tensor, t.dereliction, t.cut, t.left.node, scope.node)
		return
	}
	switch t.form {
	case variable:
		p.write(p.bound[t.binder] + p.names[t.binder])
		p.mark(from, t.node)
		return
	case detour, box:
		p.term(t.left, r)
	case leaf:
		word := GlyphOf(p.g, t.node).Text
		p.bracket(strings.HasPrefix(word, "-") && r != whole, func() { p.write(word) })
	case lambda:
		p.bracket(r != whole, func() { p.lambda(t) })
	case application:
		p.bracket(r == argument, func() { p.apply(t.left, t.right) })
	case operation:
		p.operation(t, r)
	}
	p.mark(from, t.node, t.tensor, t.dereliction, t.cut, t.binder)
}

func (p *printer) lambda(t *tree) {
	name := GlyphOf(p.g, t.binder).Text
	if name == "" {
		for name = "x" + strconv.Itoa(len(p.bound)); p.source[name]; {
			name += "'"
		}
	}
	p.bound[t.binder] = name
	p.write("λ" + name + ".")
	p.term(t.left, whole)
	delete(p.bound, t.binder)
}

func (p *printer) apply(fun, arg *tree) {
	p.term(fun, function)
	p.write(" ")
	p.term(arg, argument)
}

func (p *printer) operation(t *tree, r role) {
	switch op := p.g.Origin(t.node).Op; {
	case p.g.Kind(t.node) == graph.Stuck:
		p.bracket(r == argument, func() { p.apply(t.left, t.right) })
	case op.IsOperator():
		p.bracket(r != whole, func() { p.infix(t, op) })
	default:
		p.bracket(r == argument, func() {
			p.write(op.String())
			for _, operand := range []*tree{t.left, t.right} {
				if operand != nil {
					p.write(" ")
					p.term(operand, argument)
				}
			}
		})
	}
}

func (p *printer) infix(t *tree, op ground.Op) {
	p.term(t.left, function)
	p.write(" " + op.String() + " ")
	p.term(t.right, function)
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
		if n != 0 {
			p.Spans[n] = Span{len(p.Lines), from, p.column}
		}
	}
}

func (p *printer) endLine() {
	p.Lines, p.column = append(p.Lines, p.line.String()), 0
	p.line.Reset()
}
