package codegen

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A variant is one compiled form of a native, a function on unboxed integers. The untracked
// form returns only the number, which is enough for an operand. The tracked form also returns
// the integer's header, which names the literal or operator that made it, for error messages.
type variant struct {
	*block.Native
	tracked bool
}

// A number is the Go expressions of an integer and of its header. They have no side effects.
type number struct{ value, header *jen.Statement }

// A calculator writes one variant.
type calculator struct {
	*generator
	variant
	vars  []number
	fuel  *jen.Statement
	temps int
	again bool // the body is being written a second time
}

// tryNative prints the test at the start of a function that hands the call to its native.
func (s *scope) tryNative(t lower.TryNative) {
	test := at(jen.Lit(0)).Index(s.fused("Boxed")).Op("==").Lit(0)
	for _, v := range t.Inputs {
		test.Op("&&").Add(s.record(v)).Index(jen.Lit(0)).Op(">=").Add(s.fused("Integer"))
	}
	then, args := scope{printer: s.printer, declared: map[string]bool{}}, make([]lower.Entry, s.b.Params)
	for i := range args {
		args[i] = lower.Entry{Kind: lower.Argument, Words: []lower.Var{lower.Var(s.b.Free + s.b.Params - i)}}
	}
	then.push(args)
	s.emit(jen.If(test).Block(append(then.out, jen.Return(s.fused("Unbox"), jen.Id("node"), jen.Id("hp"), jen.Id("sp")))...))
}

// nativeFile writes the natives. It returns nil if no block has one.
func (g *generator) nativeFile() *jen.File {
	entries := jen.Dict{}
	for _, id := range g.plan.Order {
		if b := &g.Blocks.Blocks[id]; b.Native != nil {
			entries[g.header(id)] = jen.Values(jen.Id("Params").Op(":").Lit(b.Params), jen.Id("Early").Op(":").Lit(b.Native.Early), jen.Id("Run").Op(":").Add(g.entry(b)))
		}
	}
	if len(entries) == 0 {
		return nil
	}
	f := g.newFile()
	f.Var().Id("natives").Op("=").Map(jen.Uint32()).Add(g.fused("Native")).Values(entries)
	for i := 0; i < len(g.variants); i++ {
		c := calculator{generator: g, variant: g.variants[i]}
		f.Line().Add(c.function())
	}
	return f
}

func (g *generator) entry(b *block.Block) jen.Code {
	v := variant{b.Native, !b.Native.Boolean}
	var inputs []number
	for _, o := range b.Inputs {
		record := jen.Id("args").Index(jen.Lit(int(o.Index)))
		if o.Place == block.Free {
			record = jen.Id("env").Index(jen.Lit(1 + int(o.Index)))
		} else if o.Place == block.Static {
			record = g.address(o.Index)
		}
		inputs = append(inputs, number{g.fused("Int").Call(at(record)), at(record).Index(jen.Lit(0))})
	}
	result := g.call(v, jen.Lit(0), inputs)
	if !v.tracked {
		result = jen.List(result, g.fused("True"))
	}
	return jen.Func().Params(jen.Id("calc").Op("*").Add(g.fused("Calculation")), jen.Id("mem").Op("*").Add(g.fused("Arena")),
		jen.List(jen.Id("env"), jen.Id("args")).Add(g.fused("View"))).Params(jen.Int64(), jen.Uint32()).Block(jen.Return(result))
}

func (g *generator) variantName(v variant) string {
	i := slices.Index(g.variants, v)
	if i < 0 {
		i, g.variants = len(g.variants), append(g.variants, v)
	}
	return fmt.Sprintf("%s_int%d", g.definition(v.Pos), i)
}

func (g *generator) call(v variant, depth jen.Code, inputs []number) *jen.Statement {
	args := []jen.Code{jen.Id("calc"), depth}
	for _, n := range inputs {
		if args = append(args, n.value); v.tracked {
			args = append(args, n.header)
		}
	}
	return jen.Id(g.variantName(v)).Call(args...)
}

// inputs are the numbers of the variables that a call passes.
func (c *calculator) inputs() (list []int) {
	for i := range c.Params {
		list = append(list, i)
	}
	return append(list, c.Captured...)
}

