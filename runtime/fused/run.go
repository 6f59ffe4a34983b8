package fused

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// run enters m.node, and goes on until a value reaches the stop frame. It leaves
// that value in m.node. Generated code does the common cases here by itself.
func (m *Machine) run() error {
	pc := m.h.At(m.node)[0]
	for {
		code := Code(pc)
		if code >= FirstCode && int(code) < len(m.groups) {
			h, groups, node, hp, sp := m.h, m.groups, m.node, m.hp, m.sp
			for {
				pc, node, hp, sp = groups[code](h, pc, node, hp, sp)
				if code = Code(pc); code < FirstCode || int(code) >= len(groups) {
					break
				}
			}
			m.node, m.hp, m.sp = node, hp, sp
		}

		if pc == stop {
			m.sp++
			return nil
		}
		if pc == Collect || m.hp+Room > m.sp {
			if err := m.collect(); err != nil {
				return err
			}
			pc = m.h.At(m.node)[0]
			continue
		}

		var fault error // of the program, and not of the host
		switch r := m.h.At(m.node); code {
		case Indirect >> CodeShift:
			pc = m.enter(r[1])
		case True >> CodeShift, False >> CodeShift:
			if s := m.h.At(m.sp); s[0]|s[1] < Frame {
				m.sp += 2
				pc = m.enter(s[code-True>>CodeShift])
			} else {
				pc = m.partial()
			}
		case Pair >> CodeShift:
			if f := m.h.At(m.sp)[0]; f < Frame {
				m.hp++
				m.sp++
				m.push(r[2])
				m.push(r[1])
				pc = m.enter(f)
			} else {
				pc = m.answer()
			}
		case Partial1 >> CodeShift, Partial2 >> CodeShift, Partial >> CodeShift:
			if m.h.At(m.sp)[0] >= Frame {
				pc = m.answer()
				break
			}
			m.hp++
			for i := r[0] & Fields; i > 1; i-- {
				m.push(r[i])
			}
			pc = m.enter(r[1])
		case probe >> CodeShift, stuck >> CodeShift:
			for ; m.h.At(m.sp)[0] < Frame && m.hp+MinRecord < m.sp; m.sp++ {
				m.node = m.make(stuck, m.node, m.h.At(m.sp)[0])
			}
			pc = m.answer()
		case application >> CodeShift:
			m.suspend()
			m.push(r[2])
			pc = m.enter(r[1])
		case input >> CodeShift:
			m.suspend()
			if err := m.read(); err != nil {
				return err
			}
			pc = m.answer()
		case Hole >> CodeShift:
			fault = gear.ErrLoop
		case failure >> CodeShift:
			fault = m.deferred[r[1]]
		case underflow &^ Frame >> CodeShift:
			m.refill()
			pc = m.answer()
		case Primitive >> CodeShift:
			m.hp++
			if op := ground.Op(r[2]); op.IsOperator() {
				fault = m.operate(op, r[1])
			} else if err := m.perform(op, r[1]); err != nil {
				return err
			}
			if fault == nil {
				pc = m.answer()
			}
		default:
			if code < MaxCodes {
				pc = m.interpret(pc)
			} else if m.h.At(m.sp)[0] < Frame {
				fault = m.origin(r[0]).Applied(Int(r))
			} else {
				pc = m.answer()
			}
		}
		if fault != nil {
			if pc, fault = m.fail(fault); fault != nil {
				return fault
			}
		}
	}
}

// enter makes node the current record, and returns its header.
func (m *Machine) enter(node uint32) uint32 {
	m.node = node
	return m.h.At(node)[0]
}

// suspend starts to evaluate the current cell (Ax C Cut). Until it is updated
// it is a Hole, so that it keeps nothing alive.
func (m *Machine) suspend() {
	m.push(m.node)
	m.push(Update)
	m.h.At(m.node)[0] = Hole
}

// answer takes the current value back through the history. It overwrites the
// cells that wait for it (R6 or R7, then R5), and returns what runs next: a
// frame, or the value itself if an argument waits.
func (m *Machine) answer() uint32 {
	v := m.h.At(m.node)
	for {
		s := m.h.At(m.sp)
		if s[0] < Frame {
			return v[0]
		}
		if s[0] != Update {
			return s[0]
		}
		cell := s[1]
		m.sp += 2
		if c := m.h.At(cell); v[0]&Fields < MinRecord {
			c[0], c[1], c[2] = v[0], v[1], v[2]
		} else {
			c[0], c[1] = Indirect, m.node
		}
		// The frame's two words pay for the entry.
		if cell >= Young {
			entry := m.h.At(m.hp)
			entry[0], entry[1] = cell, m.h.At(0)[Remembered]
			m.h.At(0)[Remembered] = m.hp
			m.hp += 2
		}
	}
}

// partial makes a value of the current function and its too few arguments.
func (m *Machine) partial() uint32 {
	p, s := m.h.At(m.hp), m.h.At(m.sp)
	n := uint32(0)
	for ; s[n] < Frame; n++ {
		p[2+n] = s[n]
	}
	if n > 0 {
		p[0], p[1] = PartialOf(n), m.node
		m.node = m.hp
		m.hp += 2 + n
		m.sp += n
	}
	return m.answer()
}
