package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
)

// This file ends a path: by a direct jump where it can, and otherwise through the dispatch.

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

// isIdle reports whether a path has entered a function and has allocated nothing.
func (l *Lowerer) isIdle(st state) bool {
	return st.idle && !slices.ContainsFunc(l.trail, func(c change) bool { return c.allocates })
}
