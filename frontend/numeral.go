package frontend

import (
	"bytes"
	"strconv"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
)

// What digits mean in other dialects: Church numerals, or de Bruijn indices.

func (p *parser) church(t syntax.Token, n int64) error {
	if n < 0 {
		return p.file.errorAt(t.Start, "a Church numeral cannot be negative")
	} else if err := p.checkSize(2 * int(min(n, 1<<29))); err != nil {
		return err
	}
	b, f, x := lists{p, p.file.pos(t.Start)}, p.binder(p.intern([]byte("f"))), p.binder(p.intern([]byte("x")))
	body := b.variable(x)
	for range n {
		body = p.apply(b.variable(f), body)
	}
	p.add(b.lambda(f, b.lambda(x, body)))
	return nil
}

// indices are the open λs that have no names.
type indices struct {
	binders []uint32
	first   map[*syntax.Unit]int // the index of the innermost λ in each text: 0 or 1
}

func (x *indices) leave(binder uint32) {
	if last := len(x.binders) - 1; last >= 0 && x.binders[last] == binder {
		x.binders = x.binders[:last]
	}
}

func (p *parser) nameless(sign syntax.Token) {
	if p.Peek().Kind == syntax.Dot {
		p.Next()
	}
	p.open(inLambda, sign.Start, p.enter(0))
	p.indices.binders = append(p.indices.binders, p.top().binder)
}

// index adds the variable that a de Bruijn index stands for. Indices count from 0 if the
// text has a 0, which could mean nothing else, and otherwise from 1.
func (p *parser) index(t syntax.Token) error {
	x := &p.indices
	first, known := x.first[p.Unit]
	if !known {
		first = 1
		s := p.meter.scan(p.Unit, 0, len(p.Unit.Code))
		for t := s.Next(); t.Kind != syntax.EOF && first == 1; t = s.Next() {
			if t.Kind == syntax.Name && len(bytes.TrimLeft(s.Text(t), "0")) == 0 {
				first = 0
			}
		}
		x.first[p.Unit] = first
	}
	n, err := strconv.Atoi(string(p.Text(t)))
	if err != nil || n-first >= len(x.binders) {
		hint := ""
		if t.End-t.Start > 1 {
			hint = "; put a space between two indices"
		}
		return p.file.errorAt(t.Start, "the index %s is under only %d λ, counting from %d%s", p.describe(t), len(x.binders), first, hint)
	}
	p.add(p.node(term.Var, x.binders[len(x.binders)-1-(n-first)], 0, p.file.pos(t.Start)))
	return nil
}
