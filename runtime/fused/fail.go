package fused

// maxDeferred bounds the errors that a run keeps for later. It is bound to fail
// by then, but a long loop could make a new error in each round.
const maxDeferred = 1 << 16

// fail handles an error of the program. In a cell that is being evaluated early,
// it must wait until the cell is needed, since another error may come first. So
// the history is unwound to that cell's frame, which gets a failure as its value.
// With no such frame, fail returns the error.
func (m *Machine) fail(err error) (pc uint32, _ error) {
	if m.h.At(m.node)[0] != failure {
		if len(m.deferred) == maxDeferred {
			return 0, err
		}
		m.node, m.deferred = m.make(failure, uint32(len(m.deferred)), 0), append(m.deferred, err)
	}
	for {
		if err := m.room(); err != nil {
			return 0, err
		}
		switch top := m.h.At(m.sp)[0]; {
		case top == stop:
			return 0, err
		case top == underflow:
			m.refill()
		case top == Update:
			m.answer()
		case top < Frame:
			m.sp++
		case m.blocks[m.blocks[Code(top)-FirstCode]]&Early != 0:
			return top, nil
		default:
			m.sp += 1 + top&Fields
		}
	}
}
