package fuse

import (
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
)

// body fuses e as the rest of b.
func (f *fuser) body(b *builder, e ir.Expr) {
	if !f.stack.Enter() {
		deep.Hop(f.stack, func() bool { f.body(b, e); return true })
		return
	}
	defer f.stack.Leave()

	for next := e; next != 0; {
		next = f.step(b, next)
	}
}

// step fuses the top of e, and returns what is left of it, if anything.
func (f *fuser) step(b *builder, e ir.Expr) ir.Expr {
	n := f.t.At(e)
	if !f.IsWork(e) {
		b.weight = min(b.weight, f.most.Weight-1) // a constructor must not be put off for ever
		b.Head = f.atom(b, e, role{main: b.opensMain})
		return 0
	}
	if b.weight > f.most.Weight || len(b.Lets) > f.most.Weight || len(b.Frames) == f.most.Frames {
		c := b.child(block.Thunk, 0)
		c.opensMain = b.opensMain
		f.body(c, e)
		b.Head = f.suspend(b, c, 0)
		return 0
	}

	first, isCase := f.neededFirst(e)
	switch {
	case isCase && !f.vars[first].evaluated && !f.bindsAhead(e, first):
		// Look the variable up first, and go on from a frame that knows its value.
		head := f.operand(b, first)
		f.frame(b, 0, func(c *builder) {
			saved := f.vars[first]
			// A static variable has no link, so where it is far it has to stay static.
			if f.vars[first].evaluated = true; !f.facts[first].far {
				f.vars[first].static = 0
			}
			c.locals[first] = block.Operand{Place: block.Self}
			c.selfSite = f.site(first)
			f.body(c, e)
			f.vars[first] = saved
		})
		b.Head = head
		return 0
	case n.Kind == ir.Op:
		f.operation(b, e)
		return 0
	case n.Kind == ir.App:
		head, args := f.t.Spine(e)
		f.call(b, head, args)
		return 0
	case n.Strict, !b.Once && (isCase && first == n.Var || f.t.Early[n.Var]) && (f.IsWork(n.Arg) || f.t.Early[n.Var] && f.t.At(n.Arg).Kind == ir.Use):
		// The thunk would be entered at once, so it need not be made.
		f.frame(b, n.Var, func(c *builder) {
			c.Early = !n.Strict && (!isCase || first != n.Var)
			f.body(c, n.Body)
		})
		b.opensMain = false
		return n.Arg
	}
	f.let(b, n)
	return n.Body
}

func (f *fuser) let(b *builder, n ir.Node) {
	o := f.atom(b, n.Arg, role{name: n.Var})
	if o.Place == block.Local && b.letSites[o.Index] == 0 {
		b.letSites[o.Index] = f.site(n.Var)
	}
	f.bind(b, n.Var, o)
}

// frame pushes a frame, in which the value that comes back is v, if not 0.
func (f *fuser) frame(b *builder, v ir.Var, fill func(c *builder)) {
	c := b.child(block.Frame, 0)
	if v != 0 {
		f.vars[v].evaluated, c.selfSite = true, f.site(v)
		f.bind(c, v, block.Operand{Place: block.Self})
	}
	fill(c)
	b.Frames = append(b.Frames, f.finish(b, c))
}

// neededFirst returns the variable at the head of e, and whether e looks like
// a case analysis of it.
func (f *fuser) neededFirst(e ir.Expr) (v ir.Var, isCase bool) {
	if !f.Optimise {
		return 0, false
	}
	for range f.Max.Ahead {
		if n := f.t.At(e); n.Kind == ir.Let && !n.Strict {
			e = n.Body
		}
	}
	e, args := f.t.Last(f.Max.Args+1, e)
	head := f.t.At(e)
	if head.Kind != ir.Use || f.Function(head.Var) != 0 {
		return 0, false
	}
	return head.Var, len(f.cases(args)) > 0
}

// bindsAhead reports whether one of the Lets at the top of e binds v.
func (f *fuser) bindsAhead(e ir.Expr, v ir.Var) bool {
	for n := f.t.At(e); n.Kind == ir.Let; n = f.t.At(n.Body) {
		if n.Var == v {
			return true
		}
	}
	return false
}

// call fuses an application.
func (f *fuser) call(b *builder, head ir.Expr, args []ir.Expr) {
	if !f.stack.Enter() {
		deep.Hop(f.stack, func() bool { f.call(b, head, args); return true })
		return
	}
	defer f.stack.Leave()

	if first := len(args) - f.Max.Args; first > 0 {
		c := b.child(block.Thunk, 0)
		f.call(c, head, args[:first])
		f.push(b, f.suspend(b, c, 0), args[first:], nil)
		return
	}
	switch n := f.t.At(head); n.Kind {
	case ir.Use:
		f.apply(b, n.Var, args)
	case ir.Op:
		f.evaluate(b, head, func(c *builder, v ir.Var) {
			if f.t.Op(n).Compares() && len(args) >= 2 {
				f.push(c, f.operand(c, v), args, booleans)
			} else {
				f.apply(c, v, args)
			}
		})
	default:
		f.push(b, f.atom(b, head, role{}), args, nil)
	}
}

// apply fuses the application of a variable.
func (f *fuser) apply(b *builder, v ir.Var, args []ir.Expr) {
	if split := f.dataAfter(v, args); split > 0 && len(b.Frames) < f.most.Frames {
		// The first arguments give a constructor, and the others take it apart.
		result := f.newVar()
		f.frame(b, result, func(c *builder) { f.apply(c, result, args[split:]) })
		f.push(b, f.operand(b, v), args[:split], f.casesOf(v, args[:split]))
		return
	}
	f.push(b, f.operand(b, v), args, f.casesOf(v, args))
}

func (f *fuser) casesOf(v ir.Var, args []ir.Expr) []block.Shape {
	if !f.vars[v].evaluated {
		return nil
	}
	return f.cases(args)
}

// push ends b with head applied to args.
func (f *fuser) push(b *builder, head block.Operand, args []ir.Expr, cases []block.Shape) {
	b.Head = head
	roles := make([]role, len(args))
	for _, c := range cases {
		b.Cases = append(b.Cases, f.constructor(c, 0))
		roles[c.Pick] = role{arm: true, params: max(roles[c.Pick].params, c.Fields+len(args)-c.Arms)}
	}
	for i, arg := range args {
		b.Args = append(b.Args, f.atom(b, arg, roles[i]))
	}
}
