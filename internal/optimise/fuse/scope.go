package fuse

import (
	"cmp"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// A builder is a block in the making, with the variables that it can see.
type builder struct {
	block.Block
	id             block.ID // once it is finished
	line, selfSite uint32
	locals         map[ir.Var]block.Operand
	free           []ir.Var
	paramSites     []uint32
	letSites       []uint32
	weight         int // records begun, static ones too
	chain          chain
	// opensMain says that the block's λ is the program itself.
	opensMain bool
}

// A chain holds the far variables in scope.
type chain struct {
	v     ir.Var // its newest link
	depth int32
}

// overflow stands in a set of free variables for those that made it too large.
const overflow ir.Var = -1

// child starts a block inside b.
func (b *builder) child(kind block.Kind, site uint32) *builder {
	return &builder{
		Block: block.Block{Kind: kind, Once: b.Once && kind != block.Function, Loop: b.Loop},
		line:  cmp.Or(site, b.line), chain: b.chain, locals: map[ir.Var]block.Operand{},
	}
}

// add appends a Let.
func (b *builder) add(let block.Let, site uint32) block.Operand {
	b.Lets, b.letSites = append(b.Lets, let), append(b.letSites, site)
	return block.Operand{Place: block.Local, Index: int32(len(b.Lets) - 1)}
}

// bind makes v stand for o from here on.
func (f *fuser) bind(b *builder, v ir.Var, o block.Operand) {
	if o.Place == block.Static {
		f.vars[v].static = o.Index + 1
		return
	}
	b.locals[v] = o
	if f.fact(v).far {
		f.link(b, v, o)
	}
}

// link adds a far variable to the chain.
func (f *fuser) link(b *builder, v ir.Var, o block.Operand) {
	parent := block.Operand{Place: block.Static} // any value ends the chain
	if b.chain.depth > 0 {
		parent = f.operand(b, b.chain.v)
	}
	b.chain = chain{f.newVar(), b.chain.depth + 1}
	f.vars[v].link = b.chain.depth
	let := block.Let{Op: block.Link, Record: block.Record{Fields: []block.Operand{parent, o}}, Depth: b.chain.depth}
	b.locals[b.chain.v] = b.add(let, 0)
}

// operand returns where b finds v, which becomes free in b if need be.
func (f *fuser) operand(b *builder, v ir.Var) block.Operand {
	var known variable
	if v != overflow {
		known = f.vars[v]
	}
	if known.static != 0 {
		return block.Operand{Place: block.Static, Index: known.static - 1}
	}
	o, ok := b.locals[v]
	if ok {
		o.Callee = known.callee
		return o
	}
	if known.link != 0 {
		fields := []block.Operand{f.operand(b, b.chain.v)}
		o = b.add(block.Let{Op: block.Fetch, Record: block.Record{Fields: fields}, Depth: b.chain.depth, Target: known.link}, f.site(v))
	} else {
		o = block.Operand{Place: block.Free, Index: int32(len(b.free))}
		b.free = append(b.free, v)
	}
	b.locals[v] = o
	o.Callee = known.callee
	return o
}

// finish enters c into the program, and returns the record of it that b makes.
func (f *fuser) finish(b, c *builder) block.Record {
	if len(c.free) > f.most.Free {
		f.foundFar = true
		for _, v := range c.free {
			if v != overflow && int(v) < len(f.facts) {
				f.facts[v].far = true
			}
		}
		c.free = []ir.Var{overflow}
	}
	c.Free = len(c.free)
	c.Sites = append(make([]uint32, 0, 1+c.Free+c.Params+len(c.Lets)), c.selfSite)
	c.Line = c.line
	r := block.Record{Fields: make([]block.Operand, c.Free)}
	for i, v := range c.free {
		r.Fields[i] = f.operand(b, v)
		r.Fields[i].Callee = 0
		if v == overflow {
			v = 0
		}
		c.Sites = append(c.Sites, f.site(v))
	}
	c.Sites = append(append(c.Sites, c.paramSites...), c.letSites...)
	c.id = f.block(&c.Block)
	r.Block = c.id
	return r
}
