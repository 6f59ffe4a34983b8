// Package lower decides how each block runs. It is the one place where that is decided:
// package image only encodes its result as bytecode, and package codegen only prints it as Go.
//
// It runs a block symbolically. Allocations and pushes are delayed, as values and a stack
// that exist only here, while control goes on into the blocks that are known to come next.
// Where the next block is only likely, it writes a test and follows both outcomes. When it
// reaches code that is not known, or has used up its allowance, it writes the allocations and
// pushes that are still needed. So a branch that is not taken, or a frame whose value is
// there already, is never made.
package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/rehearsal"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Target says what suits a back end.
type Target struct {
	// Allowance is how much code may be inlined into one block, by Weight, and Hot how much more
	// may be inlined along each path that the rehearsal took often.
	Allowance, Hot int

	// Compiled says that the code will be Go, where a test or a delayed update frame costs far
	// less than a jump through the dispatch.
	Compiled bool

	// Has reports whether a block can be reached by a direct jump, with its arguments in
	// variables. If it is nil, none can.
	Has func(block.ID) bool
}

// A Lowerer lowers the blocks of one program.
type Lowerer struct {
	p       *block.Program
	trace   *rehearsal.Trace
	thinned *rehearsal.Trace // without the starts of blocks where they are inlined
	Target

	code  *Code
	path  *Path // that is being written
	trail []change
	visit int
	rare  bool // the path is rarely taken, so its thunks are not tried

	jumpedTo map[block.ID]bool
	inlined  []int32 // by moment, how many events the code that starts there has inlined
}

// New returns a Lowerer for some blocks. The trace may be nil.
func New(p *block.Program, trace *rehearsal.Trace, t Target, ids []block.ID) *Lowerer {
	l := &Lowerer{p: p, trace: trace, thinned: trace, Target: t, jumpedTo: map[block.ID]bool{}, inlined: make([]int32, trace.Len())}
	if trace == nil {
		return l
	}
	// A block in the middle of a hot path is inlined there, and then its own code is no longer
	// hot. A first round finds out which blocks those are.
	for _, id := range ids {
		if l.isHot(len(trace.Starts(id))) {
			l.Block(id)
		}
	}
	l.thinned = trace.Thinned(l.inlined)
	clear(l.jumpedTo)
	return l
}

// Weight estimates the size of a block's code, by the words that it loads and stores.
func Weight(b *block.Block) int {
	n := 2 + len(b.Lets) + len(b.Frames)
	b.Operands(func(block.Operand) { n++ })
	return n + len(b.Cases)*(2+len(b.Args))
}

// All lowers blocks that may jump to one another.
func (l *Lowerer) All(ids []block.ID) map[block.ID]*Code {
	all := map[block.ID]*Code{}
	// A jump to a thunk's code brings no cell to update, so that code must leave the update
	// frame to its caller. Which thunks are jumped to is known only afterwards.
	for again := true; again; {
		again = false
		for _, id := range ids {
			if c := all[id]; c == nil || !c.Suspends && l.p.Blocks[id].Kind == block.Thunk && l.jumpedTo[id] {
				all[id], again = l.Block(id), true
			}
		}
	}
	return all
}

