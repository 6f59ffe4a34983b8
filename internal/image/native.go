package image

import (
	"math"
	"sync"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A native is a function that uses only integers. Generated code has each one as a Go function.
// For the interpreter, this file turns it into a tree of closures, so that integers stay unboxed there too.

// A number is an unboxed integer, with the header that says what made it.
type number struct {
	value  int64
	header uint32
}

// A calculation is the state of one call from the interpreter.
type calculation struct {
	*fused.Calculation
	stack       []number // the variables of the calls that are under way
	base, depth int
	again       bool // the function has set its arguments for a tail call of itself
}

// maxDepth keeps Go's stack, which no limit on memory counts, to a megabyte or two.
const maxDepth = 2048

var calculations = sync.Pool{New: func() any { return new(calculation) }}

type formula func(*calculation) number

// A function is a native, ready to be called.
type function struct {
	*block.Native
	body formula
	size int // of its stack frame: its variables, then room for the arguments of the calls that it makes
}

type natives map[*block.Native]*function

// entry returns the native of a block.
func (all natives) entry(im *Image, b *block.Block) fused.Native {
	f, inputs := all.function(b.Native), b.Inputs
	return fused.Native{Params: uint32(b.Params), Early: b.Native.Early, Run: func(fuel *fused.Calculation, mem *fused.Arena, env, args fused.View) (int64, uint32) {
		c := calculations.Get().(*calculation)
		*c = calculation{Calculation: fuel, stack: c.stack}
		c.grow(f.size)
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
			c.stack[f.input(i)] = number{fused.Int(mem.At(address)), mem.At(address)[0]}
		}
		result := f.run(c)
		c.Calculation = nil
		calculations.Put(c)
		if f.Boolean {
			return result.value, fused.True
		}
		return result.value, result.header
	}}
}

// input returns the variable that takes the ith value of a call.
func (f *function) input(i int) int {
	if i < f.Params {
		return i
	}
	return f.Captured[i-f.Params]
}

func (c *calculation) grow(size int) {
	if size > len(c.stack) {
		c.stack = append(c.stack, make([]number, size)...)
	}
}

func (f *function) run(c *calculation) number {
	for {
		if c.Fuel--; c.Fuel < 0 {
			c.Fuel = c.Refuel(c.depth)
		}
		if result := f.body(c); !c.again {
			return result
		}
		c.again = false
	}
}

func (all natives) function(n *block.Native) *function {
	if all[n] == nil {
		all[n] = &function{Native: n, size: len(n.Sites)}
		all[n].body = all.formula(all[n], n.Body, true)
	}
	return all[n]
}

// formula returns the closure that computes f. With tail, f is in tail position in the function.
func (all natives) formula(in *function, f *block.Formula, tail bool) formula {
	header := fused.Integer | f.Origin<<fused.CodeShift
	switch {
	case f.Form == block.Constant:
		constant := number{f.Value, header}
		return func(*calculation) number { return constant }
	case f.Form == block.Variable:
		v := f.Var
		return func(c *calculation) number { return c.stack[c.base+v] }
	case f.Form == block.Bind:
		v, value, body := f.Var, all.formula(in, f.Args[0], false), all.formula(in, f.Args[1], tail)
		return func(c *calculation) number {
			n := value(c)
			c.stack[c.base+v] = n
			return body(c)
		}
	case f.Form == block.Choose:
		return all.choice(in, f, tail)
	case f.Form == block.Call:
		return all.call(in, f, tail)
	}
	return all.operation(in, f, header)
}

