package image

import (
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// This file writes lowered code as the interpreter's instructions. It decides nothing.

type encoder struct {
	*Image
	plain   bool // every block must end by entering a record
	natives bool // the program has them, for the blocks that are interpreted

	code      []uint32
	constants []uint32
	numbers   map[uint32]uint32 // of the constants
	operands  []int             // the places in code that hold the number of a constant
	targets   []int             // the places that hold a place in code
	jumps     []int             // the places that hold the code of a block
	links     []int             // likewise, but in all the words so far
	slots     []uint32          // by variable
	free      uint32            // the next slot
	err       error
}

// add appends a block to the words of fused.Program.Blocks, and returns where its instructions start.
// A block that generated code runs has no lowered code here, and gets none.
func (e *encoder) add(words []uint32, id block.ID, lowered *lower.Code) ([]uint32, uint32) {
	b := &e.Source.Blocks[id]
	for _, c := range e.constants {
		delete(e.numbers, c)
	}
	e.code, e.constants, e.operands, e.targets, e.jumps = e.code[:0], e.constants[:0], e.operands[:0], e.targets[:0], e.jumps[:0]

	// The collector keeps what a block names. It must not keep what is only named by code that
	// has been inlined, since that code runs only if its own record is alive.
	b.Children(func(id block.ID) { e.constant(fused.Frame | e.Headers[id]) })
	b.Operands(func(o block.Operand) {
		if o.Place == block.Static {
			e.constant(e.Addresses[o.Index])
		}
	})
	count := uint32(len(e.constants)) + uint32(lower.Selects(e.Source, id))*fused.Selects
	if b.Early {
		count |= fused.Early
	}
	if lowered != nil {
		e.block(b, lowered)
	}
	for _, c := range slices.Backward(e.constants) {
		words = append(words, c)
	}
	last := uint32(fused.Room + len(words) - 1)
	for _, at := range e.operands {
		e.code[at] = last - e.code[at]
	}
	start := last + 3
	for _, at := range e.targets {
		e.code[at] += start
	}
	for _, at := range e.jumps {
		e.links = append(e.links, int(start)-fused.Room+at)
	}
	return append(append(words, b.Pos, count), e.code...), start
}

func (e *encoder) constant(word uint32) uint32 {
	n, ok := e.numbers[word]
	if !ok {
		n = uint32(len(e.constants))
		e.numbers[word], e.constants = n, append(e.constants, word)
	}
	return n
}

func (e *encoder) emit(words ...uint32) { e.code = append(e.code, words...) }

func (e *encoder) emitConstant(word uint32) {
	e.operands = append(e.operands, len(e.code))
	e.emit(e.constant(word))
}

func (e *encoder) emitVars(vars ...lower.Var) {
	for _, v := range vars {
		if index, is := v.Static(); is {
			e.emitConstant(e.Addresses[index])
		} else {
			e.emit(e.slots[v])
		}
	}
}

// emitTarget leaves room for a target, and returns where. The method arrive fills it in.
func (e *encoder) emitTarget() int {
	e.targets, e.code = append(e.targets, len(e.code)), append(e.code, 0)
	return len(e.code) - 1
}

func (e *encoder) arrive(target int) { e.code[target] = uint32(len(e.code)) }

// reserve returns the first of n new slots.
func (e *encoder) reserve(n int) uint32 {
	if e.free += uint32(n); e.free > fused.Room {
		e.err = fmt.Errorf("one block of the program has more than %d variables", fused.Room)
	}
	return e.free - uint32(n)
}

func (e *encoder) place(first uint32, vars ...lower.Var) uint32 {
	for i, v := range vars {
		e.slots[v] = first + uint32(i)
	}
	return first
}

func (e *encoder) define(vars ...lower.Var) uint32 { return e.place(e.reserve(len(vars)), vars...) }

func (e *encoder) block(b *block.Block, c *lower.Code) {
	e.slots = slices.Grow(e.slots[:0], len(c.Variables))[:len(c.Variables)]
	e.slots[0], e.free = 0, fused.FieldSlot+uint32(max(b.Free, fused.Loaded))
	for i := range b.Free {
		e.slots[1+i] = fused.FieldSlot + uint32(i)
	}
	for i := range b.Params {
		e.slots[1+b.Free+i] = fused.ParamSlot + uint32(i)
	}
	e.emit(uint32(b.Params))
	if c.MayBePartial {
		e.emit(fused.BecomePartial, uint32(len(b.Args)))
	}
	if b.Kind == block.Thunk && !c.Suspends { // the interpreter has pushed the update frame
		e.emit(fused.IfFrame)
		pushed := e.emitTarget()
		e.emit(fused.Update, e.reserve(1))
		e.arrive(pushed)
	}
	e.path(b, c.Path)
}

// branch encodes a path whose slots can be used again afterwards.
func (e *encoder) branch(b *block.Block, path lower.Path) {
	free := e.free
	e.path(b, path)
	e.free = free
}

func (e *encoder) path(b *block.Block, path lower.Path) {
	var pushed []lower.Entry // which the last step pushes
	for i := 0; i < len(path); i++ {
		switch s := path[i].(type) {
		case lower.Make:
			if last, ok := path[i+1].(lower.Enter); ok && !e.plain && last.Head == s.To && last.Mode == lower.Return && len(s.Fields) < fused.MinRecord && !slices.Contains(s.Fields, s.To) {
				e.give(s.Block, s.Fields...)
				return
			}
			e.make(s)
		case lower.Replace:
			e.emit(fused.Move)
			e.emitVars(s.Thunk, s.With)
		case lower.Chain:
			e.chain(s)
		case lower.Open:
			e.open(s.Record, s.Fields)
		case lower.Shorten:
			e.emit(fused.Shorten, e.slots[s.Boolean], e.Headers[s.IfTrue], e.Headers[s.IfFalse])
		case lower.TryNative:
			if e.natives {
				e.emit(fused.TryNative, uint32(b.Params), uint32(len(s.Inputs)))
				e.emitVars(s.Inputs...)
			}
		case lower.Fill:
			record := e.record(e.reserve(1), s.Block, s.Fields)
			e.emit(fused.Overwrite)
			e.emitVars(s.Thunk)
			e.emit(record)
		case lower.Update:
			e.emit(fused.Overwrite)
			e.emitVars(s.Thunk, s.Value)
		case lower.Push:
			pushed = s.Entries
		case lower.IfRecord:
			tests := path[i:].Tests()
			tests = tests[:min(len(tests), maxCases)]
			e.cases(b, tests)
			i += len(tests) - 1
		case lower.IfValue:
			e.test(b, fused.IfValue, func() { e.emitVars(s.Record) }, s.Then)
		case lower.IfArguments:
			e.test(b, fused.IfArguments, func() { e.emit(uint32(len(s.To)), e.define(s.To...)) }, s.Then)
		case lower.IfUpdate:
			e.test(b, fused.IfFrame, func() { e.emit(fused.Update, e.define(s.Thunk)) }, s.Then)
		case lower.IfFrame:
			e.test(b, fused.IfFrame, func() { e.emit(e.Headers[s.Block], e.define(s.Fields...)) }, s.Then)
		case lower.Compute:
			// The path on which the operator has to wait comes first, so the other needs no jump.
			result := e.reserve(1)
			done := e.compute(result, s.Operation)
			e.branch(b, path[i+1:])
			e.arrive(done)
			e.outcome(b, s, result)
			return
		default:
			e.last(pushed, s)
		}
	}
}

func (e *encoder) test(b *block.Block, instruction uint32, operands func(), then lower.Path) {
	e.emit(instruction)
	otherwise := e.emitTarget()
	operands()
	e.branch(b, then)
	e.arrive(otherwise)
}

// cases encodes up to three tests of one record.
func (e *encoder) cases(b *block.Block, tests []lower.IfRecord) {
	var headers []uint32
	for _, t := range tests {
		headers = append(headers, e.Headers[t.Block])
	}
	first := e.reserve(fused.Loaded)
	otherwise, arms := e.emitCase(func() { e.emitVars(tests[0].Record) }, first, headers)
	after := []int{otherwise}
	for i, t := range tests {
		if i > 0 {
			e.arrive(arms[i-1])
		}
		arm := t.Then
		if len(t.Fields) <= fused.Loaded {
			e.place(first, t.Fields...)
		} else {
			arm = slices.Concat(lower.Path{lower.Open{Record: t.Record, Fields: t.Fields}}, arm)
		}
		if e.branch(b, arm); i < len(tests)-1 && !t.Then.Ends() {
			e.emit(fused.Skip)
			after = append(after, e.emitTarget())
		}
	}
	for _, target := range after {
		e.arrive(target)
	}
}

const maxCases = 3

func (e *encoder) open(record lower.Var, fields []lower.Var) {
	e.emit(fused.Open)
	e.emitVars(record)
	e.emit(e.place(e.reserve(max(len(fields), fused.Loaded)), fields...))
}

// emitCase returns the target for no match, and those of the headers after the first.
func (e *encoder) emitCase(record func(), fields uint32, headers []uint32) (otherwise int, arms []int) {
	e.emit(fused.Case)
	record()
	e.emit(fields)
	otherwise = e.emitTarget()
	e.emit(headers[0])
	for i := 1; i < maxCases; i++ {
		e.emit(headers[min(i, len(headers)-1)]) // one that is repeated is never reached
		arms = append(arms, e.emitTarget())
	}
	return otherwise, arms
}

func (e *encoder) compute(result uint32, o lower.Operation) (done int) {
	e.emit(fused.Compute)
	done = e.emitTarget()
	e.emit(result)
	e.emitVars(o.Left, o.Right, o.Primitive)
	return done
}

func (e *encoder) outcome(b *block.Block, c lower.Compute, result uint32) {
	if !c.Op.Compares() {
		e.place(result, c.To)
		e.path(b, c.Then)
		return
	}
	otherwise, _ := e.emitCase(func() { e.emit(result) }, e.reserve(fused.Loaded), []uint32{fused.True})
	e.branch(b, c.Then)
	e.arrive(otherwise)
	e.path(b, c.Else)
}

func (e *encoder) make(m lower.Make) {
	slot := e.define(m.To)
	if e.Source.Blocks[m.Block].Operator != 0 {
		defer e.arrive(e.compute(slot, lower.Operation{Left: m.Fields[0], Right: m.Fields[1], Primitive: m.Fields[2]}))
	} else if slices.Contains(m.Fields, m.To) {
		e.emit(fused.Here, slot)
	}
	e.record(slot, m.Block, m.Fields)
}

func (e *encoder) record(slot uint32, id block.ID, fields []lower.Var) uint32 {
	instruction, n := uint32(fused.Make), uint32(1+len(fields))
	if n >= 2 && n <= 5 {
		instruction += n
	}
	e.emit(instruction, n, slot, e.Headers[id])
	e.emitVars(fields...)
	return slot
}

func (e *encoder) chain(c lower.Chain) {
	if c.Let.Op == block.Link {
		e.emit(fused.Extend, e.define(c.To))
		e.emitVars(c.From...)
		e.emit(uint32(c.Let.Depth))
		return
	}
	e.emit(fused.Fetch, e.define(c.To))
	e.emitVars(c.From...)
	e.emit(uint32(c.Let.Depth), uint32(c.Let.Target))
}
