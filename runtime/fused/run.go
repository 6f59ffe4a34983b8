package fused

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// force makes a root a value.
func (m *Machine) force(root *uint32) error {
	if m.h.At(*root)[0]&Lazy == 0 {
		return nil
	}
	m.push(stop)
	return m.run(root)
}

// run enters a root, and goes on until a value reaches the stop frame. It leaves that value in
// the root and in m.node. Output comes back here for every bit, so it first tries whether one
// call of generated code or of the interpreter is enough.
func (m *Machine) run(root *uint32) error {
	h, node, sp := m.h, *root, m.sp
	pc := h.At(node)[0]
	if Code(pc)-FirstCode < m.firstData-FirstCode {
		if pc, node, m.hp, sp = m.groups[Code(pc)](h, pc, node, m.hp, sp); pc == stop {
			*root, m.node, m.sp = node, node, sp+1
			return nil
		}
	}
	m.node, m.sp = node, sp
	if m.firstData == FirstCode && !m.Stepping { // no block has generated code, and no trace is being taken
		if pc = m.interpret(pc); pc == stop {
			*root, m.sp = m.node, m.sp+1
			return nil
		}
	}
	err := m.runFrom(pc)
	*root = m.node
	return err
}

// runFrom is the general case of run. Blocks and common records are the work of the groups and
// of the interpreter, and the rest is done here.
func (m *Machine) runFrom(pc uint32) (err error) {
	for {
		code := Code(pc)
		if code-FirstCode < m.firstData-FirstCode {
			h, groups, node, hp, sp := m.h, m.groups, m.node, m.hp, m.sp
			for ; code >= FirstCode && int(code) < len(groups); code = Code(pc) {
				pc, node, hp, sp = groups[code](h, pc, node, hp, sp)
			}
			m.node, m.hp, m.sp = node, hp, sp
		}
		if pc != stop && pc != Collect && pc != Unbox && (pc != Primitive || m.Stepping) {
			if m.Stepping {
				if err := m.Watcher.Step(m.h, m.node, m.hp, m.sp); err != nil {
					return err
				}
			}
			pc = m.interpret(pc)
		}
		switch {
		case pc == paused:
			pc = m.enter(m.node)
		case pc == stop:
			m.sp++
			return nil
		case Code(pc)-FirstCode < m.firstData-FirstCode:
		case pc == Collect || m.hp+Room > m.sp:
			if err = m.collect(); err == nil && m.patience < 0 {
				err = m.postpone()
			}
			pc = m.enter(m.node)
		case pc == Primitive && ground.Op(m.h.At(m.node)[2]) == builtin:
			pc = m.callBuiltin(&m.Builtins[m.h.At(m.node)[1]])
		default:
			pc, err = m.step(pc)
		}
		if err != nil {
			return err
		}
	}
}

// step does one of the runtime's rarer records or frames, and returns the next pc.
func (m *Machine) step(pc uint32) (uint32, error) {
	switch r := m.h.At(m.node); pc {
	case application:
		m.suspend()
		m.push(r[2])
		return m.enter(r[1]), nil
	case input:
		m.suspend()
		if r[1] != 0 {
			return m.supply(r[2])
		}
		return answer, m.read()
	case again:
		thunk := m.node
		if m.suspend(); thunk < Young {
			return m.enter(r[2]), nil
		}
		return m.tie(r[1]), nil
	case Unbox:
		return m.unbox()
	case frozen:
		return m.thaw()
	case Hole:
		return m.fail(gear.ErrLoop)
	case failure:
		return m.fail(m.deferred[r[1]])
	case underflow:
		m.refill()
	case Primitive:
		m.hp++
		if op := ground.Op(r[2]); op.IsOperator() {
			return m.operate(op, r[1])
		} else if op == ground.Literal {
			return m.tie(m.take()), nil
		} else if op == ground.Fail {
			return m.failWith(r[1])
		}
		return answer, m.perform(ground.Op(r[2]), r[1])
	default:
		n, header := m.number(r)
		return m.fail(m.origin(header).Called(n))
	}
	return answer, nil
}

// tie enters Y f, for an f that the compiler does not know. A cycle would hold all of a stream
// that takes long to come round, where the machine holds one thunk. So the way back to the
// start lasts only until the next collection, and after that Y unrolls.
func (m *Machine) tie(f uint32) uint32 {
	back := m.make(again, f, m.hp+MinRecord)
	return m.enter(m.make(application, f, back))
}

// enter makes node the current record, and returns its header.
func (m *Machine) enter(node uint32) uint32 {
	m.node = node
	return m.h.At(node)[0]
}

// suspend starts to evaluate the current thunk (Ax C Cut). Until it is updated
// it is a Hole, so that it keeps nothing alive.
func (m *Machine) suspend() {
	m.push(m.node)
	m.push(Update)
	m.h.At(m.node)[0] = Hole
}