// Block lowers one block.
func (l *Lowerer) Block(id block.ID) *Code {
	b := &l.p.Blocks[id]
	l.code, l.trail, l.rare = new(Code), l.trail[:0], b.Once
	l.path = &l.code.Path
	slots := make([]*value, 1+b.Free+b.Params)
	for i := range slots {
		slots[i] = l.variable(b.Sites[i])
	}
	self, fields := slots[0], slots[1:1+b.Free]
	st := state{allowance: l.Allowance, hot: l.Hot, at: l.thinned.Starts(id), inlined: []block.ID{id}}
	if !l.isHot(len(st.at)) { // nothing is inlined, but the tests are still the right ones
		st.hot, st.at = 0, l.trace.Starts(id)
	}
	if b.Once {
		st.allowance, st.plain = 0, true
	}
	switch {
	case b.Kind == block.Frame:
		self.evaluated = !b.Early
	case b.Kind == block.Function:
		self.id, self.fields, self.evaluated, st.idle = id, fields, true, true
	case l.Compiled && st.hot > 0 && !l.jumpedTo[id] && !b.Once && b.Free <= maxFields:
		st.stack = []*value{{kind: UpdateFrame, fields: slots[:1]}}
	default:
		l.code.Suspends = true
	}
	if b.Forwards() {
		l.emit(Shorten{self.v, fields[b.Head.Index].v, block.ID(b.Args[0].Index), block.ID(b.Args[1].Index)})
	}
	if b.Native != nil && b.Straight() {
		var try TryNative
		for i, o := range b.Inputs {
			if _, known := l.p.Integer(o); known || i < b.Params && !b.Native.Used[i] {
				continue
			} else if o.Place == block.Static {
				try.Inputs = append(try.Inputs, ^Var(o.Index))
			} else {
				try.Inputs = append(try.Inputs, Var(b.Slot(o)))
			}
		}
		l.emit(try)
	}
	l.body(id, self, fields, slots[1+b.Free:], st)
	return l.code
}

// A state is where one path has got to.
type state struct {
	stack          []*value // that has not been pushed; the top is last
	allowance, hot int      // what is left of the Target's
	inlined        []block.ID

	at      rehearsal.Moments // at which the rehearsal had come the same way
	updates int               // that the path has done since it last entered a block

	plain   bool // the path is rarely taken, so it gets no tests
	guessed bool // it has tested an unknown function for the booleans
	idle    bool // it has entered a function and allocated nothing since

	// thunk is set while a thunk is being tried: see speculate.
	thunk *value
}

func (st state) top() *value { return st.stack[len(st.stack)-1] }

func (st state) pop(n int) state {
	st.stack = slices.Clip(st.stack[:len(st.stack)-n])
	return st
}

func (st state) push(values ...*value) state {
	st.stack = slices.Concat(st.stack, values)
	return st
}

// arguments counts those above the top frame.
func (st state) arguments() (n int) {
	for n < len(st.stack) && st.stack[len(st.stack)-1-n].kind == Argument {
		n++
	}
	return n
}

// take pops n arguments, and returns them in the order of the parameters.
func (st state) take(n int) ([]*value, state) {
	args := slices.Clone(st.stack[len(st.stack)-n:])
	slices.Reverse(args)
	return args, st.pop(n)
}

