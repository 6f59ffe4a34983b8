package frontend

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
)

// A string is a list of bytes, each a list of eight bits.
const (
	cellNodes = 5 // \z.z h t, with h a variable
	// A longer string defines each of its distinct bytes once, which takes a
	// twelfth of the nodes. A short one is a value as it stands.
	longestUnshared = 256
)

// unquote returns the bytes that a token in quotes stands for.
func (p *parser) unquote(t syntax.Token) (string, error) {
	text, quote := make([]byte, 0, t.End-t.Start), string(p.Text(t)[:1])
	for rest := string(p.Text(t)[1:]); rest != quote; {
		p.meter.tick()
		at := t.End - len(rest)
		if rest == "" {
			return "", p.unclosedString(t)
		}
		if r, size := utf8.DecodeRuneInString(rest); r == utf8.RuneError && size == 1 {
			return "", p.illegal(syntax.Token{Kind: syntax.Illegal, Start: at, End: at + 1})
		}
		r, multibyte, tail, err := strconv.UnquoteChar(rest, '"')
		if t.Kind == syntax.Byte && rest[0] == '"' {
			r, tail, err = '"', rest[1:], nil
		} else if t.Kind == syntax.Byte && strings.HasPrefix(rest, "\\`") {
			r, tail, err = '`', rest[2:], nil
		}
		if err != nil {
			return "", p.file.errorAt(at, `unknown escape in a string; write \\ for a backslash`)
		}
		if rest = tail; multibyte {
			text = utf8.AppendRune(text, r)
		} else {
			text = append(text, byte(r))
		}
	}
	return string(text), nil
}

func (p *parser) string(t syntax.Token) error {
	text, err := p.unquote(t)
	if err != nil {
		return err
	}
	if err := p.checkSize(cellNodes * len(text)); err != nil {
		return err
	}
	b := lists{p, p.file.pos(t.Start)}
	if !p.makesProgram() {
		p.add(b.list(min(len(text), 1), func(int) term.Ref { return b.choice(0) }))
		return nil
	}
	if len(text) <= longestUnshared {
		p.add(b.list(len(text), func(i int) term.Ref { return b.octet(text[i]) }))
		return nil
	}
	var distinct []byte
	binders := map[byte]uint32{}
	list := b.list(len(text), func(i int) term.Ref {
		if _, ok := binders[text[i]]; !ok {
			binders[text[i]], distinct = p.binder(0), append(distinct, text[i])
		}
		return b.variable(binders[text[i]])
	})
	for _, c := range distinct {
		list = p.apply(b.lambda(binders[c], list), b.octet(c))
	}
	p.add(list)
	return nil
}

func (p *parser) character(t syntax.Token) error {
	text, err := p.unquote(t)
	if err != nil {
		return err
	} else if len(text) != 1 {
		return p.file.errorAt(t.Start, "a character in backquotes is one byte, and this is %d; write a string, in double quotes", len(text))
	}
	p.add(lists{p, p.file.pos(t.Start)}.octet(text[0]))
	return nil
}

func (p *parser) openList(t syntax.Token) {
	p.open(inList, t.Start, binding{})
	p.top().value = term.Ref(len(p.elements))
}

// element ends an element of a list, and if last is set the list too. An element that is an
// application is passed to cons, because under the λ of a pair it would be evaluated at each use.
func (p *parser) element(last bool) {
	if p.operand != none {
		p.elements, p.operand = append(p.elements, p.operand), none
	}
	if !last {
		return
	}
	b, first := lists{p, p.file.pos(int(p.top().start))}, p.top().value
	if elements := p.elements[first:]; len(elements) == 1 {
		p.noteGrouping(p.top(), elements[0])
	}
	list, isWork := b.choice(1), func(n term.Ref) bool { return p.term.Nodes[n].Kind == term.App }
	for _, head := range slices.Backward(p.elements[first:]) {
		if !isWork(head) && !isWork(list) {
			list = b.pair(head, list)
			continue
		}
		h, t := p.binder(0), p.binder(0)
		list = p.apply(p.apply(b.lambda(h, b.lambda(t, b.pair(b.variable(h), b.variable(t)))), head), list)
	}
	p.elements = p.elements[:first]
	p.pop(list)
}

// lists builds the λ-terms of lists, bytes and booleans, all at one position in the source.
type lists struct {
	p   *parser
	pos uint32
}

func (b lists) variable(binder uint32) term.Ref { return b.p.node(term.Var, binder, 0, b.pos) }

func (b lists) lambda(binder uint32, body term.Ref) term.Ref {
	return b.p.node(term.Lam, binder, body, b.pos)
}

// choice adds \x y.x for 0, and for 1 \x y.y, which is the empty list too.
func (b lists) choice(bit byte) term.Ref {
	binders := [2]uint32{b.p.binder(0), b.p.binder(0)}
	return b.lambda(binders[0], b.lambda(binders[1], b.variable(binders[bit])))
}

func (b lists) octet(c byte) term.Ref {
	return b.list(8, func(i int) term.Ref { return b.choice(c >> (7 - i) & 1) })
}

func (b lists) list(length int, element func(int) term.Ref) term.Ref {
	list := b.choice(1)
	for i := length - 1; i >= 0; i-- {
		list = b.pair(element(i), list)
	}
	return list
}

func (b lists) pair(head, tail term.Ref) term.Ref {
	z := b.p.binder(0)
	return b.lambda(z, b.p.apply(b.p.apply(b.variable(z), head), tail))
}
