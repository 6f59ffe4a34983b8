package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file follows the machine from one block into the next.

// body goes through a block.
func (l *Lowerer) body(id block.ID, self *value, fields, params []*value, st state) {
	b := &l.p.Blocks[id]
	locals := make([]value, len(b.Lets))
	find := func(o block.Operand) (v *value) {
		switch o.Place {
		case block.Static:
			return l.static(o.Index)
		case block.Self:
			v = self
		case block.Free:
			v = fields[o.Index]
		case block.Param:
			v = params[o.Index]
		case block.Local:
			v = &locals[o.Index]
		}
		// The interpreter also serves comparisons, which overwrite functions that they find equal.
		if o.Callee != 0 && v.id == Unknown && l.Compiled {
			l.learn(v, l.p.Callees[o.Callee], nil)
		}
		return v
	}
	findAll := func(operands []block.Operand) []*value {
		list := make([]*value, len(operands))
		for i, o := range operands {
			list[i] = find(o)
		}
		return list
	}
	for i := range b.Lets {
		let, slot := &b.Lets[i], 1+b.Free+b.Params+i
		if let.Op == block.Make {
			locals[i] = value{id: let.Block, site: b.Sites[slot], evaluated: l.p.Blocks[let.Block].Kind == block.Function}
			locals[i].fields = findAll(let.Fields)
			continue
		}
		from := l.vars(findAll(let.Fields))
		locals[i] = *l.variable(b.Sites[slot])
		l.emit(Chain{locals[i].v, let, from})
	}
	st.stack = slices.Grow(slices.Clip(st.stack), len(b.Frames)+len(b.Args))
	for _, frame := range b.Frames {
		st.stack = append(st.stack, &value{kind: Frame, id: frame.Block, fields: findAll(frame.Fields)})
	}
	for _, arg := range slices.Backward(b.Args) {
		st.stack = append(st.stack, find(arg))
	}
	head, op := find(b.Head), ground.Literal
	if b.Kind == block.Frame && b.Operator != 0 {
		op = b.Operator
	} else if head.id == block.Primitive {
		op = l.p.Origins[l.p.Statics[^head.v].Origin].Op
	}
	if !op.IsOperator() {
		l.apply(head, b.Cases, st)
		return
	}
	operands, rest := st.take(2)
	if l.compute(op, append(operands, head), rest) {
		st.plain, st.at = true, nil
	}
	l.leave(head, st)
}

// apply ends the path by entering head. The guesses are constructors that it may be.
func (l *Lowerer) apply(head *value, guesses []block.ID, st state) {
	switch {
	case head.id != Unknown && l.p.Blocks[head.id].Kind == block.Thunk:
		l.force(head, st)
	case head.evaluated && st.arguments() == 0:
		l.giveBack(head, st)
	case head.id == Unknown:
		l.predict(head, guesses, st)
	case l.p.Blocks[head.id].Kind == block.Function:
		l.call(head, st)
	default:
		l.leave(head, st)
	}
}

// call applies a known function to the arguments on the stack.
func (l *Lowerer) call(f *value, st state) {
	b := &l.p.Blocks[f.id]
	if st.arguments() < b.Params {
		l.callShort(f, st)
		return
	}
	args, rest := st.take(b.Params)
	if b.Forwards() && !f.made {
		if l.reaches(st.stack, f) {
			l.leave(f, st) // it is tried as it is made, and may then be a boolean
			return
		}
		// Nothing else will see the closure, so there is nothing to shorten.
		l.ifBoolean(f, &st)
		_, rest = st.take(b.Params)
		l.body(f.id, f, f.fields, args, l.past(rest, f.id, false))
		return
	}
	inlined := l.inlines(f.id, &rest)
	rest.idle = rest.idle || b.Shape.Arms == 0 || !inlined // a constructor alone makes no loop
	switch {
	case inlined:
		l.body(f.id, f, l.open(f), args, rest)
	case !f.made && !b.NamesItself() && !l.reaches(st.stack, f) && l.jump(f.id, nil, args, f.fields, rest):
	case st.thunk == nil && l.has(f.id):
		head, given := l.use(f), l.given(b, args)
		l.push(rest)
		l.emit(Call{head, f.id, given, l.isIdle(rest)})
	default:
		l.leave(f, st)
	}
}

// callShort applies a known function to fewer arguments than it takes.
func (l *Lowerer) callShort(f *value, st state) {
	args := st.arguments()
	isShort := args < len(st.stack)
	if !isShort {
		isShort = l.ifArguments(f, &st)
	}
	if !isShort || args == 0 || args > 2 || st.thunk != nil || st.allowance <= -overdraft {
		l.leave(f, st)
		return
	}
	given, rest := st.take(args)
	rest = l.past(rest, f.id, true)
	rest.allowance -= tinyWeight / 2
	l.giveBack(&value{id: block.Partial1 + block.ID(args-1), fields: append([]*value{f}, given...), evaluated: true}, rest)
}