func (c *calculator) function() *jen.Statement {
	for _, name := range c.distinctNames(c.Sites, func(int) string { return "n" }) {
		c.vars = append(c.vars, number{jen.Id(name), jen.Id(name + "_at0")})
	}
	params := []jen.Code{jen.Id("calc").Op("*").Add(c.fused("Calculation")), jen.Id("depth").Int()}
	for _, i := range c.inputs() {
		if params = append(params, jen.Add(c.vars[i].value).Int64()); c.tracked {
			params = append(params, jen.Add(c.vars[i].header).Uint32())
		}
	}
	results := []jen.Code{jen.Int64()}
	if c.tracked {
		results = append(results, jen.Uint32())
	}
	return jen.Id(c.quote(c.Pos)).Line().Func().Id(c.variantName(c.variant)).Params(params...).Params(results...).BlockFunc(func(body *jen.Group) {
		// A loop that calls nothing keeps its fuel in a register.
		if c.fuel = jen.Id("calc").Dot("Fuel"); !c.calls(c.Body, true) {
			body.Id("fuel").Op(":=").Add(c.fuel)
			c.fuel = jen.Id("fuel")
		}
		body.For().BlockFunc(func(loop *jen.Group) { c.tail(loop, c.Body) })
	})
}

// calls reports whether f contains any call other than a tail call of the function itself.
func (c *calculator) calls(f *block.Formula, last bool) bool {
	if f.Form == block.Call && (!last || f.Callee != c.Native) {
		return true
	}
	for i, arg := range f.Args {
		if c.calls(arg, last && i > 0 && (f.Form == block.Choose || f.Form == block.Bind)) {
			return true
		}
	}
	return false
}

// rounds counts the calls in f.
func rounds(f *block.Formula) (n int) {
	for _, arg := range f.Args {
		n += rounds(arg)
	}
	if f.Form == block.Call {
		n++
	}
	return n
}

// burn writes code that spends one unit of fuel. When the fuel runs out, the runtime gets the
// chance to check its limits.
func (c *calculator) burn(out *jen.Group) {
	out.If(jen.Add(c.fuel).Op("--"), jen.Add(c.fuel).Op("<").Lit(0)).Block(jen.Add(c.fuel).Op("=").Id("calc").Dot("Refuel").Call(jen.Id("depth")))
}

// tail writes f in tail position. A call of the function itself becomes the next iteration of
// its loop.
func (c *calculator) tail(out *jen.Group, f *block.Formula) {
	switch {
	case f.Form == block.Choose:
		condition := c.condition(out, f.Args[0])
		out.If(condition).BlockFunc(func(then *jen.Group) { c.tail(then, f.Args[1]) })
		c.tail(out, f.Args[2])
	case f.Form == block.Bind:
		c.bind(out, f, c.tracked)
		c.tail(out, f.Args[1])
	case f.Form == block.Call && f.Callee == c.Native:
		var to, from []jen.Code
		for i, arg := range f.Args {
			if arg.Form == block.Variable && arg.Var == i {
				continue
			}
			n := c.number(out, arg, c.tracked)
			if to, from = append(to, c.vars[i].value), append(from, n.value); c.tracked {
				to, from = append(to, c.vars[i].header), append(from, n.header)
			}
		}
		if len(to) > 0 {
			out.Add(assign(to, from))
		}
		// A simple loop is unrolled once, so that only every second iteration checks the fuel.
		if c.again = !c.again && !c.calls(c.Body, true) && rounds(c.Body) == 1; c.again {
			out.BlockFunc(func(next *jen.Group) { c.tail(next, c.Body) })
			return
		}
		c.burn(out)
		out.Continue()
	default:
		n := c.number(out, f, c.tracked)
		if !c.calls(c.Body, true) {
			out.Id("calc").Dot("Fuel").Op("=").Add(c.fuel)
		}
		if c.tracked {
			out.Return(n.value, n.header)
		} else {
			out.Return(n.value)
		}
	}
}

func (c *calculator) bind(out *jen.Group, f *block.Formula, tracked bool) {
	// Only a formula that is tracked itself asks for the header of a variable that it binds.
	n, name := c.number(out, f.Args[0], tracked), c.vars[f.Var]
	out.Var().Add(name.value).Int64().Op("=").Add(n.value)
	out.Id("_").Op("=").Add(name.value)
	if tracked {
		out.Var().Add(name.header).Uint32().Op("=").Add(n.header)
		out.Id("_").Op("=").Add(name.header)
	}
}

func (c *calculator) temp() number {
	c.temps++
	return number{jen.Id(fmt.Sprint("r", c.temps)), jen.Id(fmt.Sprint("r", c.temps, "_at0"))}
}

