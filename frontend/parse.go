package frontend

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// The grammar of .lam text:
//
//	program    = {import} term
//	library    = {import} "let" [definition {";" definition}] [";"]
//	import     = "import" string [";"]
//	term       = operand {operand} [operator term]
//	operand    = name | "-" digits | string | "@" string | "(" term ")" | lambda | let
//	lambda     = ("\" | "λ") (name {name} ("." | "->") | name) term
//	let        = "let" [definition {";" definition}] [";"] "in" term
//	definition = name "=" term
//
// The parser holds the application that it is reading, and a stack of the
// constructs around it. A token either adds an operand, opens a construct, or
// closes some. A λ and the body of a let reach as far right as they can, so
// they have no closing token of their own: they end with what is around them.
type parser struct {
	syntax.Scanner
	scope
	source *Source
	file   *file
	opts   Options

	last    syntax.Token // the one before the token in hand
	operand term.Ref     // the application so far, or none
	stack   []frame
	lets    int  // how many frames are inLet
	ended   bool // the text is read
	tokens  int  // so far

	libraries []*library     // every file so far, the program first
	imported  []definition   // theirs, each after those that it may use
	loans     map[int]*loan  // by index in the prelude
	lending   *loan          // the one being read, or nil
	functions map[string]int // into source.Functions
}

type frameKind uint8

const (
	inFile    frameKind = iota
	inLibrary           // a let that has no "in"
	inBrackets
	inLambda
	inLet        // lies under the frames of its definitions
	inDefinition // reading e in "a = e"
	inScopeOf    // reading what follows "a = e"
	inOperator   // reading b in "a + b"
)

// A frame is a construct that is still open.
type frame struct {
	kind    frameKind
	op      ground.Op
	start   uint32   // an offset in the file
	left    term.Ref // what the construct will be an argument of, or none
	value   term.Ref // of a finished definition, or an operator's left operand
	binding          // of a λ or a definition
}

func parseText(s *Source, f *file, opts Options) error {
	nodes, binders := syntax.Estimate(f.data)
	nodes, binders = s.limits.room(nodes), s.limits.room(binders)
	t := &term.Term{Nodes: make([]term.Node, 0, nodes), Binders: make([]uint32, 0, binders), Origins: make([]ground.Origin, 1)}
	program := &library{File: s.Files[0]}
	p := &parser{
		Scanner: syntax.Scanner{Data: f.data}, scope: newScope(t), source: s, file: f, opts: opts, operand: none,
		libraries: []*library{program}, loans: map[int]*loan{}, functions: map[string]int{},
	}
	if err := p.imports([]*library{program}); err != nil {
		return err
	}
	exposed := p.expose(program)
	t.Origins[0] = f.start(p.Peek().Start)
	p.open(inFile, 0, binding{})
	if err := p.run(); err != nil {
		return err
	}
	p.leaveAll(exposed)
	s.Term, t.Root, p.operand = t, p.operand, none
	for _, d := range slices.Backward(p.imported) {
		p.surround(d)
	}
	return p.addPrelude()
}

