package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file writes the tests. Each is for a case that the rehearsal met often, or that
// fusion has guessed from the shape of a call.

const (
	hotShare  = 2000 // a path is hot if one in so many steps of the rehearsal took it
	likelyOne = 8    // a case gets a test if it was one in so many at its place
	maxTests  = 4    // at one place, apart from the guesses
	// maxWaiting bounds the thunks that are inlined in one another. Each way out pushes all their frames.
	maxWaiting = 8
	// A thunk must be so many times hotter to be inlined, since a chain of them would be unrolled far.
	thunkHeat = 4
)

func (l *Lowerer) isHot(moments int) bool {
	return moments > 0 && float64(moments)*l.weight*hotShare >= float64(l.trace.Len())
}

// outcomes returns what often happened next in the rehearsal, the commonest first.
func (l *Lowerer) outcomes(st state) []trace.Outcome {
	all := l.trace.Outcomes(st.at, st.updates)
	all = slices.DeleteFunc(all, func(o trace.Outcome) bool {
		return !l.isHot(len(o.At)) || len(o.At)*likelyOne < len(st.at) || o.Block == trace.Other && !o.Updates
	})
	return all[:min(len(all), maxTests)]
}

func (l *Lowerer) kindOf(o trace.Outcome) block.Kind {
	if o.Updates {
		return block.Ground
	}
	return l.p.Blocks[o.Block].Kind
}

func (l *Lowerer) isCode(o trace.Outcome) bool {
	return l.kindOf(o) == block.Function && l.p.Blocks[o.Block].Shape.Arms == 0 && !l.p.Blocks[o.Block].Forwards()
}

// split returns the state for one outcome of a test, and leaves the others in st.
func (st *state) split(at trace.Moments, ways int) state {
	branch := *st
	if branch.at, st.at = at, st.at.Without(at); branch.allowance > 0 {
		branch.allowance /= ways
	}
	return branch
}

// predict enters a record that is not known.
func (l *Lowerer) predict(head *value, guesses []block.ID, st state) {
	if st.plain {
		l.leave(head, st)
		return
	}
	if st.arguments() > 0 {
		targets := l.targets(head, l.outcomes(st), guesses, &st)
		for _, o := range targets {
			l.ifFunction(head, o.Block, st.split(o.At, len(targets)))
		}
		l.rare = l.rare || len(guesses) > 0 && !l.isHot(len(st.at))
	} else {
		l.ifValue(head, &st)
	}
	if !head.evaluated && l.mayPeek(st) {
		for _, o := range l.outcomes(st) {
			if l.kindOf(o) == block.Thunk && l.isHot(len(o.At)/thunkHeat) {
				l.ifThunk(head, o, &st)
			}
		}
	}
	l.leave(head, st)
}

// ifThunk writes the path on which head is a thunk of one block. Its update frame is delayed like
// the rest of the stack, so the path can go on with the thunk's value.
func (l *Lowerer) ifThunk(head *value, o trace.Outcome, st *state) {
	b := &l.p.Blocks[o.Block]
	if b.Free > maxFields || b.Once || st.waitingThunks() >= maxWaiting || !l.inlines(o.Block, new(*st)) {
		return
	}
	test := IfRecord{Record: head.v, Block: o.Block}
	inner := st.split(o.At, 1)
	test.Then = l.branch(func() {
		var fields []*value
		fields, test.Fields = l.fields(o.Block)
		l.inlines(o.Block, &inner)
		l.body(o.Block, head, fields, nil, inner.push(&value{kind: UpdateFrame, fields: []*value{head}}))
	})
	l.emit(test)
}

