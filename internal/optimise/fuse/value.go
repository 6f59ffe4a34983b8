package fuse

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/optimise/prepare"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
)

// A role is what the context knows of an expression that becomes an operand.
type role struct {
	name   ir.Var // the variable that it is bound to, if any
	arm    bool   // it is one of several alternatives, so nothing of it is made early
	params int    // if not 0, a λ will get this many arguments first
	main   bool   // it is the program, which is applied only once
}

// atom returns an operand for e, and adds to b the Lets that make it.
func (f *fuser) atom(b *builder, e ir.Expr, r role) block.Operand {
	if !f.stack.Enter() {
		return deep.Hop(f.stack, func() block.Operand { return f.atom(b, e, r) })
	}
	defer f.stack.Leave()

	n := f.t.At(e)
	switch {
	case n.Kind == ir.Use:
		return f.operand(b, n.Var)
	case n.Kind == ir.Int:
		return f.constant(block.Record{Block: block.Integer, Origin: n.Origin, Value: f.t.Origins[n.Origin].Value})
	case n.Kind == ir.Op && f.IsCheap(e):
		return f.pending(b, n.Origin, f.atom(b, n.Body, role{}), f.atom(b, n.Arg, role{}))
	}
	var self ir.Var
	body := e
	if n.Kind == ir.Fix {
		self, body = n.Var, n.Body
		n = f.t.At(body)
	}
	b.weight++
	if n.Kind == ir.Lam {
		run := f.Run(body, r.params)
		switch {
		case len(run.Params) > 0:
			return f.function(b, run, self, r, f.natives[body])
		case self == 0 && b.weight <= f.most.Weight:
			return f.construct(b, run, r)
		case self != 0 && f.AllUses(run.Fields):
			return f.cyclic(b, run, self, r)
		}
	}
	if n.Kind == ir.Let && self == 0 && !r.arm && b.weight <= f.most.Weight && f.floats(body) {
		f.let(b, n)
		return f.atom(b, n.Body, r)
	}
	if fun, arg := f.t.At(n.Body), f.t.At(n.Arg); self != 0 && n.Kind == ir.App && arg.Kind == ir.Use && arg.Var == self &&
		fun.Kind == ir.Use && fun.Var != self && f.Function(fun.Var) == 0 {
		// The fixed point of an unknown function is left to the runtime.
		c := f.open(b, block.Thunk, 0, r)
		f.perform(c, 0, f.operand(c, fun.Var))
		return f.suspend(b, c, 0)
	}
	c := f.open(b, block.Thunk, self, r)
	f.body(c, body)
	return f.suspend(b, c, self)
}

// floats reports whether e is a few Lets around a λ.
func (f *fuser) floats(e ir.Expr) bool {
	for range f.most.Floated {
		if f.t.At(e).Strict {
			return false
		} else if e = f.t.At(e).Body; f.t.At(e).Kind != ir.Let {
			break
		}
	}
	return f.Optimise && f.t.At(e).Kind == ir.Lam
}

// open starts the block of a function or thunk, which self names if not 0.
func (f *fuser) open(b *builder, kind block.Kind, self ir.Var, r role) *builder {
	site := f.site(self)
	if site == 0 && (kind == block.Function || b.Once) {
		site = f.site(r.name)
	}
	c := b.child(kind, site)
	switch {
	case self == 0:
	case f.facts[self].closed && (kind == block.Function || b.Once):
		c.Loop, c.chain = true, chain{}
		f.vars[self].static = 1 + f.reserve()
	default:
		c.Loop, c.selfSite = true, f.site(self)
		f.bind(c, self, block.Operand{Place: block.Self})
	}
	return c
}

