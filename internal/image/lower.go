package image

import (
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file turns a block into instructions. It inlines the blocks that are known to run
// next, and delays allocations and pushes until control reaches code that is not known. So
// the arm of a case, or a frame whose value is there already, is never allocated.

// Budgets for the blocks that are joined to one, in operands.
const (
	joinedToOne = 160
	joinedInAll = 1 << 20
)

// A value is what is known of a record, or of a frame that is not pushed yet.
type value struct {
	id      block.ID // of its block, or unknown
	fields  []*value // unless it is static
	static  *block.Record
	made    bool
	operand uint32 // once it is made: a slot, or fused.Frame and the number of a constant
	visit   int
}

const unknown block.ID = -1

type lowerer struct {
	*Image
	p         *block.Program
	code      []uint32
	constants []uint32
	numbers   map[uint32]uint32 // of the constants
	slot      uint32            // the next free one
	trail     []*value          // those made on the current path
	visit     int
	err       error
}

// lower returns the words of fused.Program.Blocks. The first blocks get no instructions.
func (im *Image) lower(limits *budget.Budget, p *block.Program, order []block.ID, compiled int) ([]uint32, error) {
	l := lowerer{Image: im, p: p, numbers: map[uint32]uint32{}}
	words := make([]uint32, 1+len(order), 32*len(order)+1)
	words[0] = uint32(len(order))
	joined := min(joinedToOne, joinedInAll/(1+len(order)-compiled)+joinedToOne/4)
	for i, id := range order {
		if err := limits.Tick(); err != nil {
			return nil, err
		}
		b := &p.Blocks[id]
		selects := l.selects(b)
		l.reset()
		switch {
		case i < compiled:
			l.mention(b)
		case b.Once:
			l.block(b, 0)
		default:
			l.block(b, joined)
		}
		first, count := uint32(fused.Room+len(words)), uint32(len(l.constants))+selects*fused.Selects
		if b.Early {
			count |= fused.Early
		}
		words = append(append(words, l.constants...), b.Pos, count)
		words[1+i] = uint32(fused.Room + len(words))
		for _, word := range l.code {
			if word >= fused.Frame {
				word += first - fused.Frame
			}
			words = append(words, word)
		}
	}
	return words, l.err
}

func (l *lowerer) reset() {
	for _, c := range l.constants {
		delete(l.numbers, c)
	}
	l.code, l.constants, l.trail, l.slot = l.code[:0], l.constants[:0], l.trail[:0], fused.FieldSlot
}

// selects returns 1 or 2 if b is a cell that, given a pair, only goes on with that field.
func (l *lowerer) selects(b *block.Block) uint32 {
	if b.Kind != block.Thunk || b.Free != 1 || b.Head.Place != block.Free || b.NamesItself() {
		return 0
	}
	l.reset()
	l.body(b, nil, []*value{{id: block.Pair, fields: inSlots(1, 2), made: true}}, nil, nil, joinedToOne/4)
	if len(l.code) != 2 || l.code[0] != fused.Return || l.code[1] > 2 {
		return 0
	}
	return l.code[1]
}

// mention lists what generated code can name.
func (l *lowerer) mention(b *block.Block) {
	b.Children(func(id block.ID) { l.header(id) })
	b.Operands(func(o block.Operand) {
		if o.Place == block.Static {
			l.constant(l.Addresses[o.Index])
		}
	})
}

func (l *lowerer) constant(word uint32) uint32 {
	n, ok := l.numbers[word]
	if !ok {
		n = uint32(len(l.constants))
		l.numbers[word], l.constants = n, append(l.constants, word)
	}
	return fused.Frame | n
}

func (l *lowerer) header(id block.ID) uint32 { return l.constant(fused.Frame | l.Headers[id]) }

func (l *lowerer) emit(words ...uint32) { l.code = append(l.code, words...) }

// inSlots returns n values that lie from a slot on.
func inSlots(first uint32, n int) []*value {
	all, list := make([]value, n), make([]*value, n)
	for i := range all {
		all[i], list[i] = value{id: unknown, made: true, operand: first + uint32(i)}, &all[i]
	}
	return list
}

func (l *lowerer) fresh(n int) uint32 {
	if l.slot += uint32(n); l.slot > fused.Room {
		l.err = fmt.Errorf("the program has more than %d variables in use at one place", fused.Room)
	}
	return l.slot - uint32(n)
}

func (l *lowerer) block(b *block.Block, budget int) {
	switch b.Kind {
	case block.Function:
		l.emit(fused.Take, uint32(b.Params))
	case block.Thunk:
		l.emit(fused.Suspend)
	default:
		l.emit(fused.Resume)
	}
	if b.Forwards() {
		l.emit(fused.Shorten, fused.FieldSlot+uint32(b.Head.Index), l.Headers[b.Args[0].Index], l.Headers[b.Args[1].Index])
	}
	l.slot = fused.FieldSlot + uint32(max(b.Free, fused.Loaded))
	l.body(b, inSlots(0, 1)[0], inSlots(fused.FieldSlot, b.Free), inSlots(fused.ParamSlot, b.Params), nil, budget-cost(b))
}

func cost(b *block.Block) int {
	n := 2 + len(b.Lets) + len(b.Frames)
	b.Operands(func(block.Operand) { n++ })
	return n
}

// body goes through a block. The top of the history is the end of stack.
func (l *lowerer) body(b *block.Block, self *value, fields, params, stack []*value, budget int) {
	locals := make([]value, len(b.Lets))
	find := func(o block.Operand) *value {
		switch o.Place {
		case block.Self:
			return self
		case block.Free:
			return fields[o.Index]
		case block.Param:
			return params[o.Index]
		case block.Local:
			return &locals[o.Index]
		}
		return l.static(o.Index)
	}
	record := func(r block.Record) value {
		v := value{id: r.Block, fields: make([]*value, len(r.Fields))}
		for i, o := range r.Fields {
			v.fields[i] = find(o)
		}
		return v
	}
	for i, let := range b.Lets {
		v := &locals[i]
		if *v = record(let.Record); let.Op == block.Make {
			continue
		}
		from := l.operands(v.fields)
		*v = value{id: unknown, made: true, operand: l.fresh(1)}
		if let.Op == block.Link {
			l.emit(fused.Extend, v.operand, from[0], from[1], uint32(let.Depth))
		} else {
			l.emit(fused.Fetch, v.operand, from[0], uint32(let.Depth), uint32(let.Target))
		}
	}
	stack = slices.Grow(slices.Clip(stack), len(b.Frames)+len(b.Args))
	for _, frame := range b.Frames {
		v := record(frame)
		stack = append(stack, &v)
	}
	for _, arg := range slices.Backward(b.Args) {
		stack = append(stack, find(arg))
	}

	head := find(b.Head)
	if top := len(stack) - 1; b.Kind == block.Frame && b.Operator != 0 || head.id == block.Primitive && l.p.Origins[head.static.Origin].Op.IsOperator() {
		l.compute([]*value{stack[top], stack[top-1], head}, stack[:top-1], budget, func() { l.leave(head, stack) })
	} else {
		l.cases(head, stack, b.Cases, budget)
	}
}

func (l *lowerer) static(index int32) *value {
	r := &l.p.Statics[index]
	v := &value{id: r.Block, static: r, operand: l.Addresses[index]}
	if l.p.Blocks[r.Block].Kind == block.Thunk {
		v.id = unknown // it may have been updated
	}
	return v
}

// test writes an instruction that skips, then the code for when it does not hold, and
// then that for when it does.
func (l *lowerer) test(instruction []uint32, otherwise, then func()) {
	at, slot, trail := len(l.code), l.slot, len(l.trail)
	l.emit(instruction...)
	otherwise()
	l.code[at+1] = uint32(len(l.code) - at - len(instruction))
	for _, v := range l.trail[trail:] {
		v.made = false
	}
	l.slot, l.trail = slot, l.trail[:trail]
	then()
}

// cases takes the head apart on the spot if it is one of the constructors that are expected.
func (l *lowerer) cases(head *value, stack []*value, cases []block.ID, budget int) {
	if head.id != unknown || len(cases) == 0 || budget <= 0 {
		l.apply(head, stack, budget)
		return
	}
	shape := l.p.Blocks[cases[0]].Shape
	share := budget / len(cases)
	operand, first := l.operand(head), l.fresh(max(shape.Fields, 2))
	l.test([]uint32{fused.IfHeader, 0, operand, l.header(cases[0]), first},
		func() { l.cases(head, stack, cases[1:], budget-share) },
		func() {
			fields := inSlots(first, shape.Fields)
			slices.Reverse(fields)
			l.apply(stack[len(stack)-1-shape.Pick], slices.Concat(stack[:len(stack)-shape.Arms], fields), share)
		})
}

// compute goes on with the result of an operator if it is there at once.
func (l *lowerer) compute(operands, stack []*value, budget int, otherwise func()) {
	from, result := l.operands(operands), l.fresh(1)
	l.test(append([]uint32{fused.Eager, 0, result}, from...), otherwise, func() { l.giveBack(inSlots(result, 1)[0], stack, budget) })
}

func (l *lowerer) kind(v *value) (k block.Kind, known bool) {
	if v.id == unknown {
		return 0, false
	}
	return l.p.Blocks[v.id].Kind, true
}

// arguments counts those above the top frame.
func (l *lowerer) arguments(stack []*value) (n int) {
	for _, v := range slices.Backward(stack) {
		if k, known := l.kind(v); known && k == block.Frame {
			break
		}
		n++
	}
	return n
}

// apply ends the path by entering head, or goes on into its block if that is known.
func (l *lowerer) apply(head *value, stack []*value, budget int) {
	kind, known := l.kind(head)
	args := l.arguments(stack)
	switch {
	case known && kind != block.Thunk && args == 0:
		l.giveBack(head, stack, budget)
		return
	case known && kind == block.Function:
		if b := &l.p.Blocks[head.id]; args >= b.Params && cost(b) <= budget && !b.Forwards() {
			params := slices.Clone(stack[len(stack)-b.Params:])
			slices.Reverse(params)
			l.body(b, head, l.fieldsOf(head), params, stack[:len(stack)-b.Params], budget-cost(b))
			return
		}
	case known && kind == block.Thunk && !head.made:
		b := &l.p.Blocks[head.id]
		if l.visit++; l.reaches(stack, head) || b.NamesItself() {
			break
		} else if b.Operator != 0 && args == 0 {
			l.compute(head.fields, stack, budget, func() { l.leave(head, stack) })
			return
		} else if b.Operator == 0 && cost(b) <= budget {
			// A cell that nothing else holds needs no update: that is R7.
			l.body(b, nil, head.fields, nil, stack, budget-cost(b))
			return
		}
	case args == 0 && len(stack) > 0 && cost(&l.p.Blocks[stack[len(stack)-1].id]) <= budget:
		l.test([]uint32{fused.IfValue, 0, l.operand(head)}, func() { l.leave(head, stack) }, func() { l.giveBack(head, stack, budget) })
		return
	}
	l.leave(head, stack)
}

// giveBack is apply for a head that is a value.
func (l *lowerer) giveBack(head *value, stack []*value, budget int) {
	if top := len(stack) - 1; top >= 0 && l.arguments(stack) == 0 {
		if b := &l.p.Blocks[stack[top].id]; cost(b) <= budget {
			l.body(b, head, stack[top].fields, nil, stack[:top], budget-cost(b))
			return
		}
	}
	l.leave(head, stack)
}

func (l *lowerer) fieldsOf(v *value) []*value {
	if v.static != nil && v.fields == nil {
		for _, o := range v.static.Fields {
			v.fields = append(v.fields, l.static(o.Index))
		}
	}
	return v.fields
}

// reaches reports whether a target that is not made is among some values or their fields.
func (l *lowerer) reaches(values []*value, target *value) bool {
	return slices.ContainsFunc(values, func(v *value) bool {
		seen := v.visit == l.visit
		v.visit = l.visit
		return v == target || !seen && !v.made && l.reaches(v.fields, target)
	})
}

// leave does the allocations and pushes that were delayed, and enters head.
func (l *lowerer) leave(head *value, stack []*value) {
	var pushed []uint32
	for _, v := range stack {
		if k, known := l.kind(v); known && k == block.Frame {
			fields := l.operands(v.fields)
			slices.Reverse(fields)
			pushed = append(append(pushed, fields...), l.header(v.id))
		} else {
			pushed = append(pushed, l.operand(v))
		}
	}
	if operand := l.operand(head); len(pushed) == 0 {
		l.emit(fused.Return, operand)
	} else {
		l.emit(unrolled(fused.Enter, len(pushed)), uint32(len(pushed)), operand)
		l.emit(pushed...)
	}
}

func unrolled(instruction uint32, operands int) uint32 {
	if operands > fused.Unrolled {
		return instruction
	}
	return instruction + uint32(operands)
}

func (l *lowerer) operands(values []*value) []uint32 {
	list := make([]uint32, len(values))
	for i, v := range values {
		list[i] = l.operand(v)
	}
	return list
}

// operand returns where a value is, and makes its record if this path has not.
func (l *lowerer) operand(v *value) uint32 {
	if v.static != nil {
		return l.constant(v.operand)
	} else if v.made {
		return v.operand
	}
	v.made, v.operand, l.trail = true, l.fresh(1), append(l.trail, v)
	fields := l.operands(v.fields)
	n := 1 + len(fields)
	if l.p.Blocks[v.id].Operator != 0 {
		l.emit(fused.Eager, uint32(3+n), v.operand)
		l.emit(fields...)
	} else if slices.Contains(v.fields, v) {
		l.emit(fused.Here, v.operand)
	}
	l.emit(unrolled(fused.Make, n), uint32(n), v.operand, l.header(v.id))
	l.emit(fields...)
	return v.operand
}