func (c *calculator) condition(out *jen.Group, f *block.Formula) jen.Code {
	if f.Form == block.Operate {
		return jen.Add(c.number(out, f.Args[0], false).value).Op(f.Op.String()).Add(c.number(out, f.Args[1], false).value)
	}
	return jen.Add(c.number(out, f, false).value).Op("!=").Lit(0)
}

// number writes the statements that compute f, and returns its result. The result has a header
// only if tracked is set.
func (c *calculator) number(out *jen.Group, f *block.Formula, tracked bool) number {
	switch {
	case f.Form == block.Constant:
		return number{jen.Id(fmt.Sprint(f.Value)), c.originIf(tracked, f.Origin)}
	case f.Form == block.Variable:
		return c.vars[f.Var]
	case f.Form == block.Bind:
		c.bind(out, f, tracked)
		return c.number(out, f.Args[1], tracked)
	case f.Form == block.Operate && f.Op.Compares():
		return c.number(out, &block.Formula{Form: block.Choose, Args: []*block.Formula{f, {Value: 1}, {}}}, tracked)
	case f.Form == block.Operate:
		return number{c.arithmetic(out, f), c.originIf(tracked, f.Origin)}
	}
	t := c.temp()
	results := func(n number) []jen.Code {
		if tracked {
			return []jen.Code{n.value, n.header}
		}
		return []jen.Code{n.value}
	}
	if f.Form == block.Choose {
		if out.Var().Add(t.value).Int64(); tracked {
			out.Var().Add(t.header).Uint32()
		}
		arm := func(i int) func(*jen.Group) {
			return func(out *jen.Group) { out.Add(assign(results(t), results(c.number(out, f.Args[i], tracked)))) }
		}
		condition := c.condition(out, f.Args[0])
		out.If(condition).BlockFunc(arm(1)).Else().BlockFunc(arm(2))
		return t
	}
	var inputs []number
	for _, arg := range f.Args {
		inputs = append(inputs, c.number(out, arg, tracked))
	}
	for i := 0; f.Callee == c.Native && i < len(c.Captured); i++ {
		inputs = append(inputs, c.vars[c.Captured[i]])
	}
	c.burn(out)
	out.List(results(t)...).Op(":=").Add(c.call(variant{f.Callee, tracked}, jen.Id("depth").Op("+").Lit(1), inputs))
	return t
}

func (c *calculator) originIf(tracked bool, origin uint32) *jen.Statement {
	if !tracked {
		return nil
	}
	return c.origin(origin)
}

// outcome returns the part of f that gives its result, skipping the bindings before it.
func outcome(f *block.Formula) *block.Formula {
	for f.Form == block.Bind {
		f = f.Args[1]
	}
	return f
}

func (c *calculator) arithmetic(out *jen.Group, f *block.Formula) *jen.Statement {
	a, b, t := c.number(out, f.Args[0], false).value, c.number(out, f.Args[1], false).value, c.temp().value
	plain, giveUp := jen.Add(a).Op(f.Op.String()).Add(b), jen.Panic(c.fused("GiveUp"))
	x, y := outcome(f.Args[0]), outcome(f.Args[1])
	right := y.Form == block.Constant && y.Value > 0
	xor := func(x, y jen.Code) *jen.Statement { return jen.Parens(jen.Add(x).Op("^").Add(y)) }
	var fails *jen.Statement
	switch {
	case x.Form == block.Constant && y.Form == block.Constant: // Go would reject a constant expression that overflows
	case right && f.Op >= ground.Div:
		out.Add(t).Op(":=").Add(plain)
		return t
	case right && f.Op != ground.Mul:
		fails = jen.Add(t).Op(map[ground.Op]string{ground.Add: "<", ground.Sub: ">"}[f.Op]).Add(a)
	case f.Op == ground.Add:
		fails = xor(t, a).Op("&").Add(xor(t, b)).Op("<").Lit(0)
	case f.Op == ground.Sub:
		fails = xor(t, a).Op("&").Add(xor(a, b)).Op("<").Lit(0)
	}
	if fails != nil {
		out.Add(t).Op(":=").Add(plain)
		out.If(fails).Block(giveUp)
	} else {
		out.List(t, jen.Id("ok")).Op(":=").Add(c.groundName(arithmetic[f.Op])).Call(a, b)
		out.If(jen.Op("!").Id("ok")).Block(giveUp)
	}
	return t
}
