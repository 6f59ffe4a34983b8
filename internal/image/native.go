package image

import (
	"sync"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Generated code has each native as a Go function. For the interpreter, this file turns its
// formula into a tree of closures, so that integers stay unboxed there too.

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

type (
	formula   func(*calculation) number
	condition func(*calculation) bool
)

// A function is a native, ready to be called.
type function struct {
	*block.Native
	body formula
	size int // of its frame, in which the arguments of a tail call wait after the variables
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
		if calculations.Put(c); f.Boolean {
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

func (all natives) formula(in *function, f *block.Formula, last bool) formula {
	header := fused.Integer | f.Origin<<fused.CodeShift
	switch {
	case f.Form == block.Constant:
		constant := number{f.Value, header}
		return func(*calculation) number { return constant }
	case f.Form == block.Variable:
		v := f.Var
		return func(c *calculation) number { return c.stack[c.base+v] }
	case f.Form == block.Bind:
		v, value, body := f.Var, all.formula(in, f.Args[0], false), all.formula(in, f.Args[1], last)
		return func(c *calculation) number {
			n := value(c)
			c.stack[c.base+v] = n
			return body(c)
		}
	case f.Form == block.Choose:
		test, yes, no := all.condition(in, f.Args[0]), all.formula(in, f.Args[1], last), all.formula(in, f.Args[2], last)
		return func(c *calculation) number {
			if test(c) {
				return yes(c)
			}
			return no(c)
		}
	case f.Form == block.Call:
		return all.call(in, f, last)
	}
	op, left, right := f.Op, all.formula(in, f.Args[0], false), all.formula(in, f.Args[1], false)
	if x, y := f.Args[0], f.Args[1]; x.Form == block.Variable && y.Form == block.Constant {
		v, constant := x.Var, y.Value
		return func(c *calculation) number { return number{operate(op, c.stack[c.base+v].value, constant), header} }
	} else if x.Form == block.Variable && y.Form == block.Variable {
		v, w := x.Var, y.Var
		return func(c *calculation) number {
			return number{operate(op, c.stack[c.base+v].value, c.stack[c.base+w].value), header}
		}
	}
	return func(c *calculation) number { return number{operate(op, left(c).value, right(c).value), header} }
}

func operate(op ground.Op, a, b int64) int64 {
	n, ok := ground.Compute(op, a, b)
	if !ok {
		panic(fused.GiveUp)
	}
	return n
}

func (all natives) condition(in *function, f *block.Formula) condition {
	if f.Form == block.Operate && f.Args[0].Form == block.Variable && f.Args[1].Form == block.Constant {
		op, v, constant := f.Op, f.Args[0].Var, f.Args[1].Value
		return func(c *calculation) bool { return operate(op, c.stack[c.base+v].value, constant) != 0 }
	}
	value := all.formula(in, f, false)
	return func(c *calculation) bool { return value(c).value != 0 }
}

// call computes the arguments into variables of their own, since computing one may make another call.
func (all natives) call(in *function, f *block.Formula, last bool) formula {
	callee, waiting := all.function(f.Callee), in.size
	in.size += len(f.Args)
	args := make([]formula, len(f.Args))
	for i, arg := range f.Args {
		args[i] = all.formula(in, arg, false)
	}
	compute := func(c *calculation) {
		for i, arg := range args {
			n := arg(c)
			c.stack[c.base+waiting+i] = n
		}
	}
	if last && callee == in {
		return func(c *calculation) number {
			compute(c)
			for i := range args {
				c.stack[c.base+i] = c.stack[c.base+waiting+i]
			}
			c.again = true
			return number{}
		}
	}
	return func(c *calculation) number {
		if compute(c); c.depth == maxDepth {
			panic(fused.GiveUp)
		}
		from, to := c.base, c.base+in.size
		c.grow(to + callee.size)
		for i := range args {
			c.stack[to+callee.input(i)] = c.stack[from+waiting+i]
		}
		for i := 0; callee == in && i < len(in.Captured); i++ {
			c.stack[to+in.Captured[i]] = c.stack[from+in.Captured[i]]
		}
		c.base, c.depth = to, c.depth+1
		result := callee.run(c)
		c.base, c.depth = from, c.depth-1
		return result
	}
}
