package codegen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// maxUnfolded bounds how many calls of selectors in a row are inlined.
const maxUnfolded = 3

// A transfer is how a path ends: it pushes frames, and applies head to args.
type transfer struct {
	frames []block.Record
	head   value
	args   []value
}

// run writes the whole block.
func (p *path) run() {
	t := transfer{p.b.Frames, value{Operand: p.b.Head}, values(p.b.Args)}
	if p.b.Native != nil {
		p.offerNative()
	}
	if len(p.b.Cases) > 0 {
		p.cases(t, p.b.Cases)
		p.unlikely = true
		p.guessed = slices.Contains(p.b.Cases, block.True) || slices.Contains(p.b.Cases, block.False)
	}
	if p.b.Forwards() {
		p.shorten(t)
	}
	p.apply(t, 0)
}

// booleans are the best guess for an unknown function that is given two arguments.
var booleans = []block.ID{block.True, block.False}

// cases writes a switch on the head's header, with an arm for each of the given constructors.
// An arm allocates only the branch that its constructor selects, and can often jump into that
// branch without allocating at all.
func (p *path) cases(t transfer, ids []block.ID) {
	p.make(append(p.common(t), t.head)...)
	var arms []jen.Code
	for _, id := range ids {
		arm := t.pick(p.Blocks.Blocks[id].Shape)
		arms = append(arms, jen.Case(p.header(id)).Block(p.branch(func(p *path) { p.apply(arm, 0) })...))
	}
	if slices.Equal(ids, booleans) {
		// They have no fields, and an arm may need those of an outer head.
		p.emit(jen.Switch(at(p.read(t.head)[0]).Index(jen.Lit(0))).Block(arms...))
		return
	}
	p.switchOn(t.head, arms)
}

// switchOn picks an arm by the header of head, whose fields the arms can read.
func (p *path) switchOn(head value, arms []jen.Code) {
	p.emit(jen.Switch(jen.Id("head").Op(":=").Add(at(p.read(head)[0])), words("head", 0, 1)[0]).Block(arms...))
}

// pick returns the transfer that t reduces to if its head is a constructor of this shape.
func (t transfer) pick(shape block.Shape) transfer {
	arm := transfer{frames: t.frames, head: t.args[shape.Pick]}
	for i := range shape.Fields {
		arm.args = append(arm.args, value{field: 1 + i})
	}
	arm.args = append(arm.args, t.args[shape.Arms:]...)
	return arm
}

// common returns the values that every arm needs, so that they are allocated once, before the
// switch.
func (p *path) common(t transfer) (list []value) {
	count := make([]int, len(p.made))
	for _, arg := range t.args {
		want := make([]bool, len(p.made))
		p.wanted([]value{arg}, want)
		for i := range want {
			if want[i] {
				count[i]++
			}
		}
	}
	for i, n := range count {
		if n > 1 && n == len(t.args) {
			list = append(list, value{Operand: block.Operand{Place: block.Local, Index: int32(i)}})
		}
	}
	return append(list, frameFields(t.frames)...)
}

// apply ends the path with the call t. The more is known about its head, the more direct the
// jump.
func (p *path) apply(t transfer, unfolded int) {
	if s, ok := p.sumOf(t); ok {
		p.computeHead(s, t.frames)
	}
	if let := p.unmade(t.head); let != nil && p.join(t, let) {
		return
	}
	id, known := p.callee(t.head)
	callee := &p.Blocks.Blocks[id]
	switch {
	case !known:
		if len(t.args) >= 2 && !p.guessed && p.b.Operator == 0 && p.unmade(t.head) == nil && t.head.Place != block.Static {
			p.guessed = true
			p.cases(t, booleans)
		}
		if len(t.args) == 0 && len(t.frames) > 0 {
			p.skipFrame(t)
		}
		p.enter(t)
		if len(t.args) == 0 {
			p.leave(jen.Goto().Id("evaluate"))
		} else {
			p.leave(jen.Goto().Id("enter"))
		}
	case len(t.args) == 0:
		p.enter(t)
		p.leave(jen.Goto().Id("answer"))
	case unfolded < maxUnfolded && p.unfolds(t):
		p.apply(p.unfold(t), unfolded+1)
	case len(t.args) >= callee.Params && p.has(id):
		p.make(t.head)
		p.hand(t, callee, nil, true)
		p.leave(p.jump(p.blockName(id) + "_call"))
	case p.has(id):
		p.enter(t)
		p.leave(jen.Goto().Id(p.blockName(id)))
	default:
		p.enter(t)
		p.leave(jen.Goto().Id("enter"))
	}
}

