package frontend

import (
	"strconv"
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

// unquote returns the bytes that a string token stands for.
func (p *parser) unquote(t syntax.Token) (string, error) {
	text := make([]byte, 0, t.End-t.Start)
	for rest := string(p.Text(t)[1:]); rest != `"`; {
		at := t.End - len(rest)
		if rest == "" {
			return "", p.unclosedString(t)
		}
		if r, size := utf8.DecodeRuneInString(rest); r == utf8.RuneError && size == 1 {
			return "", p.illegal(syntax.Token{Kind: syntax.Illegal, Start: at, End: at + 1})
		}
		r, multibyte, tail, err := strconv.UnquoteChar(rest, '"')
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

// lists adds data that was written at pos.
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
		z := b.p.binder(0)
		list = b.lambda(z, b.p.apply(b.p.apply(b.variable(z), element(i)), list))
	}
	return list
}
