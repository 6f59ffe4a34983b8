package image

import (
	"sync"

	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file is the register machine that runs natives for the interpreter. No executable needs it.

// A register holds an unboxed integer, with the header that says what made it.
type register struct {
	value  int64
	header uint32
	caller int32 // in the first register of a call, where the call is in the code
}

type opcode uint8

const (
	set         opcode = iota // to = constant
	move                      // to = a
	add                       // to = a + b
	addConstant               // to = a + constant
	operate                   // to = a operator b
	ifWithin                  // jump unless a is from constant to constant+width
	skip                      // jump
	again                     // to = a, and jump back to the start of the function
	call                      // jump to a function, whose registers start at a
	give                      // return a
	giveUp
)

type instruction struct {
	op       opcode
	operator ground.Op
	to, a, b uint8
	header   uint32 // of the result
	jump     int32  // from the next instruction
	constant int64
	width    uint64
}

// A frame is the registers of one call. A byte can index it with no bounds check.
type frame = [frameSize]register

const frameSize = 256

// A calculator is the state of a run.
type calculator struct {
	registers  []register
	next, base int // the instruction, and the first register of the current call
}

// callCost is the fuel of a call or a round of a loop. In generated code that is 1, and here it
// takes about so many times as long. The same fuel then lasts about the same time in both.
const callCost = 16

// maxRegisters keeps a calculator, which no limit on memory counts, to a few megabytes.
const maxRegisters = 1 << 17

var calculators = sync.Pool{New: func() any { return &calculator{registers: make([]register, frameSize)} }}

// call runs the function that starts at start, on the first registers. Its result replaces the first.
func (c *calculator) call(code []instruction, start int, fuel *fused.Calculation) {
	for c.next, c.base = start, 0; !c.run(code, &fuel.Fuel); {
		if fuel.Fuel < 0 {
			fuel.Fuel = fuel.Refuel(0)
		}
		if c.base+frameSize > maxRegisters {
			panic(fused.GiveUp)
		} else if c.base+frameSize > len(c.registers) {
			c.registers = append(c.registers, make([]register, len(c.registers))...)
		}
	}
}

// run goes on until the result is there, the fuel is spent, or the registers are too few.
// It calls as little as it can, so that Go keeps its variables in the processor's registers.
func (c *calculator) run(code []instruction, fuel *int) (done bool) {
	r, next := (*frame)(c.registers[c.base:]), c.next
	for {
		i := &code[next]
		switch next++; i.op {
		case set:
			r[i.to].value, r[i.to].header = i.constant, i.header
		case move:
			r[i.to].copy(&r[i.a])
		case add:
			r[i.to].value, r[i.to].header = fits(ground.Sum(r[i.a].value, r[i.b].value)), i.header
		case addConstant:
			r[i.to].value, r[i.to].header = fits(ground.Sum(r[i.a].value, i.constant)), i.header
		case operate:
			r[i.to].value, r[i.to].header = fits(ground.Compute(i.operator, r[i.a].value, r[i.b].value)), i.header
		case ifWithin:
			if uint64(r[i.a].value-i.constant) > i.width {
				next += int(i.jump)
			}
		case skip:
			next += int(i.jump)
		case again:
			r[i.to].copy(&r[i.a])
			next += int(i.jump)
			*fuel -= callCost
			if *fuel < 0 {
				c.next = next
				return false
			}
		case call:
			r[i.a].caller, c.base = int32(next-1), c.base+int(i.a)
			next += int(i.jump)
			*fuel -= callCost
			if *fuel < 0 || c.base+frameSize > len(c.registers) {
				c.next = next
				return false
			}
			r = (*frame)(c.registers[c.base:])
		case give:
			if r[0].copy(&r[i.a]); c.base == 0 {
				return true
			}
			next, c.base = int(r[0].caller)+1, c.base-int(code[r[0].caller].a)
			r = (*frame)(c.registers[c.base:])
		default:
			panic(fused.GiveUp)
		}
	}
}

// copy takes the integer of another register.
func (r *register) copy(from *register) { r.value, r.header = from.value, from.header }

// fits returns n. If the operation failed, it gives up, and the ordinary code computes the call again.
func fits(n int64, ok bool) int64 {
	if !ok {
		panic(fused.GiveUp)
	}
	return n
}
