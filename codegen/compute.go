package codegen

import (
	"math"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file writes the fast path of arithmetic and comparisons. It is taken when both
// operands are evaluated integers and there is no overflow or division by zero. In
// every other case the code falls through to the runtime's general operator.

var arithmetic = map[ground.Op]string{
	ground.Add: "Sum", ground.Sub: "Difference", ground.Mul: "Product", ground.Div: "Quotient", ground.Rem: "Remainder",
}

// operate prints a branch that is taken when the operands are already integers. Its body is
// what integer returns, given the three words of the result's record, or for a comparison
// what boolean returns for each outcome.
func (s *scope) operate(o lower.Operation, integer func(record []jen.Code) []jen.Code, boolean func(block.ID) []jen.Code) {
	var views, places, headers, numbers []jen.Code
	_, rightKnown := s.integer(o.Right)
	for i, v := range []lower.Var{o.Left, o.Right} {
		// Of two constants one is read from its record, since Go refuses a constant that overflows.
		if n, known := s.integer(v); known && (i == 1 || !rightKnown) {
			numbers = append(numbers, jen.Lit(n))
			continue
		}
		name := [...]string{"lhs", "rhs"}[i]
		views, places = append(views, jen.Id(name)), append(places, s.record(v))
		headers, numbers = append(headers, words(name, 0, 1)...), append(numbers, s.fused("Int").Call(jen.Id(name)))
	}
	var body []jen.Code
	infix := jen.Add(numbers[0]).Op(o.Op.String()).Add(numbers[1])
	if o.Op.Compares() {
		body = append(body, jen.If(infix).Block(boolean(block.True)...).Else().Block(boolean(block.False)...))
	} else {
		num := jen.Id("num")
		body = integer([]jen.Code{s.resultHeader(o.Primitive), jen.Uint32().Call(num), jen.Uint32().Call(jen.Add(num).Op(">>").Lit(32))})
		if divisor, _ := s.integer(o.Right); divisor > 0 && o.Op >= ground.Div {
			body = append([]jen.Code{jen.Add(num).Op(":=").Add(infix)}, body...)
		} else if factor, i := s.factor(o); factor > 0 { // Go would not inline ground.Product here
			small := jen.Add(numbers[1-i]).Op("<=").Lit(math.MaxInt64 / factor).Op("&&").Add(numbers[1-i]).Op(">=").Lit(math.MinInt64 / factor)
			body = []jen.Code{jen.If(jen.Add(num).Op(":=").Add(infix), small).Block(body...)}
		} else {
			checked := jen.Qual(s.Runtime+"/ground", arithmetic[o.Op]).Call(numbers...)
			body = []jen.Code{jen.If(jen.List(num, jen.Id("ok")).Op(":=").Add(checked), jen.Id("ok")).Block(body...)}
		}
	}
	both := jen.Add(headers[0])
	if len(headers) > 1 {
		both.Op("&").Add(headers[1])
	}
	s.emit(jen.If(jen.List(views...).Op(":=").List(places...), both.Op(">=").Add(s.fused("Integer"))).Block(body...))
}

// integer returns the value of a static integer.
func (p *printer) integer(v lower.Var) (n int64, known bool) {
	if index, is := v.Static(); is {
		return p.Blocks.Integer(block.Operand{Place: block.Static, Index: index})
	}
	return 0, false
}

// factor returns a positive constant operand of a multiplication and which one it is, or else 0.
func (p *printer) factor(o lower.Operation) (n int64, operand int) {
	for i, v := range slices.Backward([]lower.Var{o.Left, o.Right}) {
		if n, known := p.integer(v); known && n > 0 && o.Op == ground.Mul {
			return n, i
		}
	}
	return 0, 0
}

// resultHeader returns the header of the integers that an operator makes.
func (p *printer) resultHeader(primitive lower.Var) jen.Code {
	if index, is := primitive.Static(); is {
		return p.origin(p.Blocks.Statics[index].Origin)
	}
	return p.record(primitive).Index(jen.Lit(1))
}

// computeThunk follows the allocation of an operator's thunk, at an offset from hp. It prints
// code that overwrites the thunk with its result if that can be computed at once.
func (s *scope) computeThunk(o lower.Operation, offset int) {
	s.operate(o,
		func(record []jen.Code) []jen.Code { return []jen.Code{assign(words("made", offset, 3), record)} },
		func(which block.ID) []jen.Code {
			return []jen.Code{assign(words("made", offset, 1), []jen.Code{s.header(which)})}
		})
}

func (s *scope) compute(c lower.Compute) {
	s.operate(c.Operation,
		func(record []jen.Code) []jen.Code {
			then := scope{printer: s.printer, declared: map[string]bool{}}
			then.view("made", jen.Id("hp"))
			then.declare(c.To, jen.Id("hp"))
			then.emit(assign(words("made", 0, 3), record), grow("hp", 3))
			then.steps(c.Then)
			return then.out
		},
		func(which block.ID) []jen.Code {
			if which == block.True {
				return s.path(c.Then)
			}
			return s.path(c.Else)
		})
}
