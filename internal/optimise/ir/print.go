package ir

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/runtime/graph"
)

// maxIndent keeps the text of a deep tree linear in its size.
const maxIndent = 20

// Print writes a tree that was read from g, in the source's syntax and names, with each let on a
// line of its own. It adds "fix f.e" for a cycle, and "let strict" and "let early". A name that
// is in scope already gets a number, as in x~2.
func Print(w *bufio.Writer, t *Tree, g *graph.Graph) (err error) {
	defer deep.Catch(&err)
	p := printer{Tree: t, w: w, g: g, names: make([]string, len(t.Sites)), inScope: map[string]int{}}
	p.expr(t.Root, 0)
	p.write("\n")
	return nil
}

type printer struct {
	*Tree
	w       *bufio.Writer
	g       *graph.Graph
	names   []string // by variable
	inScope map[string]int
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		_, err := p.w.WriteString(part)
		deep.Stop(err)
	}
}

func (p *printer) newLine(indent int) { p.write("\n", strings.Repeat("    ", min(indent, maxIndent))) }

// bind names a variable, and returns the name that the source has for it.
func (p *printer) bind(v Var) string {
	name := p.g.Names[p.g.Sites[p.Sites[v]].Name]
	if int(v) <= len(p.g.Constants) {
		name = p.g.Constants[v-1]
	} else if name == "" {
		name = "v"
	}
	p.inScope[name]++
	p.names[v] = name
	if p.inScope[name] > 1 && name != "_" {
		p.names[v] = fmt.Sprintf("%s~%d", name, p.inScope[name])
	}
	return name
}

func (p *printer) expr(e Expr, indent int) {
	if !p.Stack.Enter() {
		deep.Hop(p.Stack, func() bool { p.expr(e, indent); return true })
		return
	}
	defer p.Stack.Leave()

	switch n := p.At(e); n.Kind {
	case Use:
		p.write(p.names[n.Var])
	case Int:
		p.write(fmt.Sprint(p.Origins[n.Origin].Value))
	case Lam, Fix:
		p.binders(n, indent)
	case Let:
		p.let(n, indent)
	case App:
		head, args := p.Spine(e)
		p.operand(head, indent)
		for _, arg := range args {
			p.write(" ")
			p.operand(arg, indent)
		}
	case Op:
		p.operation(n, indent)
	}
}

// binders writes a Fix, or a run of λs as \x y.
func (p *printer) binders(n Node, indent int) {
	prefix := `\`
	if n.Kind == Fix {
		prefix = "fix "
	}
	bound := []string{p.bind(n.Var)}
	p.write(prefix, p.names[n.Var])
	for n.Kind == Lam && p.At(n.Body).Kind == Lam {
		n = p.At(n.Body)
		bound = append(bound, p.bind(n.Var))
		p.write(" ", p.names[n.Var])
	}
	p.write(".")
	p.inner(n.Body, indent)
	for _, name := range bound {
		p.inScope[name]--
	}
}

func (p *printer) let(n Node, indent int) {
	keyword := "let "
	if n.Strict {
		keyword = "let strict "
	} else if p.Early[n.Var] {
		keyword = "let early "
	}
	name := p.bind(n.Var)
	p.write(keyword, p.names[n.Var], " =")
	if p.At(n.Arg).Kind != Let {
		p.write(" ")
	}
	p.inner(n.Arg, indent)
	p.write(" in")
	p.newLine(indent)
	p.expr(n.Body, indent)
	p.inScope[name]--
}

func (p *printer) operation(n Node, indent int) {
	if op := p.Op(n); op.IsOperator() {
		p.operand(n.Body, indent)
		p.write(" ", op.String())
	} else {
		p.write(op.String(), " ")
		p.operand(n.Body, indent)
	}
	if n.Arg != 0 {
		p.write(" ")
		p.operand(n.Arg, indent)
	}
}

// inner writes a part of another expression. If that is a let, it starts on a new line.
func (p *printer) inner(e Expr, indent int) {
	if p.At(e).Kind == Let {
		indent++
		p.newLine(indent)
	}
	p.expr(e, indent)
}

func (p *printer) operand(e Expr, indent int) {
	if kind := p.At(e).Kind; kind == Use || kind == Int {
		p.expr(e, indent)
		return
	}
	p.write("(")
	p.inner(e, indent)
	p.write(")")
}