// force enters a thunk that has not been allocated. If nothing else refers to it, it needs
// no thunk and no update: that is the machine's rule R7.
func (l *Lowerer) force(t *value, st state) {
	b := &l.p.Blocks[t.id]
	switch {
	case b.NamesItself():
	case l.reaches(st.stack, t):
		if l.forceShared(t, st) {
			return
		}
	case b.Operator != 0:
		// The thunk of an operator would be tried as it is made, but this also follows the result.
		if st.arguments() > 0 && !b.Operator.Compares() || !l.compute(b.Operator, t.fields, st) {
			break
		}
		st.plain, st.at = true, nil
		if l.jump(t.id, nil, nil, t.fields, st) {
			return
		}
	case l.inlines(t.id, &st):
		l.body(t.id, nil, t.fields, nil, st)
		return
	case l.jump(t.id, nil, nil, t.fields, st):
		return
	}
	l.leave(t, st)
}

// forceShared makes a thunk that something else refers to, and goes on into it with its update
// frame delayed. It reports whether it has done so, which it does only on a hot path.
func (l *Lowerer) forceShared(t *value, st state) bool {
	id, fields := t.id, t.fields
	isWorthIt := l.mayPeek(st) && l.isHot(l.trace.Count(st.at, id)) && st.waitingThunks() < maxWaiting
	if !isWorthIt || l.p.Blocks[id].Operator != 0 || !l.inlines(id, &st) {
		return false
	}
	rare := l.rare
	l.rare = true // keeps use from speculating on a thunk that is about to run anyway
	l.use(t)
	l.rare = rare
	l.body(id, t, fields, nil, st.push(&value{kind: UpdateFrame, fields: []*value{t}}))
	return true
}

// giveBack returns a value to the frame on top of the stack.
func (l *Lowerer) giveBack(v *value, st state) {
	if len(st.stack) == 0 {
		l.peek(v, st)
		return
	}
	switch top, rest := st.top(), st.pop(1); {
	case top.kind == UpdateFrame:
		l.update(top.fields[0], v)
		rest.updates++
		l.apply(v, nil, rest)
	case l.inlines(top.id, &rest):
		l.body(top.id, v, top.fields, nil, rest)
	case !l.jump(top.id, v, nil, top.fields, rest):
		l.leave(v, st)
	}
}

// compute writes the path on which an operator gives its result at once, and reports whether it did.
func (l *Lowerer) compute(op ground.Op, operands []*value, st state) bool {
	if st.thunk != nil || st.plain {
		return false
	}
	v := l.vars(operands)
	c := Compute{Operation: Operation{op, v[0], v[1], v[2]}}
	if op.Compares() {
		st.allowance /= 2
		c.Then = l.branch(func() { l.apply(l.static(int32(block.True)), nil, st) })
		c.Else = l.branch(func() { l.apply(l.static(int32(block.False)), nil, st) })
	} else {
		c.Then = l.branch(func() {
			result := l.variable(0)
			l.code.Variables[result.v].Block = block.Integer
			result.id, result.evaluated, c.To = block.Integer, true, result.v
			l.allocated(result)
			l.apply(result, nil, st)
		})
	}
	l.emit(c)
	return true
}

const (
	// A block of this weight is no larger than the call that it replaces. Such blocks are
	// inlined even when the allowance is spent, until it is overdrawn by as much again.
	tinyWeight = 8
	overdraft  = 24

	maxFields    = 8  // that are loaded into variables all at once
	maxVariables = 20 // that a jump hands over
)

// inlines reports whether to go on into a block, and if so takes that from the allowance.
func (l *Lowerer) inlines(id block.ID, st *state) bool {
	b := &l.p.Blocks[id]
	weight := Weight(b)
	tiny := len(b.Lets)+len(b.Frames)+len(b.Cases) == 0 && (weight <= tinyWeight || b.Shape.Arms > 0) && st.allowance > -overdraft
	switch {
	case b.Native != nil || b.Forwards() || !b.Straight():
		return false // the first two do their work where their own code starts
	case !tiny && slices.Contains(st.inlined, id) && (len(st.stack) == 0 || slices.Contains(st.inlined[slices.Index(st.inlined, id)+1:], id)):
		return false // a loop; but a second copy may use up what the first left on the stack
	case weight <= st.hot && l.isHot(l.trace.Count(st.at, id)):
		st.hot -= weight
	case tiny || weight <= st.allowance:
		st.allowance -= weight
	default:
		return false
	}
	*st = l.past(*st, id, false)
	return true
}

// past returns the state once a block has been entered, which with short is a function that lacks arguments.
func (l *Lowerer) past(st state, id block.ID, short bool) state {
	if st.at, st.updates = l.trace.After(st.at, id, short), 0; short {
		id = Unknown
	}
	st.inlined = append(slices.Clip(st.inlined), id)
	return st
}
