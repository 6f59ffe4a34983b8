// Package notation prints a graph as .lam source that can be parsed again, without evaluating
// it. That is how --whnf shows a result: with the source's variable names, and a let for each
// term that it shares.
//
// It makes two linear passes, neither of them recursive. The first (survey.go) finds the
// shared terms, and the variables that must be renamed to avoid capture. The second writes the
// text.
package notation

import (
	"bufio"
	"io"
	"slices"
	"strconv"

	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Write prints the term above port, with no final newline. The terms that it
// shares through C nodes outside itself come first, as the definitions of a let.
// It fails, and writes nothing, if the term holds unread input.
func Write(w io.Writer, g *graph.Graph, port graph.Addr) error {
	s, err := surveyTerm(g, port)
	if err != nil {
		return err
	}
	p := printer{survey: s, out: bufio.NewWriter(w), names: map[graph.Addr]string{}, taken: map[string]bool{}}
	for _, names := range [][]string{g.Names, g.Constants} {
		for _, name := range names {
			p.taken[name] = true
		}
	}
	for level, c := range s.outer {
		p.bind(c, level)
	}
	defined := false
	for _, c := range s.outer {
		value, ok := sharedBy(g, c)
		if !ok {
			continue
		}
		if defined {
			p.out.WriteString(";\n    ")
		} else {
			p.out.WriteString("let ")
		}
		defined = true
		p.out.WriteString(p.names[c] + " = ")
		p.term(value)
	}
	if defined {
		p.out.WriteString("\nin ")
	}
	p.term(port)
	return p.out.Flush()
}

// A printer leaves errors to the Flush of out.
type printer struct {
	*survey
	out   *bufio.Writer
	names map[graph.Addr]string // of the C nodes in scope
	taken map[string]bool       // the names of the source
}

// bind chooses a name for the variable of c, which has level binders around it. An invented
// name includes the level, so it differs from every other name in scope.
func (p *printer) bind(c graph.Addr, level int) string {
	name := sourceName(p.g, c)
	if name == "" {
		name = p.unused("x" + strconv.Itoa(level))
	} else if p.renamed[c] {
		name = p.unused(name + "_" + strconv.Itoa(level))
	}
	p.names[c] = name
	return name
}

func (p *printer) unused(name string) string {
	for p.taken[name] {
		name += "'"
	}
	return name
}

func (p *printer) constant(number uint32) string {
	if int(number) < len(p.g.Constants) {
		return p.g.Constants[number]
	}
	if op := ground.Op(number - graph.Operator); number > graph.Operator && op.IsOperator() {
		return `(\a b.a ` + op.String() + " b)"
	} else if number > graph.Operator {
		return op.String()
	}
	return p.unused("probe" + strconv.Itoa(int(number)))
}

// A task is a subterm to print, in some role, or the end of one.
type task struct {
	role role
	at   graph.Addr // a port; for endScope a C node, and for operator a ground.Op
}

type role uint8

const (
	whole role = iota
	function
	argument
	operand
	operator
	endBracket
	endScope
)

func (p *printer) term(port graph.Addr) {
	for todo := []task{{whole, port}}; len(todo) > 0; {
		t := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch t.role {
		case endBracket:
			p.out.WriteByte(')')
			continue
		case endScope:
			delete(p.names, t.at)
			continue
		case operator:
			p.out.WriteString(" " + ground.Op(t.at).String() + " ")
			continue
		case argument:
			p.out.WriteByte(' ')
		}
		s := above(p.g, t.at)
		if s.needsBrackets(t.role) {
			p.out.WriteByte('(')
			todo = append(todo, task{role: endBracket})
		}
		switch s.Form {
		case graph.Variable:
			p.out.WriteString(p.names[s.Binder])
		case graph.Constant:
			p.out.WriteString(p.constant(s.Number))
		case graph.Abstraction:
			p.out.WriteByte('\\')
			p.out.WriteString(p.bind(s.Binder, len(p.names)))
			p.out.WriteByte('.')
			todo = append(todo, task{endScope, s.Binder}, task{whole, s.Body})
		case graph.Application:
			todo = append(todo, task{argument, s.Arg}, task{function, s.Fun})
		case graph.Integer:
			p.out.WriteString(s.word)
		case graph.Operation:
			if s.op.IsOperator() {
				todo = append(todo, task{operand, s.Arg}, task{operator, graph.Addr(s.op)}, task{operand, s.Fun})
				break
			}
			if s.op == ground.Pass || s.op == ground.Call {
				p.out.WriteString("@" + strconv.Quote(p.g.Origin(s.Node).Name))
				todo = append(todo, p.passed(s)...)
				break
			}
			if p.out.WriteString(s.word); s.Arg != 0 {
				todo = append(todo, task{argument, s.Arg})
			}
			todo = append(todo, task{argument, s.Fun})
		}
	}
}

// passed returns the arguments of a call of a Go function, last first. The frontend expands @
// into a Pass for each argument and then a Call, whose operand is not printed.
func (p *printer) passed(s shape) (args []task) {
	for ; s.op == ground.Pass; s = above(p.g, s.Arg) {
		args = append(args, task{argument, s.Fun})
	}
	slices.Reverse(args)
	return args
}

func (s shape) needsBrackets(r role) bool {
	switch {
	case r == whole || s.op == ground.Call:
		return false
	case s.Form == graph.Abstraction || s.op.IsOperator() || s.Value < 0:
		return true
	}
	return r == argument && (s.Form == graph.Application || s.Form == graph.Operation)
}
