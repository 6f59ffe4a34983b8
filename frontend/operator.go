package frontend

import (
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Integers, infix operators and effects. Each becomes a term.Prim.

func precedence(op ground.Op) int {
	switch {
	case op.Compares():
		return 1
	case op == ground.Add || op == ground.Sub:
		return 2
	}
	return 3
}

// primitive adds a Prim that was written at offset.
func (p *parser) primitive(o ground.Origin, offset int) term.Ref {
	switch {
	case !p.makesProgram() && (o.Op == ground.Literal || o.Op.IsOperator()): // one origin serves for all of a kind
		o.Value = 0
		if p.shared[o.Op] > 0 {
			return p.node(term.Prim, p.shared[o.Op], 0, p.file.pos(offset))
		}
		p.shared[o.Op] = uint32(len(p.term.Origins))
	case p.current.users == nil:
		o.At = p.file.at(offset)
		o.Place, o.Within = o.At.String(), p.within[len(p.within)-1]
	default:
		f, use := p.source.locate(p.current.users[0].pos)
		o.At, o.Prelude = f.at(use), true
		o.Place, o.Within = p.placeOfUse()
	}
	return p.term.Primitive(o, p.file.pos(offset))
}

func (p *parser) integer(t syntax.Token) error {
	digits := string(p.Text(t))
	switch v, err := ground.Parse(digits); {
	case err == nil && p.Unit.Church:
		return p.church(t, v.Int)
	case err == nil:
		p.add(p.primitive(ground.Origin{Value: v.Int}, t.Start))
	case p.Unit.Church || !p.source.Reading.Unit.Big && !p.Unit.Big:
		message := p.describe(t) + " does not fit in a 64-bit integer"
		return p.file.faultAt(t.Start, fault.Error{Message: message, Advice: fault.BigIntegers})
	default:
		p.add(p.largeInteger(digits, t.Start))
	}
	return nil
}

// largeInteger spells an integer of more than 64 bits as arithmetic on literals that fit,
// so that an initial graph never holds a big integer.
func (p *parser) largeInteger(digits string, offset int) term.Ref {
	const width = 18
	digits, negative := strings.CutPrefix(digits, "-")
	literal := func(n int64) term.Ref { return p.primitive(ground.Origin{Value: n}, offset) }
	operate := func(op ground.Op, a, b term.Ref) term.Ref {
		return p.apply(p.apply(p.primitive(ground.Origin{Op: op}, offset), a), b)
	}
	n := term.Ref(none)
	for end := (len(digits)-1)%width + 1; digits != ""; digits, end = digits[end:], width {
		part, _ := strconv.ParseInt(digits[:end], 10, 64)
		if negative {
			part = -part
		}
		if n == none {
			n = literal(part)
		} else {
			n = operate(ground.Add, operate(ground.Mul, n, literal(1e18)), literal(part))
		}
	}
	return n
}

// operator takes the application so far as a left operand, once the operators
// before it that bind as tightly have had it.
func (p *parser) operator(t syntax.Token) error {
	op, _ := ground.Named(string(p.Text(t)))
	if p.operand == none {
		digits := p.Peek()
		if op == ground.Sub && digits.Start == t.End && ground.IsNumeral(string(p.Text(digits))) {
			return p.integer(syntax.Token{Kind: syntax.Name, Start: t.Start, End: p.Next().End})
		}
		return p.noLeftOperand(t)
	}
	for f := p.top(); f.kind == inOperator && precedence(f.op) >= precedence(op); f = p.top() {
		if f.op.Compares() {
			return p.file.errorAt(t.Start, "comparisons do not chain: %v gives a boolean, which %v cannot compare", f.op, op)
		}
		p.pop(p.operation())
	}
	p.stack = append(p.stack, frame{kind: inOperator, op: op, start: uint32(t.Start), left: none, value: p.operand})
	p.operand = none
	return nil
}

// operation applies the innermost operator to its operands.
func (p *parser) operation() term.Ref {
	f := p.top()
	return p.apply(p.apply(p.primitive(ground.Origin{Op: f.op}, int(f.start)), f.value), p.operand)
}

// start returns the origin of a program's arguments, for a term that starts at
// offset. It spares a pure program the file's table of places.
func (f *file) start(offset int) ground.Origin {
	at := f.places.Early(offset)
	return ground.Origin{Place: at.String(), At: at, Name: ground.Arguments}
}
