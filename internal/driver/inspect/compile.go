package inspect

import (
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// maxParams is how many λs in a row become one function.
const maxParams = 32

// A compiler turns a term into a program. A variable's register is its binder.
type compiler struct {
	*program
	farVariables
	t     *term.Term
	stack deep.Stack
	kept  int64 // bytes

	within *definition // of the code in hand
	body   term.Ref    // the term inside the top-level definitions

	rows    map[uint32]*graph.Definition // by the binder of a let
	cyclic  func(*graph.Group) bool
	members map[uint32][]uint32 // the registers of a group's members, by its Self
	alias   map[uint32]uint32   // the register of a variable that only renames another
	known   map[uint32]*code    // what a let puts in a register
	halves  map[uint32]*halves  // by the register of a let's thunk, while its scope is compiled
	lambdas int                 // how many functions are around the term in hand
}

// vars is a sorted set of registers: the free variables of an expression.
type vars []uint32

func compile(b *budget.Budget, source *frontend.Source, o Options) (_ *program, err error) {
	defer deep.Catch(&err)
	c := translate(b, source, o, map[uint32]bool{})
	for c.thinned {
		c = translate(b, source, o, c.far)
	}
	c.link()
	c.findEarly()
	c.findSuspects()
	for _, e := range c.exprs {
		e.direct = e.callee != nil && e.callee.kind == function && len(e.args) == len(e.callee.params) && e.early == 0
	}
	return c.program, nil
}

// translate is one pass over the term. It adds to far the far variables that it finds.
func translate(b *budget.Budget, source *frontend.Source, o Options, far map[uint32]bool) *compiler {
	t := source.Term
	c := &compiler{
		program: &program{
			source: source, origins: slices.Clone(t.Origins), written: make([]uint32, len(t.Origins)+1),
			effects: ground.HasEffects(t.Origins), registers: len(t.Binders), fixed: map[uint32]*code{},
			suspected: o.Suspected,
		},
		t: t, stack: deep.Stack{Budget: b},
		rows: map[uint32]*graph.Definition{}, members: map[uint32][]uint32{}, alias: map[uint32]uint32{}, known: map[uint32]*code{},
		halves: map[uint32]*halves{},
	}
	c.farVariables = farVariables{far: far, pairOf: map[uint32]uint32{}, number: map[uint32]int{}}
	c.keep(headroom.PerInspectedNode * len(t.Nodes))
	binders, names := t.Binders, t.Names
	c.names = func(reg uint32) string {
		if int(reg) < len(binders) && binders[reg] != 0 {
			return names[binders[reg]]
		}
		return ""
	}
	c.findDefinitions(o.Floated)
	c.builtIn()
	e, _ := c.expression(t.Root, nil)
	c.root = c.newCode(thunk, 0)
	c.root.body, c.root.enters = e, false
	return c
}

// keep counts memory that the program will hold.
func (c *compiler) keep(bytes int) {
	const step = 1 << 20
	if c.kept += int64(bytes); bytes > 0 && (c.kept-int64(bytes))/step != c.kept/step {
		deep.Stop(headroom.Check(c.stack.Budget, c.source.Name, c.kept))
		deep.Stop(c.stack.Budget.Poll())
	}
}

// builtIn adds the codes of the objects that the machine makes by itself.
func (c *compiler) builtIn() {
	x, y, z := c.register(), c.register(), c.register()
	apply := func(k kind, params, captures []uint32, head uint32, args ...operand) *code {
		code := c.newCode(k, 0)
		code.params, code.captures, code.enters = params, captures, false
		code.body = c.newExpr(expr{form: call, reg: head, args: args, saved: captures})
		return code
	}
	apply(function, []uint32{x, y}, nil, x).static = staticTrue
	apply(function, []uint32{x, y}, nil, y).static = staticFalse
	c.pair = apply(function, []uint32{z}, []uint32{x, y}, z, operand{reg: x}, operand{reg: y})
	c.application = apply(thunk, nil, []uint32{x, y}, x, operand{reg: y})
	c.application.body.saved = []uint32{y}
}

func (c *compiler) register() uint32 {
	c.registers++
	return uint32(c.registers - 1)
}

func (c *compiler) newCode(k kind, pos uint32) *code {
	def := c.defAt(pos)
	c.codes = append(c.codes, &code{kind: k, index: uint32(len(c.codes)), pos: pos, def: def, enters: def != c.within})
	return c.codes[len(c.codes)-1]
}

func (c *compiler) newExpr(e expr) *expr {
	e.index, e.def = uint32(len(c.exprs)), c.defAt(e.pos)
	c.exprs = append(c.exprs, &e)
	return &e
}

// union returns the registers of some sets, apart from those that are bound.
func (c *compiler) union(bound []uint32, sets ...vars) vars {
	all := slices.Concat(sets...)
	c.keep(8 * len(all))
	slices.Sort(all)
	bound = slices.Sorted(slices.Values(bound))
	return c.thin(slices.DeleteFunc(slices.Compact(all), func(reg uint32) bool {
		_, found := slices.BinarySearch(bound, reg)
		return found
	}))
}

func (c *compiler) uses(reg uint32) vars {
	if c.fixed[reg] != nil {
		return nil
	}
	return vars{reg}
}

type compiled struct {
	*expr
	free vars
}

// expression compiles a term that is applied to the arguments of some applications. The
// innermost application is the last.
func (c *compiler) expression(node term.Ref, apps []term.Ref) (*expr, vars) {
	if !c.stack.Enter() {
		const goStack = 8 << 20 // bytes, that the levels since the last hop may take
		c.keep(goStack)
		defer c.keep(-goStack)
		r := deep.Hop(&c.stack, func() compiled {
			e, free := c.expression(node, apps)
			return compiled{e, free}
		})
		return r.expr, r.free
	}
	defer c.stack.Leave()
	n := c.t.Nodes[node]
	if node == c.body {
		c.body, c.within = ^term.Ref(0), c.main
		e, free := c.expression(node, apps)
		return c.newExpr(expr{form: begin, next: e, pos: n.Pos}), free
	}
	for ; n.Kind == term.App; n = c.t.Nodes[node] {
		if prim, ok := c.t.Operation(n); ok {
			operands := []term.Ref{node}
			if c.origins[prim.A].Op.Operands() == 2 {
				operands = append(operands, n.A)
			}
			args, free := c.arguments(operands)
			e, all := c.operation(prim, args, free)
			return c.match(e, all, apps)
		}
		apps, node = append(apps, node), n.A
	}
	switch {
	case n.Kind == term.Var:
		return c.call(n, apps)
	case n.Kind == term.Lam && len(apps) > 0:
		return c.let(n, apps[len(apps)-1], apps[:len(apps)-1])
	}
	k := c.declare(node, false)
	c.define(k, node)
	return c.match(c.newExpr(expr{form: value, args: []operand{{code: k}}, pos: n.Pos}), k.captures, apps)
}

// arguments compiles those of some applications, and returns the free variables of each.
func (c *compiler) arguments(apps []term.Ref) (args []operand, free []vars) {
	for _, app := range slices.Backward(apps) {
		arg, v := c.operand(c.t.Nodes[app].B)
		args, free = append(args, arg), append(free, v)
	}
	return args, free
}

// operand compiles a term that is not evaluated at once.
func (c *compiler) operand(node term.Ref) (operand, vars) {
	pos, outer := c.t.Nodes[node].Pos, c.within
	if c.t.Nodes[node].Kind == term.App {
		c.within = c.defAt(pos)
	}
	e, free := c.expression(node, nil)
	switch c.within = outer; {
	case e.form == value:
		return e.args[0], free
	case e.form == call && len(e.args) == 0:
		return operand{reg: e.reg}, free
	}
	k := c.newCode(thunk, pos)
	k.body, k.captures = e, free
	return operand{code: k}, free
}

// call compiles a variable with its arguments. A known function gets only as many as it has
// parameters, so that the others need not be allocated if its result just chooses among them.
func (c *compiler) call(n term.Node, apps []term.Ref) (*expr, vars) {
	reg := n.A
	if members := c.members[reg]; members != nil {
		reg, apps = c.member(members, apps)
	} else if other, ok := c.alias[reg]; ok {
		reg = other
	}
	e, extra := c.newExpr(expr{form: call, reg: reg, pos: n.Pos}), 0
	if k := c.known[reg]; k != nil && k.kind == function {
		e.callee, e.recursive, extra = k, k.open, max(len(apps)-len(k.params), 0)
	}
	args, free := c.arguments(apps[extra:])
	e.args, e.saved = args, c.union(nil, free...)
	e, all := c.fetched(e)
	return c.match(e, all, apps[:extra])
}

// match applies an expression to the arguments of some applications, if there are any.
func (c *compiler) match(head *expr, free vars, apps []term.Ref) (*expr, vars) {
	if len(apps) == 0 {
		return head, free
	}
	args, each := c.arguments(apps)
	e := c.newExpr(expr{form: match, next: head, args: args, saved: c.union(nil, each...), pos: head.pos})
	return e, c.union(nil, free, e.saved)
}

func (c *compiler) operation(prim term.Node, args []operand, free []vars) (*expr, vars) {
	op, all := c.origins[prim.A].Op, c.union(nil, free...)
	e := c.newExpr(expr{form: perform, op: op, origin: prim.A, args: args, saved: all, pos: prim.Pos})
	if c.written[prim.A] = prim.Pos; op.Strict() {
		e.saved = c.union(nil, free[1:]...)
	}
	if op.IsOperator() {
		const deepest = 3
		e.form, e.cheap = operate, isArithmetic(args[0], deepest) && isArithmetic(args[1], deepest)
	}
	return e, all
}

// isArithmetic reports whether an operand is a variable, an integer, or a shallow sum or product of such.
func isArithmetic(o operand, depth int) bool {
	if o.code == nil || o.code.kind != thunk {
		return o.code == nil || o.code.kind == integer
	}
	e := o.code.body
	return depth > 0 && e.cheap && !e.op.Compares() && isArithmetic(e.args[0], depth-1) && isArithmetic(e.args[1], depth-1)
}

// let compiles a λ that is applied: first by app, and then by the others.
func (c *compiler) let(lam term.Node, app term.Ref, apps []term.Ref) (*expr, vars) {
	row, node := c.rows[lam.A], c.t.Nodes[app].B
	if row != nil && row.Group != nil && row.Group.Binder == lam.A && c.cyclic(row.Group) {
		if tree, ok := c.t.Unfolded(term.Let{Ref: app, Definition: row}); ok {
			return c.letGroup(row.Group, tree, lam, apps)
		}
	}
	var arg operand
	var needs vars
	if row != nil && c.t.Nodes[node].Kind == term.Lam {
		arg.code = c.declare(node, true)
		c.define(arg.code, node)
		needs = arg.code.captures
	} else if n := c.t.Nodes[node]; row != nil && c.suspected != nil && n.Kind != term.App && c.defAt(n.Pos) != c.within {
		// A constant or another name for something gets code of its own, so that a test's use of it is seen.
		arg.code = c.newCode(thunk, n.Pos)
		arg.code.body, needs = c.expression(node, nil)
		arg.code.captures = needs
	} else {
		arg, needs = c.operand(node)
	}
	switch k := arg.code; {
	case k == nil:
		c.alias[lam.A] = arg.reg
		return c.expression(lam.B, apps)
	case k.kind == thunk && k.body.form == fetch && len(k.body.next.args) == 0: // it renames a far variable
		c.alias[lam.A] = k.body.reg
		return c.expression(lam.B, apps)
	case k.kind != thunk && len(needs) == 0:
		c.known[lam.A], c.fixed[lam.A] = k, k
		return c.expression(lam.B, apps)
	case k.kind == thunk:
		k.body.passed = row != nil && k.enters
	}
	if c.known[lam.A] = arg.code; arg.code.kind == thunk {
		c.halves[lam.A] = &halves{lambdas: c.lambdas}
	}
	links := c.addLinks([]uint32{lam.A}, lam.Pos)
	next, free := c.expression(lam.B, apps)
	next, free = c.dropLinks(links, next, free)
	next, free = c.bindHalves(lam.A, next, free)
	if _, used := slices.BinarySearch(free, lam.A); !used && !c.far[lam.A] {
		return next, free
	}
	return c.newExpr(expr{form: bind, reg: lam.A, args: []operand{arg}, next: next, pos: lam.Pos}), c.union([]uint32{lam.A}, free, needs)
}

// declare makes the code of a term, with its parameters but with no body yet. Defined says
// that the term is the value of a definition.
func (c *compiler) declare(node term.Ref, defined bool) *code {
	n := c.t.Nodes[node]
	k := c.newCode(function, n.Pos)
	switch {
	case n.Kind == term.Free:
		k.kind, k.value = probe, int64(n.A)
	case n.Kind == term.Prim && c.origins[n.A].Op == ground.Literal:
		k.kind, k.value, k.origin, c.written[n.A] = integer, c.origins[n.A].Value, n.A, n.Pos
	case n.Kind == term.Prim:
		for range c.origins[n.A].Op.Operands() {
			k.params = append(k.params, c.register())
		}
	case n.Kind == term.Lam:
		for ; n.Kind == term.Lam && len(k.params) < maxParams; n = c.t.Nodes[n.B] {
			if len(k.params) > 0 && c.names(n.A) == "" && c.names(k.params[0]) != "" {
				break // a string or a list starts here
			}
			k.params = append(k.params, n.A)
		}
		if k.named = defined && k.enters; defined {
			k.params = k.params[:c.ownParams(k.params, n)]
		}
	default:
		k.kind = thunk
	}
	return k
}

// ownParams returns how many of a definition's λs are its parameters. That is all of them,
// unless the last ones form a constructor, as the \z does in cons = \h t z.z h t.
func (c *compiler) ownParams(params []uint32, body term.Node) int {
	own := 0
	for ; body.Kind == term.App; body = c.t.Nodes[body.A] {
		arg := c.t.Nodes[body.B]
		if arg.Kind != term.Var {
			return len(params)
		}
		own = max(own, 1+slices.Index(params, arg.A))
	}
	if own == 0 || body.Kind != term.Var || slices.Index(params, body.A) < own {
		return len(params)
	}
	return own
}

// define gives a declared code its body.
func (c *compiler) define(k *code, node term.Ref) {
	outer := c.within
	c.within = k.def
	switch n := c.t.Nodes[node]; {
	case k.kind == integer || k.kind == probe:
	case n.Kind == term.Prim:
		args, free := make([]operand, len(k.params)), make([]vars, len(k.params))
		for i, reg := range k.params {
			args[i].reg, free[i] = reg, vars{reg}
		}
		k.body, _ = c.operation(n, args, free)
	default:
		for range k.params {
			node = c.t.Nodes[node].B
		}
		c.lambdas += len(k.params)
		links := c.addLinks(k.params, k.pos)
		body, free := c.expression(node, nil)
		body, free = c.dropLinks(links, body, free)
		c.lambdas -= len(k.params)
		k.body, k.captures = body, c.union(k.params, free)
	}
	c.within = outer
}
