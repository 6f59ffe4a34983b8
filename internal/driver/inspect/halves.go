package inspect

// In "let r = split s in cons (fst r) (more (snd r))", the thunk of the tail would keep all of r,
// and so the first half while that is consumed. So each such selection is moved up to the let, as
// a thunk of its own. The collector replaces that by the field once r is evaluated.

// halves are the selections from one let's variable.
type halves struct {
	lambdas int     // around the let. A selection under more stays there, or its work would be shared
	binds   []*expr // with no next yet
}

// hoist returns a variable in place of a call that selects a field of a let's variable.
// It returns any other call as it is.
func (c *compiler) hoist(e *expr, free vars) (*expr, vars) {
	if e.callee == nil || e.callee.body == nil || len(e.args) != 1 || len(e.callee.params) != 1 || e.args[0].code != nil || len(free) != 1 {
		return e, free
	}
	from, body := c.halves[e.args[0].reg], e.callee.body
	if from == nil || from.lambdas != c.lambdas || body.form != call || body.reg != e.callee.params[0] || len(body.args) != 1 {
		return e, free
	} else if k := c.codeOf(body.args[0]); k == nil || len(k.params) != 2 || k.body == nil || len(k.body.args) > 0 {
		return e, free
	}
	half, reg := c.newCode(thunk, e.pos), c.register()
	c.pairOf[reg] = e.args[0].reg
	half.body, half.captures, half.enters = e, free, false
	from.binds = append(from.binds, c.newExpr(expr{form: bind, reg: reg, args: []operand{{code: half}}, pos: e.pos}))
	return c.newExpr(expr{form: call, reg: reg, pos: e.pos}), vars{reg}
}

// bindHalves puts the selections from a let's variable around its scope.
func (c *compiler) bindHalves(pair uint32, scope *expr, free vars) (*expr, vars) {
	from := c.halves[pair]
	if delete(c.halves, pair); from == nil || len(from.binds) == 0 {
		return scope, free
	}
	var regs []uint32
	for _, e := range from.binds {
		e.next, scope, regs = scope, e, append(regs, e.reg)
	}
	return scope, c.union(regs, free, vars{pair})
}
