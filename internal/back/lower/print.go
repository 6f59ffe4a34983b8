package lower

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/block"
)

// Text returns the code of a block as "dgoimc --dump lower" prints it.
func (c *Code) Text(n *block.Names, id block.ID) string {
	b := &n.Program.Blocks[id]
	sites := make([]uint32, len(c.Variables))
	for i, v := range c.Variables {
		sites[i] = v.Site
	}
	p := printer{Names: n, variables: n.Variables(b, sites)}
	p.line("%s", n.Heading(id, p.variables))
	p.depth++
	if c.MayBePartial {
		p.line("if %s takes more than %d: become a partial application", p.variables[1], len(b.Args))
	}
	if c.Suspends {
		p.line("push update[%s]", p.variables[0])
	}
	for _, s := range c.Path {
		p.step(s)
	}
	return p.text.String()
}

type printer struct {
	*block.Names
	variables []string
	text      strings.Builder
	depth     int
}

func (p *printer) line(format string, args ...any) {
	p.text.WriteString(strings.Repeat("    ", p.depth))
	fmt.Fprintf(&p.text, format+"\n", args...)
}

func (p *printer) name(v Var) string {
	if index, is := v.Static(); is {
		return p.Static(index)
	}
	return p.variables[v]
}

func (p *printer) names(vars []Var) []string {
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = p.name(v)
	}
	return names
}

// list writes variables with a space before each.
func (p *printer) list(vars []Var) string {
	return strings.Join(slices.Insert(p.names(vars), 0, ""), " ")
}

func (p *printer) record(id block.ID, fields []Var) string { return p.Record(id, p.names(fields)) }

func (p *printer) branch(path Path, format string, args ...any) {
	p.line(format, args...)
	p.depth++
	for _, s := range path {
		p.step(s)
	}
	p.depth--
}

func (p *printer) step(s Step) {
	switch s := s.(type) {
	case Make:
		p.line("%s = new %s", p.name(s.To), p.record(s.Block, s.Fields))
	case Replace:
		p.line("%s = %s", p.name(s.Thunk), p.name(s.With))
	case Chain:
		p.line("%s = %s", p.name(s.To), p.Let(s.Let, p.names(s.From)))
	case Open:
		p.line("[%s] = fields of %s", strings.Join(p.names(s.Fields), " "), p.name(s.Record))
	case Shorten:
		p.line("if %s is a boolean: overwrite %s with one", p.name(s.Boolean), p.name(s.Self))
	case TryNative:
		p.line("if all are integers: run the native on%s", p.list(s.Inputs))
	case Fill:
		p.line("update %s with %s", p.name(s.Thunk), p.record(s.Block, s.Fields))
	case Update:
		p.line("update %s with %s", p.name(s.Thunk), p.name(s.Value))
	case Push:
		p.push(s.Entries)
	case IfRecord:
		p.branch(s.Then, "if %s is %s:", p.name(s.Record), p.record(s.Block, s.Fields))
	case IfValue:
		p.branch(s.Then, "if %s is a value:", p.name(s.Record))
	case IfArguments:
		p.branch(s.Then, "if it can pop%s:", p.list(s.To))
	case IfUpdate:
		p.branch(s.Then, "if it can pop update[%s]:", p.name(s.Thunk))
	case IfFrame:
		p.branch(s.Then, "if it can pop %s:", p.record(s.Block, s.Fields))
	case Compute:
		p.compute(s)
	case Enter:
		p.line("%s %s", [...]string{Evaluate: "evaluate", Apply: "enter", Return: "return"}[s.Mode], p.name(s.Head))
	case Call:
		p.line("call %s%s, which is %s", p.name(s.Head), p.list(s.Args), p.Block(s.Block))
	case Jump:
		args := s.Args
		if p.Program.Blocks[s.Block].Kind == block.Frame {
			args = []Var{s.Value}
		}
		p.line("jump to %s%s", p.record(s.Block, s.Fields), p.list(args))
	case ReturnPair:
		p.line("return %s", p.record(block.Pair, []Var{s.First, s.Second}))
	}
}

func (p *printer) push(entries []Entry) {
	words := make([]string, len(entries))
	for i, e := range entries {
		switch e.Kind {
		case Argument:
			words[i] = p.name(e.Words[0])
		case UpdateFrame:
			words[i] = "update[" + p.name(e.Words[0]) + "]"
		case Frame:
			words[i] = p.record(e.Block, e.Words)
		}
	}
	p.line("push %s", strings.Join(words, ", "))
}

func (p *printer) compute(c Compute) {
	operation := fmt.Sprintf("%s %v %s", p.name(c.Left), c.Op, p.name(c.Right))
	if !c.Op.Compares() {
		p.branch(c.Then, "if it can compute %s = %s:", p.name(c.To), operation)
		return
	}
	p.branch(c.Then, "if it can compute %s, and that holds:", operation)
	p.branch(c.Else, "if it can, and that does not hold:")
}
