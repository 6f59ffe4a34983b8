package fuse

import (
	"encoding/binary"
	"strconv"

	"github.com/dgoim/dgoimc/internal/block"
)

// A table collects a program's blocks and static records, one of each shape.
type table struct {
	program *block.Program
	blocks  map[string]block.ID
	statics map[string]int32
	key     []byte
}

var (
	trueShape  = block.Shape{Arms: 2, Pick: 0}
	falseShape = block.Shape{Arms: 2, Pick: 1}
	pairShape  = block.Shape{Arms: 1, Fields: 2}
	booleans   = []block.Shape{trueShape, falseShape}
)

func newTable() table {
	t := table{
		program: &block.Program{Callees: make([]block.ID, 1)},
		blocks:  map[string]block.ID{},
		statics: map[string]int32{},
	}
	t.static(block.Record{Block: t.constructor(trueShape, 0)})
	t.static(block.Record{Block: t.constructor(falseShape, 0)})
	t.constructor(pairShape, 0)
	t.program.Blocks = append(t.program.Blocks, partial(1), partial(2), block.Block{Kind: block.Ground}, block.Block{Kind: block.Ground})
	return t
}

// partial returns the block of a function that has been given some arguments.
func partial(args int) block.Block {
	b := block.Block{Free: 1 + args, Head: block.Operand{Place: block.Free}, Sites: make([]uint32, 2+args)}
	for i := range args {
		b.Args = append(b.Args, block.Operand{Place: block.Free, Index: int32(1 + i)})
	}
	return b
}

// constructor returns the one block of a shape.
func (t *table) constructor(s block.Shape, site uint32) block.ID {
	b := block.Block{
		Kind: block.Function, Free: s.Fields, Params: s.Arms, Shape: s, Loop: true, Line: site,
		Head:  block.Operand{Place: block.Param, Index: int32(s.Pick)},
		Sites: make([]uint32, 1+s.Fields+s.Arms),
	}
	// \a b c.false is a selector too. Its block takes only those three, so that it returns a boolean
	// that can be recognised, and not a partial application.
	if ignored := s.Arms - 2; s.Fields == 0 && ignored > 0 && s.Pick >= ignored {
		b.Params, b.Sites = ignored, b.Sites[:1+ignored]
		b.Head = block.Operand{Place: block.Static, Index: int32(s.Pick - ignored)}
	}
	for i := range s.Fields {
		b.Args = append(b.Args, block.Operand{Place: block.Free, Index: int32(i)})
	}
	return t.block(&b)
}

func (t *table) block(b *block.Block) block.ID {
	t.key = t.key[:0]
	t.put(int(b.Kind), int(b.Operator), b.Free, b.Params, len(b.Lets), len(b.Frames), len(b.Cases))
	t.key = strconv.AppendBool(t.key, b.Early)
	for _, let := range b.Lets {
		t.put(int(let.Op), int(let.Depth), int(let.Target))
		t.putRecord(let.Record)
	}
	for _, frame := range b.Frames {
		t.putRecord(frame)
	}
	for _, c := range b.Cases {
		t.put(int(c))
	}
	t.putOperands(b.Args...)
	t.putOperands(b.Head)

	id, ok := t.blocks[string(t.key)]
	if !ok {
		id = block.ID(len(t.program.Blocks))
		t.blocks[string(t.key)] = id
		t.program.Blocks = append(t.program.Blocks, *b)
	}
	kept := &t.program.Blocks[id]
	kept.Once, kept.Loop = kept.Once && b.Once, kept.Loop || b.Loop
	if b.Shape.Arms > 0 {
		kept.Shape = b.Shape
	}
	return id
}

// static returns the index of a closed value.
func (t *table) static(r block.Record) int32 {
	t.key = t.key[:0]
	t.putRecord(r)
	index, ok := t.statics[string(t.key)]
	if !ok {
		index = t.reserve()
		t.statics[string(t.key)], t.program.Statics[index] = index, r
	}
	return index
}

// reserve makes room for a static record that is equal to no other.
func (t *table) reserve() int32 {
	t.program.Statics = append(t.program.Statics, block.Record{})
	return int32(len(t.program.Statics) - 1)
}

func (t *table) put(numbers ...int) {
	for _, n := range numbers {
		t.key = binary.AppendUvarint(t.key, uint64(n))
	}
}

func (t *table) putRecord(r block.Record) {
	t.put(int(r.Block), int(r.Origin))
	t.key = binary.AppendVarint(t.key, r.Value)
	t.putOperands(r.Fields...)
}

func (t *table) putOperands(operands ...block.Operand) {
	t.put(len(operands))
	for _, o := range operands {
		t.put(int(o.Place), int(o.Index), int(o.Callee))
	}
}