// enter pushes the frames and arguments of t, and puts its head in node.
func (p *path) enter(t transfer) {
	p.make(append(append(frameFields(t.frames), t.args...), t.head)...)
	p.push(t.frames, t.args)
	p.emit(assign([]jen.Code{jen.Id("node")}, p.read(t.head)))
}

// callee returns the function block that v is known to be a record of.
func (p *path) callee(v value) (id block.ID, known bool) {
	switch {
	case v.field != 0:
		return 0, false
	case v.Place == block.Static:
		id = p.Blocks.Statics[v.Index].Block
	case v.Place == block.Local:
		id = p.b.Lets[v.Index].Block
	case v.Callee != 0:
		id = p.Blocks.Callees[v.Callee]
	default:
		return 0, false
	}
	return id, p.Blocks.Blocks[id].Kind == block.Function && !p.Blocks.Blocks[id].Forwards()
}

// unfolds reports whether t calls a static function that can be inlined, because it allocates
// nothing and pushes no frame.
func (p *path) unfolds(t transfer) bool {
	id, known := p.callee(t.head)
	callee := &p.Blocks.Blocks[id]
	return known && t.head.Place == block.Static && len(t.args) >= callee.Params && len(callee.Lets)+len(callee.Frames) == 0
}

// unfold inlines such a call, and returns the call that the function ends with.
func (p *path) unfold(t transfer) transfer {
	callee := &p.Blocks.Blocks[p.Blocks.Statics[t.head.Index].Block]
	translate := func(o block.Operand) value {
		switch o.Place {
		case block.Self:
			return t.head
		case block.Free:
			return value{Operand: p.Blocks.Statics[t.head.Index].Fields[o.Index]}
		case block.Param:
			return t.args[o.Index]
		}
		return value{Operand: o}
	}
	next := transfer{frames: t.frames, head: translate(callee.Head)}
	for _, arg := range callee.Args {
		next.args = append(next.args, translate(arg))
	}
	next.args = append(next.args, t.args[callee.Params:]...)
	return next
}

// join tries to end the path by jumping into the body of the head, a local closure, without
// allocating that closure. It reports whether it did.
func (p *path) join(t transfer, let *block.Let) bool {
	b, fields := &p.Blocks.Blocks[let.Block], values(let.Fields)
	want := make([]bool, len(p.made))
	p.wanted(slices.Concat(fields, t.args, frameFields(t.frames)), want)
	switch {
	case want[t.head.Index]:
		return false
	case let.Block == block.Pair && len(t.args) == 0:
		p.hand(t, &block.Block{}, fields, false)
		p.leave(p.jump("answerPair"))
		return true
	case !p.joinable(let.Block):
		return false
	case b.Shape.Arms > 0 && (b.Shape.Arms > 1 || len(t.args) > 0):
		return false // a case analysis is waiting for it, most likely
	case len(t.args) >= b.Params:
		// A thunk that nothing else holds needs no update: that is R7.
		p.hand(t, b, fields, false)
		p.leave(p.jump(p.blockName(let.Block) + "_body"))
		return true
	case len(t.frames) > 0:
		return false
	}

	// The missing arguments are often on the stack already.
	p.make(append(fields, t.args...)...)
	p.takeWaiting(t, let, false)
	if len(t.args) == 0 && len(fields) < fused.MinRecord {
		p.takeWaiting(t, let, true)
	}
	return false
}