// operation returns the closure for an operator. Additions are the commonest in loops, so their
// closures skip the switch in ground.Compute.
func (all natives) operation(in *function, f *block.Formula, header uint32) formula {
	op, x, y := f.Op, f.Args[0], f.Args[1]
	v, w, constant := x.Var, y.Var, y.Value
	if op == ground.Sub && y.Form == block.Constant && constant != math.MinInt64 {
		op, constant = ground.Add, -constant
	}
	left, right := all.formula(in, x, false), all.formula(in, y, false)
	switch {
	case x.Form == block.Variable && y.Form == block.Constant && op == ground.Add:
		return func(c *calculation) number { return number{fits(ground.Sum(c.variable(v), constant)), header} }
	case x.Form == block.Variable && y.Form == block.Variable && op == ground.Add:
		return func(c *calculation) number { return number{fits(ground.Sum(c.variable(v), c.variable(w))), header} }
	case y.Form == block.Constant:
		return func(c *calculation) number { return number{fits(ground.Compute(op, left(c).value, constant)), header} }
	case op == ground.Add:
		return func(c *calculation) number { return number{fits(ground.Sum(left(c).value, right(c).value)), header} }
	}
	return func(c *calculation) number {
		return number{fits(ground.Compute(op, left(c).value, right(c).value)), header}
	}
}

func (c *calculation) variable(v int) int64 { return c.stack[c.base+v].value }

// fits returns n. If the operation failed, it gives up, and the ordinary code computes the call again.
func fits(n int64, ok bool) int64 {
	if !ok {
		panic(fused.GiveUp)
	}
	return n
}

// choice returns the closure for a conditional. A comparison of a variable with a constant
// becomes a test that the variable is in a range, with the branches swapped for !=, < and >.
func (all natives) choice(in *function, f *block.Formula, tail bool) formula {
	test, yes, no := f.Args[0], all.formula(in, f.Args[1], tail), all.formula(in, f.Args[2], tail)
	if test.Form != block.Operate || !test.Op.Compares() || test.Args[0].Form != block.Variable || test.Args[1].Form != block.Constant {
		holds := all.formula(in, test, false)
		return func(c *calculation) number {
			if holds(c).value != 0 {
				return yes(c)
			}
			return no(c)
		}
	}
	v, low, high := test.Args[0].Var, test.Args[1].Value, test.Args[1].Value
	switch test.Op {
	case ground.Le, ground.Gt:
		low = math.MinInt64
	case ground.Ge, ground.Lt:
		high = math.MaxInt64
	}
	if test.Op == ground.Ne || test.Op == ground.Gt || test.Op == ground.Lt {
		yes, no = no, yes
	}
	return func(c *calculation) number {
		if n := c.variable(v); low <= n && n <= high {
			return yes(c)
		}
		return no(c)
	}
}

// call returns the closure for a call, which has at least one argument. Each argument but the
// final one is saved in the caller's frame, since computing the next may make another call.
func (all natives) call(in *function, f *block.Formula, tail bool) formula {
	callee, waiting := all.function(f.Callee), in.size
	first := make([]formula, len(f.Args)-1)
	in.size += len(first)
	for i := range first {
		first[i] = all.formula(in, f.Args[i], false)
	}
	final, finalInput := all.formula(in, f.Args[len(first)], false), callee.input(len(first))
	if tail && callee == in {
		return func(c *calculation) number {
			c.compute(first, waiting)
			n := final(c)
			frame := c.stack[c.base:]
			for i := range first {
				frame[i] = frame[waiting+i]
			}
			frame[finalInput], c.again = n, true
			return number{}
		}
	}
	var kept []int
	if callee == in {
		kept = in.Captured
	}
	return func(c *calculation) number {
		if len(first) > 0 {
			c.compute(first, waiting)
		}
		n, from, to := final(c), c.base, c.base+in.size
		if c.depth == maxDepth {
			panic(fused.GiveUp)
		}
		c.grow(to + callee.size)
		for i := range first {
			c.stack[to+callee.input(i)] = c.stack[from+waiting+i]
		}
		c.stack[to+finalInput] = n
		for _, v := range kept {
			c.stack[to+v] = c.stack[from+v]
		}
		c.base, c.depth = to, c.depth+1
		result := callee.run(c)
		c.base, c.depth = from, c.depth-1
		return result
	}
}

// compute puts the values of formulas into the variables from v on.
func (c *calculation) compute(formulas []formula, v int) {
	for i, f := range formulas {
		n := f(c)
		c.stack[c.base+v+i] = n
	}
}
