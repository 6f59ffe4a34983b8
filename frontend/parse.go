package frontend

import (
	"slices"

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
	scanner
	scope
	source *Source
	file   *file
	opts   Options

	last    token    // the one before the token in hand
	operand term.Ref // the application so far, or none
	stack   []frame
	lets    int  // how many frames are inLet
	ended   bool // the text is read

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
	nodes, binders := estimate(f.data)
	nodes, binders = s.limits.room(nodes), s.limits.room(binders)
	t := &term.Term{Nodes: make([]term.Node, 0, nodes), Binders: make([]uint32, 0, binders), Origins: make([]ground.Origin, 1)}
	program := &library{File: s.Files[0]}
	p := &parser{
		scanner: scanner{data: f.data}, scope: newScope(t), source: s, file: f, opts: opts, operand: none,
		libraries: []*library{program}, loans: map[int]*loan{}, functions: map[string]int{},
	}
	if err := p.imports([]*library{program}); err != nil {
		return err
	}
	exposed := p.expose(program)
	t.Origins[0] = f.start(p.peek().start)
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
		t := p.next()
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

func (p *parser) step(t token) (err error) {
	switch t.kind {
	case tokName:
		err = p.variable(t)
	case tokOperator:
		err = p.operator(t)
	case tokString:
		err = p.string(t)
	case tokAt:
		err = p.foreign(t)
	case tokOpen:
		p.open(inBrackets, t.start, binding{})
	case tokLambda:
		err = p.lambda(t)
	case tokLet:
		p.lets++
		p.open(inLet, t.start, binding{})
		err = p.definition()
	case tokClose, tokSemicolon, tokIn, tokEnd:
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
func (p *parser) variable(t token) error {
	name, pos := p.intern(p.text(t)), p.file.pos(t.start)
	if binder := p.use(name); binder != none {
		p.add(p.node(term.Var, binder, 0, pos))
		return nil
	}
	text := p.term.Names[name]
	if ground.IsNumeral(text) {
		return p.integer(t)
	}
	if op, ok := spelt[text]; ok {
		p.add(p.primitive(ground.Origin{Op: op}, t.start))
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
func (p *parser) lambda(sign token) error {
	first := p.next()
	if first.kind != tokName {
		return p.expected(first, "a name after "+p.describe(sign))
	}
	p.open(inLambda, sign.start, p.enter(p.intern(p.text(first))))

	ahead, more := p.scanner, 0
	t := ahead.next()
	for ; t.kind == tokName; t = ahead.next() {
		more++
	}
	if t.kind != tokDot {
		return nil
	}
	for range more {
		t := p.next()
		p.open(inLambda, t.start, p.enter(p.intern(p.text(t))))
		if err := p.checkAfter(t); err != nil {
			return err
		}
	}
	p.scanner = ahead
	return nil
}

// definition reads what follows "let" or ";": "a =", or else "in".
func (p *parser) definition() error {
	name := p.next()
	if name.kind == tokSemicolon && p.top().kind == inLet && p.peek().kind == tokIn {
		name = p.next()
	}
	switch library := p.inOutermostLibraryLet(); {
	case name.kind == tokIn && library:
		return p.libraryWithIn(name)
	case name.kind == tokIn:
		return nil
	case name.kind == tokEnd && library:
		p.ended = true
		return nil
	}
	if name.kind != tokName || p.peek().kind != tokEquals {
		return p.notDefinition(name)
	}
	p.next()
	p.open(inDefinition, name.start, p.enter(p.intern(p.text(name))))
	return nil
}

// close handles a token that ends a term.
func (p *parser) close(t token) error {
	if p.operand == none {
		return p.noTerm(t)
	}
	p.reduce()
	switch kind := p.top().kind; {
	case kind == inBrackets && t.kind == tokClose, kind == inFile && t.kind == tokEnd:
		p.pop(p.operand)
		p.ended = kind == inFile
	case kind == inDefinition && t.kind == tokIn && p.inOutermostLibraryLet():
		return p.libraryWithIn(t)
	case kind == inDefinition && t.kind == tokEnd && p.inOutermostLibraryLet():
		p.define()
		p.ended = true
	case kind == inDefinition && t.kind == tokIn:
		p.define()
	case kind == inDefinition && t.kind == tokSemicolon:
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