func (l *Lowerer) emit(s Step) { *l.path = append(*l.path, s) }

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
	if args := st.arguments(); args < b.Params {
		if args == len(st.stack) {
			l.ifArguments(f, &st)
		} else if args <= 2 && st.thunk == nil && st.allowance > -overdraft {
			given, rest := st.take(args)
			rest = l.past(rest, f.id, true)
			rest.allowance -= tinyWeight / 2
			l.giveBack(&value{id: block.Partial1 + block.ID(args-1), fields: append([]*value{f}, given...), evaluated: true}, rest)
			return
		}
		l.leave(f, st)
		return
	}
	args, rest := st.take(b.Params)
	if b.Forwards() && !f.made {
		if l.reaches(st.stack, f) {
			l.leave(f, st) // it is tried as it is made, and may then be a boolean
			return
		}
		// Nothing else will see the closure, so there is nothing to shorten.
		l.body(f.id, f, f.fields, args, l.past(rest, f.id, false))
		return
	}
	switch rest.idle = rest.idle || b.Shape.Arms == 0 || !l.inlines(f.id, new(rest)); {
	case l.inlines(f.id, &rest):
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

// force enters a thunk that has not been allocated. If nothing else refers to it, it needs
// no cell and no update: that is the machine's rule R7.
func (l *Lowerer) force(t *value, st state) {
	b := &l.p.Blocks[t.id]
	switch {
	case b.NamesItself() || l.reaches(st.stack, t):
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
	case !tiny && slices.Contains(st.inlined, id):
		return false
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

func (l *Lowerer) has(id block.ID) bool { return l.Has != nil && l.Has(id) }

// jumps reports whether a block's code can run without its record or frame.
func (l *Lowerer) jumps(id block.ID) bool {
	b := &l.p.Blocks[id]
	return l.has(id) && b.Params+b.Free <= maxVariables && (b.Kind == block.Frame || !b.Forwards() && !b.NamesItself() && b.Native == nil)
}

// jump ends the path with a Jump, if it can.
func (l *Lowerer) jump(id block.ID, back *value, args, fields []*value, st state) bool {
	if st.thunk != nil || !l.jumps(id) {
		return false
	}
	j := Jump{Block: id, Args: l.given(&l.p.Blocks[id], args), Fields: l.vars(fields)}
	if back != nil {
		j.Value = l.use(back)
	}
	l.push(st)
	// Blocks come after those that they make, so only a jump forwards can close a loop.
	st.idle = st.idle || id >= st.inlined[0]
	j.Idle, l.jumpedTo[id] = l.isIdle(st), true
	l.emit(j)
	return true
}

// given returns the variables of a call's arguments. One that the function ignores is not
// allocated. The collector may see it all the same, so it gets a valid address.
func (l *Lowerer) given(b *block.Block, args []*value) []Var {
	vars := slices.Repeat([]Var{^Var(block.True)}, len(args))
	b.Operands(func(o block.Operand) {
		if o.Place == block.Param {
			vars[o.Index] = l.use(args[o.Index])
		}
	})
	return vars
}

// compute writes the path on which an operator gives its result at once, and reports whether it did.
func (l *Lowerer) compute(op ground.Op, operands []*value, st state) bool {
	if st.thunk != nil || st.plain {
		return false
	}
	v := l.vars(operands)
	if v[0] < 0 && v[1] < 0 { // fusion has folded two constants, unless that fails
		return false
	}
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

// leave writes the allocations and pushes that were delayed, and enters head.
func (l *Lowerer) leave(head *value, st state) {
	if st.thunk != nil {
		if len(st.stack) == 0 && head.made {
			l.emit(Replace{st.thunk.v, head.v})
		}
		return
	}
	l.rare = l.rare || len(st.at) == 0 && l.isHot(len(l.trace.Starts(st.inlined[0])))
	if head.id == block.Pair && !head.made && st.arguments() == 0 && l.Has != nil && !l.reaches(slices.Concat(st.stack, head.fields), head) {
		fields := l.vars(head.fields)
		l.push(st)
		l.emit(ReturnPair{fields[0], fields[1], l.isIdle(st)})
		return
	}
	e := Enter{Head: l.use(head)}
	l.push(st)
	switch {
	case st.arguments() > 0:
		e.Mode = Apply
	case head.evaluated:
		e.Mode = Return
	}
	e.Block = l.destination(head, e.Mode, st)
	// A function that pops more arguments than it pushes cannot be all that a loop does.
	shrinks := len(st.inlined) == 1 && len(st.stack) == st.arguments() && len(st.stack) < l.p.Blocks[st.inlined[0]].Params
	e.Idle = l.isIdle(st) && !shrinks
	l.emit(e)
}

// push writes the pushes that were delayed, just before a path ends.
func (l *Lowerer) push(st state) {
	for _, moment := range st.at {
		events := int32(len(st.inlined) - 1)
		l.inlined[moment-events] = events
	}
	if len(st.stack) == 0 {
		return
	}
	entries := make([]Entry, len(st.stack))
	for i, v := range st.stack {
		if v.kind != Argument {
			entries[i] = Entry{v.kind, v.id, l.vars(v.fields)}
		} else {
			entries[i] = Entry{Kind: Argument, Words: []Var{l.use(v)}}
		}
	}
	l.emit(Push{entries})
}

func (l *Lowerer) isIdle(st state) bool {
	return st.idle && !slices.ContainsFunc(l.trail, func(c change) bool { return c.allocates })
}
