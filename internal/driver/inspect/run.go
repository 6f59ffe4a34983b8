package inspect

import (
	"math/rand/v2"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A frame says what to do with a value, once it has no more arguments.
type frame struct {
	then  continuation
	base  uint32 // of the frame below
	value uint32
	at    stackID
	site  uint32 // the index of an expr
}

const frameBytes = 20

type continuation uint32

const (
	stop        continuation = iota // return from run
	update                          // overwrite the thunk in value
	applyArgs                       // apply it to the site's arguments
	leftOperand                     // evaluate the site's right operand
	compute                         // apply the site's operator to value and to it
	effect                          // do the site's effect
	earlyArg                        // go on with the call of value; see early.go
)

func (m *Machine) push(then continuation, site *expr, value uint32) {
	m.frames = append(m.frames, frame{then, uint32(m.base), value, m.at, site.index})
	m.base = len(m.args)
}

// suspend pushes a frame, under which it saves the registers that e will need.
func (m *Machine) suspend(then continuation, e *expr) {
	args := m.args
	for _, reg := range e.saved {
		args = append(args, m.regs[reg])
	}
	m.args = args
	m.push(then, e, 0)
}

func (m *Machine) restore(e *expr) {
	first := len(m.args) - len(e.saved)
	for i, v := range m.args[first:] {
		m.regs[e.saved[i]] = v
	}
	m.args = m.args[:first]
}

// run applies v to the arguments on the stack, until a value reaches a stop frame. Each round
// of its loop is a point at which the collector may run.
func (m *Machine) run(v uint32) (uint32, error) {
	for {
		if m.fuel--; m.fuel < 0 || m.hp > m.pauseAt {
			var err error
			if v, err = m.pause(v); err != nil {
				return 0, err
			}
		}
		var e *expr
		switch k := m.kind(v); {
		case k == indirect:
			v = m.heap[v+1]
		case k == thunk:
			e = m.force(v)
		case k == failed && !m.trial.active:
			return 0, m.err
		case k == failed:
			v = m.giveUp(false)
		case k == hole:
			v = m.failOn(v, "a value", gear.ErrLoop)
		case k == input:
			v = m.read(v)
		case len(m.args) > m.base:
			e, v = m.enter(k, v)
		default:
			m.returning(v)
			f := m.frames[len(m.frames)-1]
			m.frames, m.base, m.at, m.site = m.frames[:len(m.frames)-1], int(f.base), f.at, m.exprs[f.site]
			switch f.then {
			case stop:
				return v, nil
			case update:
				m.heap[f.value], m.heap[f.value+1] = header(indirect, 0), v
			case applyArgs:
				m.restore(m.site)
				e, v = m.apply(m.site, v)
			case leftOperand:
				m.restore(m.site)
				e, v = m.rightOperand(m.site, v)
			case compute:
				v = m.compute(m.site, f.value, v)
			case effect:
				e, v = m.perform(m.site, v)
			case earlyArg:
				v = m.resumeEarly(f.value)
			}
		}
		if e != nil {
			v = m.execute(e)
		}
	}
}

// pause does the work that is due now and then: sampling, polling and collecting.
func (m *Machine) pause(v uint32) (_ uint32, err error) {
	const steps, ticksPerPoll = 1000, 32
	m.meter.sampleAllocation(m)
	if m.fuel < 0 {
		m.fuel = steps + rand.IntN(steps) // or the samples could keep step with a loop
		m.meter.sampleTime(m)
		if m.ticks++; m.ticks%ticksPerPoll == 0 {
			since := m.meter.waiting()
			err = m.host.Poll()
			m.meter.waited(since)
		}
		if m.trial.active && m.ticks > m.trial.deadline && v != failure {
			v = m.giveUp(true)
		}
	}
	if err == nil && (m.hp > m.end || 8*int64(m.end)+m.stackBytes() > m.maxMemory+m.maxMemory/16) {
		m.args = append(m.args, v)
		err = m.collect(0)
		v, m.args = m.args[len(m.args)-1], m.args[:len(m.args)-1]
	}
	return v, err
}

// force starts to evaluate a thunk, and returns its body.
func (m *Machine) force(v uint32) *expr {
	c, at := m.code(v), m.maker(v)
	m.unpack(c, v)
	switch top := &m.frames[len(m.frames)-1]; {
	case m.trial.active: // the thunk stays whole, in case the trial is given up
		m.push(update, m.site, v)
	case top.then == update && len(m.args) == m.base:
		m.heap[v], m.heap[v+1] = header(indirect, 0), top.value
	default:
		m.push(update, m.site, v)
		m.heap[v] = header(hole, c.index)
	}
	if m.at, m.site = at, c.body; c.enters && !c.def.prelude {
		m.at = m.called(at, c.body, c.def)
	}
	return c.body
}

func (m *Machine) unpack(c *code, v uint32) {
	regs, words := m.regs, m.heap[v+2:]
	for i, reg := range c.captures {
		regs[reg] = words[i]
	}
}

// takeParams moves a function's arguments from the stack to their registers.
func (m *Machine) takeParams(c *code) {
	regs, args, top := m.regs, m.args, len(m.args)-1
	for i, reg := range c.params {
		regs[reg] = args[top-i]
	}
	m.args = args[:len(args)-len(c.params)]
}

// enter applies a value to the arguments on the stack. Like the steps below, it returns the
// expression to execute next, or else nil and the object to go on with.
func (m *Machine) enter(k kind, v uint32) (*expr, uint32) {
	switch k {
	case function, constructor:
	case partial:
		for p := v + 3 + m.index(v); p > v+3; p-- {
			m.args = append(m.args, m.heap[p])
		}
		m.at, m.site = m.maker(v), m.exprs[m.heap[v+2]]
		return nil, m.heap[v+3]
	case probe, stuck:
		arg := m.args[len(m.args)-1]
		m.args = m.args[:len(m.args)-1]
		return nil, m.object(header(stuck, 0), m.at, v, arg)
	default:
		return nil, m.failOn(v, "a function", m.origin(m.index(v)).Called(m.number(v)))
	}
	c := m.code(v)
	if given := len(m.args) - m.base; given < len(c.params) {
		p := m.object(header(partial, uint32(given)), m.at, m.site.index, v)
		for i := range given {
			m.heap[m.hp] = m.args[len(m.args)-1-i]
			m.hp++
		}
		m.args = m.args[:m.base]
		return nil, p
	}
	if k == constructor {
		c.body.ran = true
		chosen := m.args[len(m.args)-1-c.choice]
		m.args = m.args[:len(m.args)-len(c.params)]
		m.pushFields(c, v)
		return nil, chosen
	}
	m.takeParams(c)
	return m.start(c, v), 0
}

// callDirectly makes a full call of a known function, with no round of the loop in run.
func (m *Machine) callDirectly(e *expr, v uint32) *expr {
	c, args, regs := e.callee, m.scratch[:len(e.args)], m.regs
	for i, o := range e.args {
		args[i] = m.make(o)
	}
	for i, reg := range c.params[:len(args)] {
		regs[reg] = args[i]
	}
	return m.start(c, v)
}

// start returns the body of a function whose parameters are in their registers.
func (m *Machine) start(c *code, v uint32) *expr {
	m.unpack(c, v)
	if maker := m.maker(v); !c.named && !c.enters && maker != 0 {
		m.at = maker
	} else {
		m.at = m.called(m.at, m.site, c.def)
	}
	return c.body
}

func (m *Machine) pushFields(c *code, v uint32) {
	for i := len(c.fields) - 1; i >= 0; i-- {
		m.args = append(m.args, m.field(v, c.fields[i]))
	}
}

// execute runs straight-line code, and returns the object to go on with.
func (m *Machine) execute(e *expr) (v uint32) {
	for e != nil {
		e.ran = true
		switch e.form {
		case call:
			if v = m.resolve(m.regs[e.reg]); len(e.args) == 0 {
				return v
			} else if m.site = e; !m.isEvaluated(v) {
				m.suspend(applyArgs, e)
				return v
			}
			if e.direct && m.fuel > 0 && m.hp <= m.pauseAt {
				m.fuel--
				e = m.callDirectly(e, v)
			} else {
				e, v = m.apply(e, v)
			}
		case match:
			if m.site = e; e.next.cheap {
				if v = m.atOnce(e.next); v != failure {
					e, v = m.apply(e, v)
					continue
				}
			}
			m.suspend(applyArgs, e)
			e = e.next
		case value:
			return m.make(e.args[0])
		case bind:
			m.regs[e.reg], e = m.make(e.args[0]), e.next
		case bindGroup:
			m.makeGroup(e)
			e = e.next
		case fetch:
			m.regs[e.reg], e = m.fetch(e), e.next
		case operate:
			e, v = m.leftOperand(e)
		case perform:
			m.site = e
			if m.suspend(effect, e); !e.op.Strict() {
				return staticFalse
			}
			e, v = m.evaluate(e.args[0])
		case begin:
			m.at, e = m.called(0, e, m.main), e.next
		}
	}
	return v
}

// apply applies an evaluated object to the arguments of e. A constructor chooses one of them,
// which runs in place, so that none is allocated.
func (m *Machine) apply(e *expr, v uint32) (*expr, uint32) {
	if e.short || e.takesApart != 0 && v != staticFalse && v-bitLists >= bitListWords {
		m.notice(e, v)
	}
	if m.kind(v) == constructor {
		if c := m.code(v); len(e.args) >= len(c.params) {
			c.body.ran = true
			chosen, extra := e.args[c.choice], e.args[len(c.params):]
			if k := chosen.code; k != nil && k.body != nil && len(k.params) == len(c.fields)+len(extra) {
				regs := m.regs // the usual case, which needs no stack
				for i, f := range c.fields {
					regs[k.params[i]] = m.field(v, f)
				}
				for i, o := range extra {
					regs[k.params[len(c.fields)+i]] = m.make(o)
				}
				return k.body, 0
			}
			m.pushArgs(extra)
			m.pushFields(c, v)
			return m.evaluate(chosen)
		}
	}
	if m.pushArgs(e.args); e.early != 0 {
		return nil, m.nextEarly(v)
	}
	return nil, v
}

func (m *Machine) pushArgs(operands []operand) {
	args := m.args
	for i := len(operands) - 1; i >= 0; i-- {
		args = append(args, m.make(operands[i]))
	}
	m.args = args
}

// evaluate goes on with an operand that nothing else will use.
func (m *Machine) evaluate(o operand) (*expr, uint32) {
	if c := o.code; c != nil && c.body != nil && len(m.args)-m.base >= len(c.params) {
		m.takeParams(c)
		return c.body, 0
	}
	return nil, m.make(o)
}

// make returns the object of an operand, and evaluates nothing but cheap arithmetic.
func (m *Machine) make(o operand) uint32 {
	if o.code == nil {
		return m.regs[o.reg]
	}
	return m.instance(o.code)
}

func (m *Machine) instance(c *code) uint32 {
	if c.static != 0 {
		return c.static
	} else if c.kind == thunk && c.body.cheap {
		if v := m.atOnce(c.body); v != failure {
			return v
		}
	}
	return m.allocate(c)
}

func (m *Machine) makeGroup(e *expr) {
	next := m.hp
	for i, arg := range e.args {
		if m.regs[e.group[i]] = arg.code.static; arg.code.static == 0 {
			m.regs[e.group[i]] = next
			next += 2 + uint32(len(arg.code.captures))
		}
	}
	for _, arg := range e.args {
		if arg.code.static == 0 {
			m.allocate(arg.code)
		}
	}
}

func (m *Machine) fail(err error) uint32 {
	m.err = err
	return failure
}
