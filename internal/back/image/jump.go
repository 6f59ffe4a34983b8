package image

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file encodes the end of a path: its pushes, and where control goes next.

// give encodes the return of a new record with at most two fields.
func (e *encoder) give(id block.ID, fields ...lower.Var) {
	e.emit(fused.Give, e.Headers[id])
	e.emitVars(append(slices.Clip(fields), 0, 0)[:2]...)
}

// last encodes the last step of a path. A direct jump is followed by the same in general
// form, which makes the record or the frame, for when the nursery is full.
func (e *encoder) last(pushed []lower.Entry, s lower.Step) {
	var args []lower.Var
	var head lower.Var
	if enter, ok := s.(lower.Enter); ok {
		e.enter(pushed, func() { e.emitVars(enter.Head) })
		return
	}
	e.push(pushed)
	pushed, emitHead := nil, func() { e.emitVars(head) }
	switch s := s.(type) {
	case lower.ReturnPair:
		e.give(block.Pair, s.First, s.Second)
		return
	case lower.Call:
		head, args = s.Head, s.Args
		if e.Source.Blocks[s.Block].Free == 0 {
			e.jump(fused.Jump, s.Block, head, args, nil)
		} else if head >= 0 { // a comparison may have overwritten a static record, so its fields are not loaded unseen
			e.jump(fused.Call, s.Block, head, args, nil)
		}
	case lower.Jump:
		head, args = s.Value, s.Args
		if e.jump(fused.Jump, s.Block, head, args, s.Fields); e.Source.Blocks[s.Block].Kind == block.Frame {
			pushed = []lower.Entry{{Kind: lower.Frame, Block: s.Block, Words: s.Fields}}
		} else {
			record := e.record(e.reserve(1), s.Block, s.Fields)
			emitHead = func() { e.emit(record) }
		}
	}
	for _, arg := range slices.Backward(args) {
		pushed = append(pushed, lower.Entry{Kind: lower.Argument, Words: []lower.Var{arg}})
	}
	e.enter(pushed, emitHead)
}

// jump moves values to the slots where a block expects them, in an order that overwrites none too soon.
func (e *encoder) jump(instruction uint32, id block.ID, self lower.Var, args, fields []lower.Var) {
	type move struct {
		to, from uint32
		static   lower.Var // in place of from, if it is negative
	}
	var waiting, ordered []move
	for first, vars := range [...][]lower.Var{0: {self}, fused.ParamSlot: args, fused.FieldSlot: fields} {
		for i, v := range vars {
			if to := uint32(first + i); v < 0 {
				waiting = append(waiting, move{to, fused.Room, v})
			} else if e.slots[v] != to {
				waiting = append(waiting, move{to, e.slots[v], 0})
			}
		}
	}
	for len(waiting) > 0 {
		free := slices.IndexFunc(waiting, func(m move) bool {
			return !slices.ContainsFunc(waiting, func(other move) bool { return other.from == m.to })
		})
		if free >= 0 {
			ordered, waiting = append(ordered, waiting[free]), slices.Delete(waiting, free, free+1)
			continue
		}
		// The moves form a cycle, which a spare slot breaks.
		blocked, spare := waiting[0].to, e.reserve(1+maxHandedOver)+maxHandedOver
		ordered = append(ordered, move{spare, blocked, 0})
		for i := range waiting {
			if waiting[i].from == blocked {
				waiting[i].from = spare
			}
		}
	}
	for len(ordered) < fused.Loaded {
		ordered = append(ordered, move{}) // from slot 0 to itself
	}
	e.jumps = append(e.jumps, len(e.code)+1)
	e.emit(instruction, fused.Code(e.Headers[id]), uint32(len(ordered)))
	for _, m := range ordered {
		if e.emit(m.to); m.static < 0 {
			e.emitVars(m.static)
		} else {
			e.emit(m.from)
		}
	}
}

// maxHandedOver keeps a spare slot clear of those that a jump fills.
const maxHandedOver = 20

// push encodes pushes that no Enter follows.
func (e *encoder) push(entries []lower.Entry) {
	if entries = e.pushUpdates(entries); len(entries) > 0 {
		e.emit(fused.Push, uint32(size(entries)))
		e.emitEntries(entries)
	}
}

// pushUpdates pushes the entries up to the last update frame, and returns the rest.
func (e *encoder) pushUpdates(entries []lower.Entry) []lower.Entry {
	for i, entry := range slices.Backward(entries) {
		if entry.Kind == lower.UpdateFrame {
			e.push(entries[:i])
			e.emit(fused.Suspend)
			e.emitVars(entry.Words...)
			return entries[i+1:]
		}
	}
	return entries
}

func (e *encoder) enter(pushed []lower.Entry, head func()) {
	pushed = e.pushUpdates(pushed)
	if n := size(pushed); n == 0 {
		e.emit(fused.Return)
	} else if n <= fused.Unrolled {
		e.emit(fused.Enter+uint32(n), uint32(n))
	} else {
		e.emit(fused.Enter, uint32(n))
	}
	head()
	e.emitEntries(pushed)
}

func size(entries []lower.Entry) (words int) {
	for _, entry := range entries {
		if words += len(entry.Words); entry.Kind == lower.Frame {
			words++
		}
	}
	return words
}

// emitEntries writes the words of the stack from its top down.
func (e *encoder) emitEntries(entries []lower.Entry) {
	for _, entry := range slices.Backward(entries) {
		if entry.Kind == lower.Frame {
			e.emitConstant(e.Headers[entry.Block])
		}
		e.emitVars(entry.Words...)
	}
}
