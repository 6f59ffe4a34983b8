package codegen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// A scope is the variables of a block that is being written.
type scope struct {
	*group
	b      *block.Block
	names  []string // by slot
	used   []bool
	lazily bool // fields are read from env where they are used
}

// A path writes one control-flow path through a block. It allocates a record only when the
// path needs it, so an arm that is not taken costs nothing.
type path struct {
	*scope
	out       []jen.Code
	made      []bool // by Let
	allocated bool
	unlikely  bool // no case has matched, so short code is better than fast
	guessed   bool // a head has been tested for the booleans
	// declared says that made and top exist in the path's own braces.
	declared map[string]bool
}

// A value is an operand of the block or, if field is not 0, that field of the constructor that
// a case has matched.
type value struct {
	block.Operand
	field int
}

func values(operands []block.Operand) []value {
	list := make([]value, len(operands))
	for i, o := range operands {
		list[i].Operand = o
	}
	return list
}

// body writes what a block does once it has been entered.
func (gr *group) body(id block.ID, joined bool) (code []jen.Code, names []string) {
	b := &gr.Blocks.Blocks[id]
	s := &scope{group: gr, b: b, names: gr.variableNames(b), used: make([]bool, len(b.Sites))}
	s.lazily = !joined && b.Kind != block.Frame && b.Free > maxLoaded
	p := &path{scope: s, made: make([]bool, len(b.Lets)), declared: map[string]bool{}}
	p.run()

	var to, from []jen.Code
	fromEnv := false
	for slot, used := range s.used[:1+b.Free+b.Params] {
		isField := slot >= 1 && slot <= b.Free
		fromEnv = fromEnv || used && isField && !joined
		if !used || isField && s.lazily {
			continue
		}
		to = append(to, jen.Id(s.names[slot]))
		switch {
		case slot == 0:
			from = append(from, jen.Id("node"))
		case !isField:
			from = append(from, registers(slot-1-b.Free, 1)...)
		case joined:
			from = append(from, registers(b.Params+slot-1, 1)...)
		default:
			from = append(from, words("env", slot, 1)...)
		}
	}
	source := "node"
	if b.Kind == block.Frame {
		source = "sp"
	}
	if fromEnv {
		code = append(code, jen.Id("env").Op(":=").Add(at(jen.Id(source))))
	}
	if len(to) > 0 {
		code = append(code, jen.List(to...).Op(":=").List(from...))
	}
	if b.Kind == block.Frame && !joined {
		code = append(code, grow("sp", 1+b.Free))
	}
	return append(code, p.out...), s.names
}

// branch returns the code of a side path, which must end in a jump.
func (p *path) branch(write func(*path)) []jen.Code {
	side := *p
	side.out, side.made, side.declared = nil, slices.Clone(p.made), map[string]bool{}
	write(&side)
	return side.out
}

func (p *path) emit(code ...jen.Code) { p.out = append(p.out, code...) }

// view writes code that points a local variable at the arena's words from an address on.
func (p *path) view(name, address string) {
	op := ":="
	if p.declared[name] {
		op = "="
	}
	p.declared[name] = true
	p.emit(jen.Id(name).Op(op).Add(at(jen.Id(address))))
}

// read returns the Go expressions of some values, whose records must have been allocated.
func (p *path) read(list ...value) []jen.Code {
	return series(0, len(list), func(i int) jen.Code {
		v := list[i]
		switch {
		case v.field != 0:
			return words("head", v.field, 1)[0]
		case v.Place == block.Static:
			return p.address(v.Index)
		}
		slot := p.b.Slot(v.Operand)
		if p.used[slot] = true; v.Place == block.Free && p.lazily {
			return words("env", slot, 1)[0]
		}
		return jen.Id(p.names[slot])
	})
}

// unmade returns the Let that v names, if this path has not allocated its record yet.
func (p *path) unmade(v value) *block.Let {
	if v.field != 0 || v.Place != block.Local || p.made[v.Index] {
		return nil
	}
	return &p.b.Lets[v.Index]
}

// wanted marks the Lets that some values need and that are not made yet.
func (p *path) wanted(list []value, want []bool) {
	for _, v := range list {
		if let := p.unmade(v); let != nil && !want[v.Index] {
			want[v.Index] = true
			p.wanted(values(let.Fields), want)
		}
	}
}

// make allocates the records that some values need.
func (p *path) make(list ...value) {
	want := make([]bool, len(p.made))
	p.wanted(list, want)
	if !slices.Contains(want, true) {
		return
	}
	p.view("made", "hp")
	size := 0
	for i, let := range p.b.Lets {
		if !want[i] {
			continue
		}
		p.made[i] = true
		address := jen.Id("hp")
		if size > 0 {
			address.Op("+").Lit(size)
		}
		local := block.Operand{Place: block.Local, Index: int32(i)}
		p.emit(jen.Id(p.names[p.b.Slot(local)]).Op(":=").Add(address))
		p.emit(assign(words("made", size, 1+len(let.Fields)), append([]jen.Code{p.header(let.Block)}, p.read(values(let.Fields)...)...)))
		if p.Blocks.Blocks[let.Block].Operator != 0 {
			p.computeCell(p.sumAt(let.Origin, values(let.Fields)), size)
		}
		p.foresee(local, &let)
		size += int(fused.Words(uint32(len(let.Fields))))
	}
	p.emit(grow("hp", size))
	p.allocated = true
}

// push pushes frames and then arguments, first allocating the records that they refer to.
func (p *path) push(frames []block.Record, args []value) {
	p.make(append(frameFields(frames), args...)...)
	list := p.read(args...)
	for _, frame := range slices.Backward(frames) {
		list = append(append(list, p.header(frame.Block)), p.read(values(frame.Fields)...)...)
	}
	if len(list) > 0 {
		p.emit(grow("sp", -len(list)))
		p.view("top", "sp")
		p.emit(assign(words("top", 0, len(list)), list))
	}
}

func frameFields(frames []block.Record) (list []value) {
	for _, frame := range frames {
		list = append(list, values(frame.Fields)...)
	}
	return list
}

// leave ends the path with a jump. A function that has allocated nothing uses up one word
// anyway. Every loop then fills the nursery and reaches the collector, which checks the
// limits.
func (p *path) leave(jump jen.Code) {
	if p.b.Kind == block.Function && !p.allocated && !shrinks(p.b) {
		p.emit(grow("hp", 1))
	}
	p.emit(jump)
}