// targets returns the functions that are worth a test where head is applied.
func (l *Lowerer) targets(head *value, outcomes []trace.Outcome, guesses []block.ID, st *state) (targets []trace.Outcome) {
	args := st.arguments()
	for _, o := range outcomes {
		if l.kindOf(o) != block.Function {
			continue
		}
		b := &l.p.Blocks[o.Block]
		direct := b.Params <= args && l.has(o.Block) || b.Params > args && args == len(st.stack) && l.mayPeek(*st) && l.jumps(o.Block)
		partial := b.Params > args && args <= 2 && args < len(st.stack) && st.thunk == nil
		if !b.Forwards() && (direct || partial || b.Params <= args && l.inlines(o.Block, new(*st))) {
			targets = append(targets, o)
		}
	}
	// An unknown function with two arguments is often a boolean.
	if len(guesses)+len(outcomes) == 0 && args >= 2 && !st.guessed && head.v >= 0 && (l.Compiled || st.thunk != nil) {
		guesses = []block.ID{block.True, block.False}
	}
	st.guessed = st.guessed || len(guesses) > 0
	// Where the rehearsal often met a function that is not data, the guess was wrong.
	if slices.ContainsFunc(outcomes, l.isCode) {
		guesses = slices.DeleteFunc(slices.Clone(guesses), func(id block.ID) bool { return l.trace.Count(st.at, id) == 0 })
	}
	// Where one boolean is likely, so is the other, though the rehearsal's input may not have shown it.
	isBoolean := func(o trace.Outcome) bool { return o.Block == block.True || o.Block == block.False }
	if args >= 2 && slices.ContainsFunc(targets, isBoolean) {
		guesses = append(slices.Clip(guesses), block.True, block.False)
	}
	for _, id := range guesses {
		if !slices.ContainsFunc(targets, func(o trace.Outcome) bool { return o.Block == id }) {
			targets = append(targets, trace.Outcome{Block: id, At: l.trace.Before(st.at, id)})
		}
	}
	return targets
}

// ifFunction writes the path on which head is a closure of one function.
func (l *Lowerer) ifFunction(head *value, id block.ID, st state) {
	test := IfRecord{Record: head.v, Block: id}
	test.Then = l.branch(func() {
		var fields []*value
		if b := &l.p.Blocks[id]; b.Free <= maxFields || b.Shape.Arms > 0 {
			fields, test.Fields = l.fields(id)
		}
		l.learn(head, id, fields)
		l.call(head, st)
	})
	if len(test.Then) > 0 {
		l.emit(test)
	}
}

// ifBoolean writes the paths on which a forwarder that has not been made stands for a boolean.
// The trace has that boolean in its place, since plain code tries a forwarder as it makes it.
func (l *Lowerer) ifBoolean(forwarder *value, st *state) {
	b := &l.p.Blocks[forwarder.id]
	to := forwarder.fields[b.Head.Index]
	if st.plain || to.id != Unknown {
		return
	}
	for _, id := range []block.ID{block.True, block.False} {
		result := b.Args[id].Index
		inner := st.split(l.trace.Before(st.at, block.ID(result)), 2)
		then := l.branch(func() {
			l.learn(to, id, nil)
			l.call(l.static(result), inner)
		})
		if len(then) > 0 {
			l.emit(IfRecord{Record: to.v, Block: id, Then: then})
		}
	}
	st.guessed = true
}

// ifValue writes the path on which head needs no evaluation, so that the frame on top of
// the stack is never pushed.
func (l *Lowerer) ifValue(head *value, st *state) {
	var at trace.Moments
	for _, o := range l.trace.Outcomes(st.at, st.updates) {
		if o.Block == trace.Other || l.kindOf(o) != block.Thunk {
			at = append(at, o.At...)
		}
	}
	slices.Sort(at)
	switch hot := l.isHot(len(at)) && len(at)*likelyOne >= len(st.at); {
	case len(st.stack) > 0 && st.top().kind == Frame:
		if !l.jumps(st.top().id) && !l.inlines(st.top().id, new(*st)) {
			return
		}
	case !hot || !l.mayPeek(*st):
		return
	}
	then := l.branch(func() {
		l.remember(head)
		head.evaluated = true
		l.giveBack(head, st.split(at, 1))
	})
	// A test of the header also shows that the record is a value, so it can stand alone. The
	// values that none of them expects are left to the frame's own code.
	if tests := then.Tests(); len(tests) > 0 && tests[0].Record == head.v {
		*l.path = append(*l.path, then[:len(tests)]...)
	} else if len(then) > 0 {
		l.emit(IfValue{head.v, then})
	}
}

