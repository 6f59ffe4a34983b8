package codegen

import (
	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file writes the fast path of arithmetic and comparisons. It is taken when both
// operands are evaluated integers and there is no overflow or division by zero. In
// every other case the code falls through to the runtime's general operator.

// A sum is an operator, not only +, applied to its two operands.
type sum struct {
	op       ground.Op
	operands []value
	header   func() jen.Code // of its result
}

var arithmetic = map[ground.Op]string{
	ground.Add: "Sum", ground.Sub: "Difference", ground.Mul: "Product", ground.Div: "Quotient", ground.Rem: "Remainder",
}

func (p *path) sumAt(origin uint32, operands []value) sum {
	return sum{p.Blocks.Origins[origin].Op, operands[:2], func() jen.Code { return p.origin(origin) }}
}

// sumOf returns the operator that t starts by evaluating, if any.
func (p *path) sumOf(t transfer) (sum, bool) {
	switch let := p.unmade(t.head); {
	case p.b.Kind == block.Frame && p.b.Operator != 0:
		return sum{p.b.Operator, t.args, func() jen.Code { return at(p.read(t.head)[0]).Index(jen.Lit(1)) }}, true
	case let != nil && len(t.args) == 0 && p.Blocks.Blocks[let.Block].Operator != 0:
		return p.sumAt(let.Origin, values(let.Fields)), true
	case t.head.Place == block.Static:
		if r := p.Blocks.Statics[t.head.Index]; r.Block == block.Primitive && p.Blocks.Origins[r.Origin].Op.IsOperator() {
			return p.sumAt(r.Origin, t.args), true
		}
	}
	return sum{}, false
}

// compute writes a branch that is taken when the operands of s are already integers. For
// arithmetic, integer writes the body of that branch, given the three words of the result's
// record. For a comparison, boolean is called to write each outcome.
func (p *path) compute(s sum, integer func(p *path, record []jen.Code), boolean func(p *path, which block.ID)) {
	var views, places, headers, numbers []jen.Code
	for i, name := range []string{"lhs", "rhs"} {
		if n, known := p.Blocks.Integer(s.operands[i].Operand); known {
			numbers = append(numbers, jen.Lit(n))
			continue
		}
		views, places = append(views, jen.Id(name)), append(places, at(p.read(s.operands[i])[0]))
		headers, numbers = append(headers, words(name, 0, 1)...), append(numbers, p.fused("Int").Call(jen.Id(name)))
	}
	if len(views) == 0 {
		return // fusion folds two constants unless the operation fails, so the runtime must report it
	}

	var body []jen.Code
	op := s.op
	infix := jen.Add(numbers[0]).Op(op.String()).Add(numbers[1])
	if op.Compares() {
		body = append(body, jen.If(infix).Block(p.branch(func(p *path) { boolean(p, block.True) })...).
			Else().Block(p.branch(func(p *path) { boolean(p, block.False) })...))
	} else {
		num := jen.Id("num")
		record := []jen.Code{
			s.header(),
			jen.Uint32().Call(num), jen.Uint32().Call(jen.Add(num).Op(">>").Lit(32)),
		}
		body = p.branch(func(p *path) { integer(p, record) })
		if divisor, _ := p.Blocks.Integer(s.operands[1].Operand); divisor > 0 && op >= ground.Div {
			body = append([]jen.Code{jen.Add(num).Op(":=").Add(infix)}, body...)
		} else {
			checked := jen.Qual(p.Runtime+"/ground", arithmetic[op]).Call(numbers...)
			body = []jen.Code{jen.If(jen.List(num, jen.Id("ok")).Op(":=").Add(checked), jen.Id("ok")).Block(body...)}
		}
	}
	both := jen.Add(headers[0])
	if len(headers) > 1 {
		both.Op("&").Add(headers[1])
	}
	p.emit(jen.If(jen.List(views...).Op(":=").List(places...), both.Op(">=").Add(p.fused("Integer"))).Block(body...))
}

// computeCell follows the allocation of an operator's thunk, at an offset from hp. It writes
// code that overwrites the thunk with its result if that can be computed at once.
func (p *path) computeCell(s sum, offset int) {
	p.compute(s,
		func(p *path, record []jen.Code) { p.emit(assign(words("made", offset, 3), record)) },
		func(p *path, which block.ID) { p.emit(assign(words("made", offset, 1), []jen.Code{p.header(which)})) })
}

// computeHead writes a branch that computes s and returns the result to the given frames.
func (p *path) computeHead(s sum, frames []block.Record) {
	p.make(append(frameFields(frames), s.operands...)...)
	node := []jen.Code{jen.Id("node")}
	p.compute(s,
		func(p *path, record []jen.Code) {
			p.view("made", "hp")
			p.emit(assign(words("made", 0, 3), record))
			p.allocated = true
			p.giveBack(frames, assign(node, []jen.Code{jen.Id("hp")}), grow("hp", 3))
		},
		func(p *path, which block.ID) { p.giveBack(frames, assign(node, []jen.Code{p.address(int32(which))})) })
}

// giveBack ends the path by returning a value, which the code setNode puts in node. It jumps
// straight into the top frame's block if it can, and otherwise pushes the frames.
func (p *path) giveBack(frames []block.Record, setNode ...jen.Code) {
	target := jen.Code(jen.Goto().Id("answer"))
	if last := len(frames) - 1; last >= 0 && p.joinable(frames[last].Block) {
		p.hand(transfer{frames: frames[:last]}, &block.Block{}, values(frames[last].Fields), false)
		target = p.jump(p.blockName(frames[last].Block) + "_body")
	} else {
		p.push(frames, nil)
	}
	p.emit(setNode...)
	p.leave(target)
}