// run reads to the end of the text.
func (p *parser) run() error {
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
	switch t.Kind {
	case syntax.Name:
		err = p.variable(t)
	case syntax.Operator:
		err = p.operator(t)
	case syntax.String:
		err = p.string(t)
	case syntax.At:
		err = p.foreign(t)
	case syntax.Open:
		p.open(inBrackets, t.Start, binding{})
	case syntax.Lambda:
		err = p.lambda(t)
	case syntax.Let:
		p.lets++
		p.open(inLet, t.Start, binding{})
		err = p.definition()
	case syntax.Close, syntax.Semicolon, syntax.In, syntax.EOF:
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

func (p *parser) node(kind term.Kind, a, b, pos uint32) term.Ref {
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
	if ground.IsNumeral(text) {
		return p.integer(t)
	}
	if p.opts.Setting.Hosted[text] && p.lending == nil {
		p.call(Function{Name: text}, t.Start)
	} else if op, ok := spelt[text]; ok {
		p.add(p.primitive(ground.Origin{Op: op}, t.Start))
	} else if binder := p.borrow(name, pos); binder != none {
		p.add(p.node(term.Var, binder, 0, pos))
	} else if p.opts.AllowFree && !p.atImport(t) {
		p.noteConstant(t, name)
		p.add(p.node(term.Free, p.constant(name), 0, pos))
	} else {
		return p.unbound(t, text)
	}
	return nil
}

// lambda reads a λ's names. Only a dot after them makes more than one a binder.
func (p *parser) lambda(sign syntax.Token) error {
	first := p.Next()
	if first.Kind != syntax.Name {
		return p.expected(first, "a name after "+p.describe(sign))
	}
	p.open(inLambda, sign.Start, p.enter(p.intern(p.Text(first))))

	ahead, more := p.Scanner, 0
	t := ahead.Next()
	for ; t.Kind == syntax.Name; t = ahead.Next() {
		more++
	}
	if t.Kind != syntax.Dot {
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

// definition reads what follows "let" or ";": "a =", or else "in".
func (p *parser) definition() error {
	name := p.Next()
	if name.Kind == syntax.Semicolon && p.top().kind == inLet && p.Peek().Kind == syntax.In {
		name = p.Next()
	}
	switch library := p.inOutermostLibraryLet(); {
	case name.Kind == syntax.In && library:
		return p.libraryWithIn(name)
	case name.Kind == syntax.In:
		return nil
	case name.Kind == syntax.EOF && library:
		p.ended = true
		return nil
	}
	if name.Kind != syntax.Name || p.Peek().Kind != syntax.Equals {
		return p.notDefinition(name)
	}
	p.Next()
	p.open(inDefinition, name.Start, p.enter(p.intern(p.Text(name))))
	return nil
}

// close handles a token that ends a term.
func (p *parser) close(t syntax.Token) error {
	if p.operand == none {
		return p.noTerm(t)
	}
	p.reduce()
	switch kind := p.top().kind; {
	case kind == inBrackets && t.Kind == syntax.Close, kind == inFile && t.Kind == syntax.EOF:
		p.pop(p.operand)
		p.ended = kind == inFile
	case kind == inDefinition && t.Kind == syntax.In && p.inOutermostLibraryLet():
		return p.libraryWithIn(t)
	case kind == inDefinition && t.Kind == syntax.EOF && p.inOutermostLibraryLet():
		p.define()
		p.ended = true
	case kind == inDefinition && t.Kind == syntax.In:
		p.define()
	case kind == inDefinition && t.Kind == syntax.Semicolon:
		p.define()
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
			p.leave(f.binding)
			n = p.node(term.Lam, f.binder, n, pos)
		case inScopeOf:
			p.leave(f.binding)
			n = p.node(term.App, p.node(term.Lam, f.binder, n, pos), f.value, pos)
		case inOperator:
			n = p.operation()
		case inLet:
			p.lets--
		default:
			return
		}
		p.pop(n)
	}
}

// define ends "a = e". Then t will become (\a.t) e, or (\a.t) (Y (\a.e)) if e
// mentions a.
func (p *parser) define() {
	f := p.top()
	f.kind, f.value, p.operand = inScopeOf, p.operand, none
	if p.used[f.binder] {
		pos := p.file.pos(int(f.start))
		f.value = p.node(term.App, p.fixedPoint(pos), p.node(term.Lam, f.binder, f.value, pos), pos)
		p.leave(f.binding)
		f.binding = p.enter(p.term.Binders[f.binder])
	}
}

// fixedPoint adds Y = \f.(\x.x x) (\x.f (x x)).
func (p *parser) fixedPoint(pos uint32) term.Ref {
	variable := func(binder uint32) term.Ref { return p.node(term.Var, binder, 0, pos) }
	apply := func(fun, arg term.Ref) term.Ref { return p.node(term.App, fun, arg, pos) }
	f := p.binder(p.intern([]byte("f")))
	x, y := p.binder(p.intern([]byte("x"))), p.binder(p.intern([]byte("x")))
	left := p.node(term.Lam, x, apply(variable(x), variable(x)), pos)
	right := p.node(term.Lam, y, apply(variable(f), apply(variable(y), variable(y))), pos)
	return p.node(term.Lam, f, apply(left, right), pos)
}