func (l *Lowerer) mayPeek(st state) bool {
	return l.Compiled && !st.plain && st.thunk == nil
}

// expectsArguments reports whether, with nothing known from the rehearsal, a new closure is
// likely to be applied at once. A constructor more likely goes to a frame or a thunk.
func (l *Lowerer) expectsArguments(f *value, st state) bool {
	return len(st.at) == 0 && (!f.made || st.updates > 0) && f.id != Unknown && f.id != block.Pair && l.p.Blocks[f.id].Shape.Arms <= 1 && l.jumps(f.id)
}

// ifArguments writes the path on which the arguments that a function lacks are on the real stack.
// It reports whether, on the path that is left, that stack is sure to have a frame on top.
func (l *Lowerer) ifArguments(f *value, st *state) (isShort bool) {
	b, at := &l.p.Blocks[f.id], l.trace.Before(st.at, f.id)
	missing := max(b.Params-len(st.stack), 1) // a partial application waits for one
	if !l.mayPeek(*st) || !l.expectsArguments(f, *st) && (!l.isHot(len(at)) || !l.has(f.id) && !l.inlines(f.id, new(*st))) {
		return false
	}
	short := l.trace.Short(at)
	if missing == 1 && len(st.stack) > 0 && l.isHot(len(short)) {
		isShort, at = true, at.Without(short)
	}
	var test IfArguments
	test.Then = l.branch(func() {
		inner := st.split(at, 1)
		for range missing {
			arg := l.variable(0)
			if b.Params > 0 {
				l.code.Variables[arg.v].Site = b.Sites[1+b.Free+len(inner.stack)]
			}
			test.To, inner.stack = append(test.To, arg.v), append([]*value{arg}, inner.stack...)
		}
		l.call(f, inner)
	})
	l.emit(test)
	return isShort
}

// peek returns a value to the real stack, and first tests for what is expected on top of that.
func (l *Lowerer) peek(v *value, st state) {
	outcomes := l.outcomes(st)
	if l.expectsArguments(v, st) {
		outcomes = []trace.Outcome{{Block: v.id}}
		if !v.made && len(v.fields) < fused.MinRecord {
			outcomes = append(outcomes, trace.Outcome{Updates: true})
		}
	}
	for i := 0; l.mayPeek(st) && i < len(outcomes); i++ {
		switch o := outcomes[i]; {
		case o.Updates && st.updates < 2:
			var test IfUpdate
			test.Then = l.branch(func() {
				thunk := l.variable(0)
				test.Thunk, l.code.Variables[thunk.v].Waits = thunk.v, true
				l.giveBack(v, st.split(o.At, 1).push(&value{kind: UpdateFrame, fields: []*value{thunk}}))
			})
			l.emit(test)
		case l.kindOf(o) == block.Frame && l.p.Blocks[o.Block].Free <= maxFields && l.inlines(o.Block, new(st)):
			test := IfFrame{Block: o.Block}
			test.Then = l.branch(func() {
				frame := &value{kind: Frame, id: o.Block}
				frame.fields, test.Fields = l.fields(o.Block)
				l.giveBack(v, st.split(o.At, 1).push(frame))
			})
			l.emit(test)
		case l.kindOf(o) == block.Function && v.id == o.Block:
			l.ifArguments(v, &st)
		case l.kindOf(o) == block.Function && v.id == Unknown && !l.p.Blocks[o.Block].Forwards():
			l.ifFunction(v, o.Block, st.split(o.At, 1))
		}
	}
	l.leave(v, st)
}

// destination returns the block that an Enter is sure to reach, if that can be jumped to.
func (l *Lowerer) destination(head *value, mode Mode, st state) block.ID {
	switch {
	case mode == Return && len(st.stack) > 0 && st.top().kind == Frame && l.has(st.top().id):
		return st.top().id
	case mode == Apply && head.id != Unknown && l.has(head.id):
		return head.id
	}
	return Unknown
}
