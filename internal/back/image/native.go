package image

import (
	"math"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A native is a function that uses only integers. Generated code has each one as a Go function.
// For the interpreter, this file encodes it for the register machine of calculate.go, so that
// integers stay unboxed there too.

// natives holds the code of all those in a program.
type natives struct {
	code   []instruction
	starts map[*block.Native]int
}

// entry returns the native of a block.
func (all *natives) entry(im *Image, b *block.Block) fused.Native {
	start, inputs, boolean := all.function(b.Native), b.Inputs, b.Native.Boolean
	return fused.Native{Params: uint32(b.Params), Early: b.Native.Early, Run: func(fuel *fused.Calculation, mem *fused.Arena, env, args fused.View) (int64, uint32) {
		c := calculators.Get().(*calculator)
		defer calculators.Put(c)
		for i, o := range inputs {
			var address uint32
			switch o.Place {
			case block.Param:
				address = args[o.Index]
			case block.Free:
				address = env[1+o.Index]
			default:
				address = im.Addresses[o.Index]
			}
			c.registers[i] = register{value: fused.Int(mem.At(address)), header: mem.At(address)[0]}
		}
		c.call(all.code, start, fuel)
		result := c.registers[0]
		if boolean {
			return result.value, fused.True
		}
		return result.value, result.header
	}}
}

// function returns where the code of a native starts.
func (all *natives) function(n *block.Native) int {
	if start, ok := all.starts[n]; ok {
		return start
	}
	w := nativeWriter{all: all, n: n, registers: make([]uint8, len(n.Sites))}
	for v := range n.Params {
		w.registers[v] = w.reserve()
	}
	for _, v := range n.Captured {
		w.registers[v] = w.reserve()
	}
	w.formula(n.Body, tail)
	all.starts[n] = len(all.code)
	if w.tooLarge {
		w.code = []instruction{{op: giveUp}}
	}
	for _, i := range w.code {
		if i.op == call { // only now is it known where the call stands
			i.jump = int32(all.starts[w.callees[i.jump]] - len(all.code) - 1)
		}
		all.code = append(all.code, i)
	}
	return all.starts[n]
}

// A nativeWriter encodes one native. Its registers are its parameters, then what it captures,
// and then a stack of intermediate values. A call's arguments are the top of that stack, and
// become the callee's first registers.
type nativeWriter struct {
	all       *natives
	n         *block.Native
	code      []instruction
	registers []uint8         // by variable
	free      uint8           // the next register
	tooLarge  bool            // it needs more registers than a frame has
	callees   []*block.Native // by the jump of a call, until the code has its place
}

// tail stands for the register of a formula whose value is the function's result.
const tail = frameSize - 1

func (w *nativeWriter) reserve() uint8 {
	w.free++
	w.tooLarge = w.tooLarge || w.free == tail
	return w.free - 1
}

// emit returns the place of the instruction.
func (w *nativeWriter) emit(i instruction) int {
	w.code = append(w.code, i)
	return len(w.code) - 1
}

// arrive makes a test or a skip lead to the next instruction.
func (w *nativeWriter) arrive(from int) { w.code[from].jump = int32(len(w.code) - from - 1) }

// operand returns a register that holds the value of f.
func (w *nativeWriter) operand(f *block.Formula) uint8 {
	if f.Form == block.Variable {
		return w.registers[f.Var]
	}
	to := w.reserve()
	w.formula(f, to)
	return to
}

// formula writes code that puts the value of f in a register. The register is written last, so f
// may read it.
func (w *nativeWriter) formula(f *block.Formula, to uint8) {
	defer func(free uint8) { w.free = free }(w.free)
	header := fused.Integer | f.Origin<<fused.CodeShift
	switch {
	case f.Form == block.Bind:
		w.registers[f.Var] = w.operand(f.Args[0])
		w.formula(f.Args[1], to)
	case f.Form == block.Choose:
		w.choose(f, to)
	case to == tail && f.Form == block.Call && f.Callee == w.n:
		w.loop(f.Args)
	case to == tail:
		w.emit(instruction{op: give, a: w.operand(f)})
	case f.Form == block.Call:
		w.call(f, to)
	case f.Form == block.Constant:
		w.emit(instruction{op: set, to: to, constant: f.Value, header: header})
	case f.Form == block.Variable:
		w.emit(instruction{op: move, to: to, a: w.registers[f.Var]})
	default:
		w.operate(f, instruction{op: operate, operator: f.Op, to: to, a: w.operand(f.Args[0]), header: header})
	}
}

// operate completes the instruction of an operator. Additions are the commonest in loops, so they have their own.
func (w *nativeWriter) operate(f *block.Formula, i instruction) {
	switch right := f.Args[1]; {
	case right.Form == block.Constant && f.Op == ground.Add:
		i.op, i.constant = addConstant, right.Value
	case right.Form == block.Constant && f.Op == ground.Sub && right.Value != math.MinInt64:
		i.op, i.constant = addConstant, -right.Value
	case f.Op == ground.Add:
		i.op, i.b = add, w.operand(right)
	default:
		i.b = w.operand(right)
	}
	w.emit(i)
}

// choose writes a conditional. A comparison with a constant is a test that a value is
// in a range, with the branches swapped for !=, < and >.
func (w *nativeWriter) choose(f *block.Formula, to uint8) {
	test, yes, no := f.Args[0], f.Args[1], f.Args[2]
	low, high := int64(1), int64(1)
	if op := test.Op; test.Form == block.Operate && test.Args[1].Form == block.Constant {
		test, low, high = test.Args[0], test.Args[1].Value, test.Args[1].Value
		switch op {
		case ground.Le, ground.Gt:
			low = math.MinInt64
		case ground.Ge, ground.Lt:
			high = math.MaxInt64
		}
		if op == ground.Ne || op == ground.Gt || op == ground.Lt {
			yes, no = no, yes
		}
	}
	free := w.free
	branch := w.emit(instruction{op: ifWithin, a: w.operand(test), constant: low, width: uint64(high - low)})
	w.free = free
	if w.formula(yes, to); to != tail {
		defer w.arrive(w.emit(instruction{op: skip}))
	}
	w.arrive(branch)
	w.formula(no, to)
}

// call writes a call, which leaves its result in the register of its first argument.
func (w *nativeWriter) call(f *block.Formula, to uint8) {
	if to == w.free-1 && to >= uint8(w.n.Params) {
		w.free--
	}
	i := instruction{op: call, jump: int32(len(w.callees)), a: w.free}
	w.callees = append(w.callees, f.Callee)
	for _, arg := range f.Args {
		w.formula(arg, w.reserve())
	}
	if f.Callee != w.n {
		w.all.function(f.Callee)
	} else {
		for _, v := range w.n.Captured {
			w.emit(instruction{op: move, to: w.reserve(), a: w.registers[v]})
		}
	}
	if w.emit(i); i.a != to {
		w.emit(instruction{op: move, to: to, a: i.a})
	}
}

// loop writes a tail call of the function itself. No parameter changes until all the arguments have read it.
func (w *nativeWriter) loop(args []*block.Formula) {
	var moves []instruction
	for i, arg := range args {
		switch to := uint8(i); {
		case arg.Form == block.Variable && w.registers[arg.Var] == to:
		case i == len(args)-1:
			w.formula(arg, to)
		default:
			moves = append(moves, instruction{op: move, to: to, a: w.reserve()})
			w.formula(arg, w.free-1)
		}
	}
	if len(moves) == 0 {
		moves = append(moves, instruction{op: move}) // which changes nothing
	}
	w.code = append(w.code, moves...)
	last := &w.code[len(w.code)-1]
	last.op, last.jump = again, -int32(len(w.code))
}
