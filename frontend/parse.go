package frontend

import (
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// The grammar of .lam text. Package syntax cuts a list into its items.
//
//	text       = {import} (term | {["let" | "def"] definition | term})
//	import     = "import" string [";"]
//	term       = operand {operand} [operator term]
//	operand    = name | "-" digits | string | byte | "@" string | "(" term ")" | list | lambda | let
//	list       = "[" [term {"," term} [","]] "]"
//	lambda     = ("\" | "λ") (name {name} dot | name) term
//	let        = "let" ["rec"] [definition {";" definition}] [";"] "in" term
//	definition = name {name} "=" term
//
// The parser holds the application that it is reading, and a stack of the
// constructs around it. A token either adds an operand, opens a construct, or
// closes some. A λ and the body of a let reach as far right as they can, so
// they have no closing token of their own: they end with what is around them.
type parser struct {
	syntax.Scanner
	scope
	source *Source
	meter  *meter
	file   *file
	opts   Options

	last    syntax.Token // the one before the token in hand
	operand term.Ref     // the application so far, or none
	stack   []frame
	ended   bool // the text is read
	noted   bool // the text has had its note
	tokens  int  // read so far
	indent  int  // of the line on which the text starts

	within     []string // the names of the open definitions
	lets       []openLet
	recursions []*recursion
	indices    indices
	elements   []term.Ref // of the open lists

	listApplied bool // some square brackets look as if they were meant to group

	shared [ground.Ops]uint32 // by operation: its one origin, in a term that makes no program

	current   *entry
	entries   map[*syntax.Definition]*entry
	needed    []*entry
	files     map[*syntax.Unit]*file
	functions map[string]int // into source.Functions
}

// An openLet holds offsets in the file: of a "let", and of the name of its latest definition or 0.
type openLet struct{ start, latest int }

type frameKind uint8

const (
	inFile frameKind = iota
	inBrackets
	inList
	inLambda
	inLet        // lies under the frames of its definitions
	inLetRec     // until its "in"
	inDefinition // reading e in "a = e"
	inScopeOf    // reading what follows "a = e"
	inOperator   // reading b in "a + b"
)

// A frame is a construct that is still open.
type frame struct {
	kind    frameKind
	op      ground.Op
	joined  bool     // a λ binds a name like xy, which may be meant as several
	start   uint32   // an offset in the file
	left    term.Ref // what the construct will be an argument of, or none
	value   term.Ref // of a finished definition, or an operator's left operand; of a list, where its elements start
	binding          // of a λ or a definition
}

func (l *loader) parser(s *Source, nodes, binders int) *parser {
	t := &term.Term{Nodes: make([]term.Node, 0, nodes), Binders: make([]uint32, 0, binders), Origins: make([]ground.Origin, 1)}
	return &parser{
		scope: newScope(t), source: s, meter: s.meter, opts: l.opts, operand: none, stack: make([]frame, 0, 16),
		entries: map[*syntax.Definition]*entry{}, files: map[*syntax.Unit]*file{}, functions: map[string]int{},
		indices: indices{first: map[*syntax.Unit]int{}},
		noted:   l.opts.Setting.Fragment != nil, // nobody reads its notes, and a hint can take a walk through the whole file
	}
}

// run reads to the end of the text.
func (p *parser) run() error {
	p.Meter, p.indent = p.meter, -1
	for !p.ended {
		t := p.Next()
		if err := p.step(t); err != nil {
			return err
		}
		if err := p.checkAfter(t); err != nil {
			return err
		}
	}
	p.ended = false
	return nil
}

func (p *parser) step(t syntax.Token) (err error) {
	if p.indent < 0 {
		p.indent = p.Indent()
	} else if p.operand != none && p.Line > p.last.Start {
		p.noteJoinedLines(t)
	}
	switch t.Kind {
	case syntax.Name:
		err = p.variable(t)
	case syntax.Operator:
		err = p.operator(t)
	case syntax.String:
		err = p.string(t)
	case syntax.Byte:
		err = p.character(t)
	case syntax.At:
		err = p.foreign(t)
	case syntax.Open:
		if p.Data[t.Start] == '[' {
			p.openList(t)
		} else {
			p.open(inBrackets, t.Start, binding{})
		}
	case syntax.Lambda:
		err = p.lambda(t)
	case syntax.Let:
		p.open(inLet, t.Start, binding{})
		p.lets = append(p.lets, openLet{start: t.Start})
		if ahead := p.Scanner; string(p.Text(ahead.Next())) == "rec" && ahead.Peek().Kind == syntax.Name {
			p.Scanner = ahead
			err = p.openRecursion()
		}
		if err == nil {
			err = p.definition()
		}
	case syntax.Close, syntax.Comma, syntax.Semicolon, syntax.In, syntax.EOF:
		err = p.close(t)
	default:
		err = p.unexpected(t)
	}
	p.last = t
	return err
}

func (p *parser) open(kind frameKind, start int, b binding) {
	p.stack = append(p.stack, frame{kind: kind, start: uint32(start), left: p.operand, binding: b})
	p.operand = none
}

func (p *parser) top() *frame { return &p.stack[len(p.stack)-1] }

// pop ends the innermost construct, which has become the term n.
func (p *parser) pop(n term.Ref) {
	p.operand = p.top().left
	p.stack = p.stack[:len(p.stack)-1]
	p.add(n)
}

// add takes n as the next operand.
func (p *parser) add(n term.Ref) {
	if p.operand != none {
		n = p.apply(p.operand, n)
	}
	p.operand = n
}

// apply adds an application, which is where its head is.
func (p *parser) apply(fun, arg term.Ref) term.Ref {
	return p.node(term.App, fun, arg, p.term.Nodes[fun].Pos)
}

// node adds a node. It checks the limits now and then, since one token can make any number.
func (p *parser) node(kind term.Kind, a, b, pos uint32) term.Ref {
	if len(p.term.Nodes)%1024 == 1023 {
		p.meter.Poll()
		must(p.checkSize(0))
	}
	return p.term.Add(term.Node{Kind: kind, A: a, B: b, Pos: pos})
}

// variable adds a name: a bound one, or else the first meaning that it has.
func (p *parser) variable(t syntax.Token) error {
	name, pos := p.intern(p.Text(t)), p.file.pos(t.Start)
	if binder := p.use(name); binder != none {
		p.add(p.node(term.Var, binder, 0, pos))
		return nil
	}
	text := p.term.Names[name]
	if p.Unit.DeBruijn && ground.IsNumeral(text) {
		return p.index(t)
	}
	if d := p.Unit.Find(text, p.current.Start); d != nil {
		if d = p.opts.Setting.Fragment.Answer(d); d == nil {
			return p.undefined(t, name)
		}
		p.refer(d, pos)
	} else if (p.opts.Setting.Hosted[text] || p.Unit.IsHost(text)) && p.current.users == nil {
		p.call(Function{Name: text}, t.Start)
	} else if ground.IsNumeral(text) {
		return p.integer(t)
	} else if op, ok := ground.Named(text); ok && !(op.IsEffect() && p.Unit.Fragment != nil && p.Unit.Fragment.NoEffects) {
		p.add(p.primitive(ground.Origin{Op: op}, t.Start))
	} else if d := inPrelude(text); d != nil && !p.opts.NoPrelude {
		p.refer(d, pos)
	} else if text == "def" && p.startsDefinition() {
		name := p.Next()
		return p.file.errorAt(name.End, `missing "=" after %s; write def name = term`, p.describe(name))
	} else if p.opensClause(text) {
		return p.file.errorAt(t.Start, "%s", noWhere)
	} else {
		return p.undefined(t, name)
	}
	return nil
}

// undefined adds a name that has no meaning as a constant, if those are allowed.
func (p *parser) undefined(t syntax.Token, name uint32) error {
	text := p.term.Names[name]
	if !p.opts.AllowFree || p.AtImport(t) {
		return p.unbound(t, text)
	}
	p.noteConstant(t, name)
	p.listUnbound(t, text)
	p.add(p.node(term.Free, p.constant(name), 0, p.file.pos(t.Start)))
	return nil
}

// lambda reads a λ's names. Only a dot after them makes more than one a binder.
func (p *parser) lambda(sign syntax.Token) error {
	if p.Unit.DeBruijn {
		p.nameless(sign)
		return nil
	}
	first := p.Next()
	if first.Kind != syntax.Name {
		return p.expected(first, "a name after "+p.describe(sign))
	}
	p.open(inLambda, sign.Start, p.enter(p.intern(p.Text(first))))

	if p.Offset < len(p.Data) && p.Data[p.Offset] == '.' { // which spares most λs the look ahead
		p.noteBinder(sign, first, 0, true)
		p.Offset++
		return nil
	}
	ahead, more := p.Scanner, 0
	t := ahead.Next()
	for ; t.Kind == syntax.Name; t = ahead.Next() {
		more++
	}
	if p.noteBinder(sign, first, more, t.Kind == syntax.Dot); t.Kind != syntax.Dot {
		return nil
	}
	for range more {
		t := p.Next()
		p.open(inLambda, t.Start, p.enter(p.intern(p.Text(t))))
		if err := p.checkAfter(t); err != nil {
			return err
		}
	}
	p.Scanner = ahead
	return nil
}

// definition reads what follows "let" or ";": "a x y =", or else "in".
func (p *parser) definition() error {
	name := p.Next()
	if name.Kind == syntax.Semicolon && p.top().kind == inLet && p.Peek().Kind == syntax.In {
		name = p.Next()
	}
	if name.Kind == syntax.In {
		p.endDefinitions()
		return nil
	}
	ahead := p.Scanner
	after := ahead.Next()
	for after.Kind == syntax.Name && p.sameLine(name, after) {
		after = ahead.Next()
	}
	if name.Kind != syntax.Name || after.Kind != syntax.Equals {
		return p.notDefinition(name, after)
	}
	let := &p.lets[len(p.lets)-1]
	if let.latest > 0 && after.Start > p.Peek().Start { // it has parameters
		if err := cases(p.meter.scan(p.Unit, let.latest, name.Start), p.meter.scan(p.Unit, name.Start, after.End)); err != nil {
			return err
		}
	}
	let.latest = name.Start
	id := p.intern(p.Text(name))
	p.within = append(p.within, p.term.Names[id])
	if p.top().kind == inLetRec {
		p.open(inDefinition, name.Start, binding{})
	} else {
		p.noteHidden(name)
		p.open(inDefinition, name.Start, p.enter(id))
	}
	p.parameters()
	return nil
}

// parameters reads the names up to a definition's "=", each as a λ.
func (p *parser) parameters() {
	for t := p.Next(); t.Kind == syntax.Name; t = p.Next() {
		p.noteParameter(t)
		p.open(inLambda, t.Start, p.enter(p.intern(p.Text(t))))
		must(p.checkAfter(t))
	}
}

func (p *parser) endDefinitions() {
	if p.top().kind == inLetRec {
		p.closeRecursion()
	}
}

// close handles a token that ends a term.
func (p *parser) close(t syntax.Token) error {
	endsList := t.Kind == syntax.Close && p.Data[t.Start] == ']'
	if p.operand != none {
		p.reduce()
	} else if !endsList || p.top().kind != inList {
		return p.noTerm(t)
	}
	switch kind := p.top().kind; {
	case kind == inList && (endsList || t.Kind == syntax.Comma):
		p.element(endsList)
	case kind == inBrackets && t.Kind == syntax.Close && !endsList, kind == inFile && t.Kind == syntax.EOF:
		p.pop(p.operand)
		p.ended = kind == inFile
	case kind == inDefinition && t.Kind == syntax.In:
		p.define(t)
		p.endDefinitions()
	case kind == inDefinition && t.Kind == syntax.Semicolon:
		p.define(t)
		return p.definition()
	default:
		return p.mismatched(t)
	}
	return nil
}

// reduce ends the constructs that have no closing token.
func (p *parser) reduce() {
	for {
		f, n := p.top(), p.operand
		pos := p.file.pos(int(f.start))
		switch f.kind {
		case inLambda:
			if f.joined {
				p.noteJoinedBinder(f, n)
			}
			p.leave(f.binding)
			p.indices.leave(f.binder)
			n = p.node(term.Lam, f.binder, n, pos)
		case inScopeOf:
			p.noteWhere(f)
			p.leave(f.binding)
			n = p.node(term.App, p.node(term.Lam, f.binder, n, pos), f.value, pos)
		case inOperator:
			n = p.operation()
		case inLet:
			p.lets = p.lets[:len(p.lets)-1]
		default:
			return
		}
		p.pop(n)
	}
}