// close makes the record of a finished block. If it is closed and may be
// static, it is.
func (f *fuser) close(b, c *builder, self ir.Var, mayBeStatic bool) block.Operand {
	r := f.finish(b, c)
	index := f.vars[self].static - 1
	switch {
	case index >= 0:
		f.program.Statics[index] = r
	case len(r.Fields) > 0 || !mayBeStatic:
		return b.add(block.Let{Record: r}, 0)
	case c.Kind == block.Thunk:
		// Two equal thunks stay two: merging them could keep a result alive.
		index = f.reserve()
		f.program.Statics[index] = r
	default:
		index = f.static(r)
	}
	if self != 0 && !f.facts[self].closed {
		f.facts[self].closed, f.foundClosed = true, true
	}
	b.weight--
	return block.Operand{Place: block.Static, Index: index}
}

// suspend makes the record of a thunk whose block is finished. Only a thunk that is made once can
// be static: any other would share, and hold on to, more than the machine does.
func (f *fuser) suspend(b, c *builder, self ir.Var) block.Operand {
	if self == 0 && c.Head.Place == block.Static && len(c.Args)+len(c.Frames) == 0 {
		b.weight--
		return c.Head
	}
	return f.close(b, c, self, b.Once)
}

// function makes the record of a run of λs.
func (f *fuser) function(b *builder, run shape.Run, self ir.Var, r role, n *prepare.Native) block.Operand {
	callee := int32(len(f.program.Callees))
	if self != 0 || r.name != 0 {
		f.program.Callees = append(f.program.Callees, 0)
		f.vars[self].callee, f.vars[r.name].callee = callee, callee
		f.vars[0].callee = 0
	}
	c := f.open(b, block.Function, self, r)
	// A λ that inlining brought here is part of the definition that it was brought into.
	if own := f.site(run.Params[0]); self != 0 || r.name != 0 || b.Once || f.sameDefinition(own, b.line) {
		c.line = own
	}
	c.Once = r.main && self == 0
	c.Params = len(run.Params)
	for i, v := range run.Params {
		c.paramSites = append(c.paramSites, f.site(v))
		f.bind(c, v, block.Operand{Place: block.Param, Index: int32(i)})
	}
	if n != nil && n.Recursive && n.Params == c.Params {
		c.Native = &n.Native
		for _, v := range slices.Concat(run.Params, n.Free) {
			c.Inputs = append(c.Inputs, f.operand(c, v))
		}
	}
	f.body(c, run.Body)
	o := f.close(b, c, self, true)
	if self != 0 || r.name != 0 {
		f.program.Callees[callee] = c.id
	}
	return o
}

// construct makes the record of a constructor. Its fields become shared thunks.
func (f *fuser) construct(b *builder, run shape.Run, r role) block.Operand {
	weight := b.weight
	b.weight += len(run.Fields)
	record, static := f.record(b, run, r)
	if static {
		b.weight = weight - 1
		return block.Operand{Place: block.Static, Index: f.static(record)}
	}
	return b.add(block.Let{Record: record}, f.site(r.name))
}

// cyclic makes the record of a constructor that is one of its own fields.
func (f *fuser) cyclic(b *builder, run shape.Run, self ir.Var, r role) block.Operand {
	// Its other fields come first, since a far one takes a Let.
	closed := true
	for _, field := range run.Fields {
		if v := f.t.At(field).Var; v != self {
			closed = f.operand(b, v).Place == block.Static && closed
		}
	}
	o := block.Operand{Place: block.Local, Index: int32(len(b.Lets))}
	if closed {
		o = block.Operand{Place: block.Static, Index: f.reserve()}
	}
	b.locals[self] = o
	record, _ := f.record(b, run, r)
	if !closed {
		return b.add(block.Let{Record: record}, f.site(self))
	}
	f.program.Statics[o.Index] = record
	return o
}

func (f *fuser) record(b *builder, run shape.Run, r role) (record block.Record, static bool) {
	record.Block, static = f.constructor(run.Shape, f.site(r.name)), true
	for _, field := range run.Fields {
		o := f.atom(b, field, role{})
		o.Callee = 0
		record.Fields = append(record.Fields, o)
		static = static && o.Place == block.Static
	}
	return record, static
}
