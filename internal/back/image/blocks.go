package image

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file has the blocks lowered for the interpreter, and links their bytecode.

// These bound what is inlined for the interpreter, by lower.Weight.
const (
	allowanceOfOne = 160
	allowanceOfAll = 1 << 17
	allowanceIfHot = 300
)

// eventsPerBlock is how many events of a trace take about as long to lower as one block that it has not seen.
const eventsPerBlock = 48

// Relower returns the image's bytecode with new code, in the form that fused.Machine.Recode takes.
// A large program gets that only for the blocks that the trace has seen. A small one gets it for all,
// since the run may move on to the others.
func (im *Image) Relower(limits *budget.Budget, seen *trace.Trace) ([]uint32, error) {
	ids := im.order
	if len(ids)*eventsPerBlock > seen.Len() {
		ids = slices.DeleteFunc(slices.Clone(ids), func(id block.ID) bool { return len(seen.Starts(id)) == 0 })
	}
	o := im.opts
	o.Trace, o.Plain = seen, false
	words, err := im.encode(limits, wordsOf(im.Program.Blocks), ids, o)
	room := make([]uint32, fused.Room)
	return slices.Concat(room, words, room), err
}

// BlockOf returns the block that a header names, or trace.Other.
func (im *Image) BlockOf(header uint32) block.ID {
	switch code := fused.Code(header); {
	case code >= fused.FirstCode && code-fused.FirstCode < uint32(len(im.order)):
		return im.order[code-fused.FirstCode]
	case code < fused.FirstCode:
		if id := slices.Index(im.Headers[:block.Integer], header); id >= 0 {
			return block.ID(id)
		}
	}
	return trace.Other
}

// encode appends the code of some blocks to the words of fused.Program.Blocks.
func (im *Image) encode(limits *budget.Budget, words []uint32, ids []block.ID, o Options) ([]uint32, error) {
	interpreted := ids[len(o.Compiled):]
	target := im.target(len(interpreted), o)
	lowered, err := lowering(limits, im.Source, o.Trace, target, interpreted)
	if err != nil {
		return nil, err
	}
	e := encoder{Image: im, natives: o.hasNatives(), plain: o.Plain, numbers: map[uint32]uint32{}}
	for i, id := range ids {
		if err := limits.Tick(); err != nil {
			return nil, err
		}
		var code *lower.Code
		if i >= len(o.Compiled) {
			code = lowered(id)
		}
		if code != nil && o.Verify {
			if err := code.Verify(im.Source, id, target); err != nil {
				return nil, err
			}
		}
		var start uint32
		words, start = e.add(words, id, code)
		words[1+fused.Code(im.Headers[id])-fused.FirstCode] = start
	}
	for _, at := range e.links {
		start := words[1+words[at]-fused.FirstCode]
		if words[start-fused.Room+1] == fused.BecomePartial {
			start += 2 // a jump brings no thunk that could become one
		}
		words[at] = start
	}
	return words, e.err
}

// target says how to lower so many blocks.
func (im *Image) target(blocks int, o Options) lower.Target {
	switch {
	case o.Plain:
		return lower.Target{Plain: true}
	case o.Target != nil:
		return *o.Target
	}
	return lower.Target{
		Allowance: min(allowanceOfOne, allowanceOfAll/(1+blocks)+allowanceOfOne/4),
		Hot:       allowanceIfHot,
		Has: func(id block.ID) bool {
			return fused.Code(im.Headers[id]) >= fused.FirstCode+uint32(len(o.Compiled)) && id >= block.FirstOwn
		},
	}
}

// lowering returns a function that gives the code of each of some blocks. For the interpreter,
// it lowers a block only then, so that the code of a large program is never all in memory.
func lowering(limits *budget.Budget, p *block.Program, seen *trace.Trace, t lower.Target, ids []block.ID) (func(block.ID) *lower.Code, error) {
	if t.Compiled {
		all, err := lower.Group(limits, p, seen, t, ids)
		if err == nil { // only tests come here
			err = lower.VerifyRoom(all)
		}
		return func(id block.ID) *lower.Code { return all[id] }, err
	}
	l, err := lower.New(limits, p, seen, t, ids)
	return l.Block, err
}