// takeWaiting writes a branch that jumps into a function if its missing arguments are on the
// stack. With underCell, they lie under the update frame of a thunk in the nursery, and the
// function's closure is written straight into that thunk.
func (p *path) takeWaiting(t transfer, let *block.Let, underCell bool) {
	fields, missing, depth := values(let.Fields), p.Blocks.Blocks[let.Block].Params-len(t.args), 0
	top, test := words("top", 0, 2), jen.Null()
	if underCell {
		depth = 2
		test = jen.Add(top[0]).Op("==").Add(p.fused("Update")).Op("&&").Add(top[1]).Op("<").Add(p.fused("Young")).Op("&&")
	}
	waiting := words("top", depth, missing)
	p.emit(jen.If(jen.Id("top").Op(":=").Add(at(jen.Id("sp"))), test.Add(union(waiting)).Op("<").Add(p.fused("Frame"))).Block(
		p.branch(func(p *path) {
			if underCell {
				p.emit(jen.Id("made").Op(":=").Add(at(top[1])))
				p.emit(assign(words("made", 0, 1+len(fields)), append([]jen.Code{p.header(let.Block)}, p.read(fields...)...)))
			}
			p.setRegisters(slices.Concat(p.read(t.args...), waiting, p.read(fields...)))
			p.emit(grow("sp", depth+missing))
			p.leave(p.jump(p.blockName(let.Block) + "_body"))
		})...))
}

// skipFrame writes a branch for when the head is already a value. It jumps into the top
// frame's block without pushing that frame.
func (p *path) skipFrame(t transfer) {
	last := len(t.frames) - 1
	frame := t.frames[last]
	if !p.joinable(frame.Block) || p.unmade(t.head) != nil {
		return
	}
	p.make(frameFields(t.frames)...)
	p.emit(jen.If(at(p.read(t.head)[0]).Index(jen.Lit(0)).Op("&").Add(p.fused("Lazy")).Op("==").Lit(0)).Block(
		p.branch(func(p *path) {
			p.hand(transfer{frames: t.frames[:last], head: t.head}, &block.Block{}, values(frame.Fields), true)
			p.leave(p.jump(p.blockName(frame.Block) + "_body"))
		})...))
}

// hand sets up a direct jump. It puts the callee's arguments and then fields in the registers,
// and with withHead puts the head in node. The rest of t is pushed on the stack.
func (p *path) hand(t transfer, callee *block.Block, fields []value, withHead bool) {
	uses := make([]bool, callee.Params)
	callee.Operands(func(o block.Operand) {
		if o.Place == block.Param {
			uses[o.Index] = true
		}
	})
	given := slices.Clone(t.args[:callee.Params])
	for i := range given {
		if !uses[i] {
			// The callee ignores this argument, but the collector may see it, so it must be a
			// valid reference.
			given[i] = value{Operand: block.Operand{Place: block.Static}}
		}
	}
	given = append(given, fields...)
	rest := t.args[callee.Params:]
	p.make(slices.Concat(given, rest, frameFields(t.frames))...)
	p.push(t.frames, rest)
	p.setRegisters(p.read(given...))
	if withHead {
		p.emit(assign([]jen.Code{jen.Id("node")}, p.read(t.head)))
	}
}

func (p *path) setRegisters(list []jen.Code) {
	if p.registers = max(p.registers, len(list)); len(list) > 0 {
		p.emit(assign(registers(0, len(list)), list))
	}
}

// shorten writes code for a closure such as \x y.b y x. Once b is a boolean the closure equals
// one too, and is overwritten with it. Otherwise a chain of negations would be walked again at
// each use.
func (p *path) shorten(t transfer) {
	self := at(p.read(value{})[0]).Index(jen.Lit(0))
	var arms []jen.Code
	for i, arg := range t.args {
		arms = append(arms, jen.Case(p.header(block.ID(i))).Block(jen.Add(self).Op("=").Add(p.header(block.ID(arg.Index)))))
	}
	p.emit(jen.Switch(at(p.read(t.head)[0]).Index(jen.Lit(0))).Block(arms...))
}
