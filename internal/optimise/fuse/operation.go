package fuse

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// evaluate fuses e as the rest of b, and goes on from a frame in which its value is v.
func (f *fuser) evaluate(b *builder, e ir.Expr, then func(c *builder, v ir.Var)) {
	v := f.newVar()
	f.frame(b, v, func(c *builder) { then(c, v) })
	b.opensMain = false
	f.body(b, e)
}

// operation fuses an Op as the rest of b. Its operands need no thunks.
func (f *fuser) operation(b *builder, e ir.Expr) {
	n := f.t.At(e)
	switch op := f.t.Op(n); {
	case f.IsCheap(e):
		b.Head = f.atom(b, e, role{})
	case !op.Strict():
		f.effect(b, n, block.Operand{Place: block.Static})
	case op == ground.Fail:
		f.evaluate(b, n.Body, func(c *builder, v ir.Var) { f.perform(c, n.Origin, f.operand(c, v)) })
	case op.IsEffect():
		f.evaluate(b, n.Body, func(c *builder, v ir.Var) { f.effect(c, n, f.operand(c, v)) })
	case f.t.At(n.Body).Kind == ir.Int:
		f.evaluate(b, n.Arg, func(c *builder, right ir.Var) {
			f.perform(c, n.Origin, f.atom(c, n.Body, role{}), f.operand(c, right))
		})
	default:
		f.evaluate(b, n.Body, func(c *builder, left ir.Var) {
			if f.IsCheap(n.Arg) {
				c.Head = f.pending(c, n.Origin, f.operand(c, left), f.atom(c, n.Arg, role{}))
				return
			}
			f.evaluate(c, n.Arg, func(d *builder, right ir.Var) {
				f.perform(d, n.Origin, f.operand(d, left), f.operand(d, right))
			})
		})
	}
}

// effect ends b with an effect, under a frame for what follows it.
func (f *fuser) effect(b *builder, n ir.Node, operand block.Operand) {
	op, k := f.t.Op(n), f.t.At(n.Body)
	switch {
	case op.Strict():
		f.frame(b, 0, func(c *builder) { f.body(c, n.Arg) })
	case op == ground.Choose:
		choice := f.newVar()
		f.frame(b, choice, func(c *builder) { f.push(c, f.operand(c, choice), []ir.Expr{n.Body, n.Arg}, booleans) })
	case k.Kind == ir.Lam:
		f.frame(b, k.Var, func(c *builder) { f.body(c, k.Body) })
	default:
		f.frame(b, 0, func(c *builder) {
			c.Head, c.Args = f.atom(c, n.Body, role{}), []block.Operand{{Place: block.Self}}
		})
	}
	f.perform(b, n.Origin, operand)
}

// perform ends b by handing values to a primitive.
func (f *fuser) perform(b *builder, origin uint32, operands ...block.Operand) {
	b.Head, b.Args = f.constant(block.Record{Block: block.Primitive, Origin: origin}), operands
}

func (f *fuser) constant(r block.Record) block.Operand {
	return block.Operand{Place: block.Static, Index: f.static(r)}
}

// pending makes the thunk of an operator, which need not wait if its operands do not.
func (f *fuser) pending(b *builder, origin uint32, left, right block.Operand) block.Operand {
	left.Callee, right.Callee = 0, 0
	op := f.t.Origins[origin].Op
	x, leftKnown := f.program.Integer(left)
	y, rightKnown := f.program.Integer(right)
	if n, ok := ground.Compute(op, x, y); ok && leftKnown && rightKnown {
		if op.Compares() {
			return block.Operand{Place: block.Static, Index: int32(1 - n)}
		}
		return f.constant(block.Record{Block: block.Integer, Origin: origin, Value: n})
	}

	primitive := f.constant(block.Record{Block: block.Primitive, Origin: origin})
	r := block.Record{Block: f.operator(op), Origin: origin, Fields: []block.Operand{left, right, primitive}}
	if !b.Once || left.Place != block.Static || right.Place != block.Static {
		return b.add(block.Let{Record: r}, 0)
	}
	index := f.reserve()
	f.program.Statics[index] = r
	return block.Operand{Place: block.Static, Index: index}
}

// operator returns the one block of an operator's thunks, whose fields are the
// two operands and the primitive. It evaluates the operands in turn.
func (t *table) operator(op ground.Op) block.ID {
	field := func(i int32) block.Operand { return block.Operand{Place: block.Free, Index: i} }
	stage := func(b block.Block, fields ...block.Operand) []block.Record {
		b.Free, b.Loop, b.Sites = len(fields), true, make([]uint32, 1+len(fields))
		return []block.Record{{Block: t.block(&b), Fields: fields}}
	}
	self := block.Operand{Place: block.Self}
	last := stage(block.Block{Kind: block.Frame, Operator: op, Head: field(1), Args: []block.Operand{field(0), self}}, self, field(1))
	turn := stage(block.Block{Kind: block.Frame, Frames: last, Head: field(0)}, field(1), field(2))
	return stage(block.Block{Kind: block.Thunk, Operator: op, Frames: turn, Head: field(0)}, field(0), field(1), field(2))[0].Block
}
