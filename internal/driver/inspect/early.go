package inspect

import (
	"math/bits"
	"slices"
)

// A loop such as "go n total = (n == 0) total (go (n - 1) (total + f n))" runs in constant
// space in the fused gear, which sees that total is sure to be needed. This file does the
// same for the arguments of recursive calls, by a rougher analysis.
//
// An early evaluation is only a trial. If it fails, reaches an effect or takes too long, its
// frames are dropped and the argument stays a thunk. So it never changes what a program does.

// A trial is the outermost early evaluation in progress.
type trial struct {
	active       bool
	frames, args int // the heights of the stacks, with its own frame
	deadline     uint64
}

// A call that runs out of patience gets twice as much, since its next argument may need this
// one. The most is bounded because a trial keeps its thunks' variables alive.
const leastPatience, mostPatience = 16, 2048

// nextEarly is given a function whose arguments are on the stack. It returns the next of them
// to evaluate early, or else the function.
func (m *Machine) nextEarly(f uint32) uint32 {
	e := m.site
	for early := e.early; early != 0; early &= early - 1 {
		arg := m.resolve(m.args[len(m.args)-1-bits.TrailingZeros32(early)])
		if m.kind(arg) != thunk {
			continue
		}
		if m.push(earlyArg, e, f); !m.trial.active {
			m.trial = trial{true, len(m.frames), len(m.args), m.ticks + e.patience}
		}
		return arg
	}
	return f
}

func (m *Machine) resumeEarly(f uint32) uint32 {
	if len(m.frames) < m.trial.frames {
		m.trial = trial{}
	}
	return m.nextEarly(f)
}

// giveUp ends the trial, and returns the function that was to be called.
func (m *Machine) giveUp(slow bool) uint32 {
	f := m.frames[m.trial.frames-1]
	m.frames, m.args = m.frames[:m.trial.frames-1], m.args[:m.trial.args]
	m.base, m.at, m.site, m.trial, m.clues.fault = int(f.base), f.at, m.exprs[f.site], trial{}, nil
	if m.site.patience *= 2; !slow || m.site.patience > mostPatience {
		m.site.early = 0
	}
	return f.value
}

// findEarly marks the arguments to evaluate early. It starts by assuming that each function
// needs all its parameters, and drops those that it cannot show.
func (c *compiler) findEarly() {
	const rounds = 4
	var functions []*code
	for _, k := range c.known {
		if k.kind == function {
			k.strict, functions = 1<<len(k.params)-1, append(functions, k)
		}
	}
	slices.SortFunc(functions, func(a, b *code) int { return int(a.index) - int(b.index) })
	for range rounds {
		for _, k := range functions {
			for i, param := range k.params {
				c.stack.Poll()
				if d := (demand{c, param, 200}); k.strict>>i&1 != 0 && !d.byExpr(k.body) {
					k.strict &^= 1 << i
				}
			}
		}
	}
	for _, e := range c.exprs {
		for i := 0; e.recursive && len(e.args) == len(e.callee.params) && i < len(e.args); i++ {
			if k := c.codeOf(e.args[i]); k != nil && k.kind == thunk {
				e.early, e.patience = e.early|e.callee.strict&(1<<i), leastPatience
			}
		}
	}
}

// codeOf returns the code of an operand, if it is made in place or by a let.
func (c *compiler) codeOf(o operand) *code {
	if o.code == nil {
		return c.known[o.reg]
	}
	return o.code
}

// A demand asks whether evaluating something must evaluate one variable, as an operand or
// as the result. The answer is no when its fuel runs out.
type demand struct {
	*compiler
	variable uint32
	fuel     int
}

func (d *demand) byOperand(o operand) bool {
	k := d.codeOf(o)
	return o == operand{reg: d.variable} || k != nil && k.kind == thunk && d.byExpr(k.body)
}

// byBranch is byOperand for a branch of a conditional, which may wait under a λ.
func (d *demand) byBranch(o operand) bool {
	return d.byOperand(o) || o.code != nil && len(o.code.params) == 1 && d.byExpr(o.code.body)
}

func (d *demand) byExpr(e *expr) bool {
	if d.fuel--; d.fuel < 0 {
		return false
	}
	switch e.form {
	case bind, bindGroup, fetch:
		return d.byExpr(e.next)
	case operate:
		return d.byOperand(e.args[0]) || d.byOperand(e.args[1])
	case perform:
		return e.op.Strict() && (len(e.args) == 1 || d.byOperand(e.args[0])) // after failWith, anything holds
	case match:
		return d.byExpr(e.next) || compares(e.next) && len(e.args) >= 2 && d.byBranch(e.args[0]) && d.byBranch(e.args[1])
	case call:
		return d.byCall(e)
	}
	return false
}

func (d *demand) byCall(e *expr) bool {
	f := e.callee
	if f == nil || len(e.args) < len(f.params) {
		return len(e.args) == 0 && d.byOperand(operand{reg: e.reg})
	}
	if isIf(f) && e.args[0].code != nil && e.args[0].code.kind == thunk {
		return d.byExpr(&expr{form: match, next: e.args[0].code.body, args: e.args[1:]})
	}
	for i, arg := range e.args {
		if f.strict>>i&1 != 0 && d.byOperand(arg) {
			return true
		}
	}
	return false
}

// compares reports whether e is a comparison, or the call of a function that is one.
func compares(e *expr) bool {
	return e.op.Compares() || e.callee != nil && e.callee.body.op.Compares()
}

// isIf reports whether f is \p x y.p x y.
func isIf(f *code) bool {
	return len(f.params) == 3 && f.body.form == call && f.body.reg == f.params[0] &&
		slices.Equal(f.body.args, []operand{{reg: f.params[1]}, {reg: f.params[2]}})
}
