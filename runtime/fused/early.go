package fused

import (
	"math"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// A thunk that is sure to be needed is evaluated early, under a frame marked Early.
// By need an error could come before its turn, so it must neither fail nor run on for
// ever there. In both cases the frame goes on with a thunk in place of the value.

// maxDeferred bounds the errors that a run keeps for later. It is bound to fail
// by then, but a long loop could make a new error in each round.
const maxDeferred = 1 << 16

// fail handles an error of the program: it unwinds the stack to the nearest early
// frame, which gets a failure. With no such frame, it returns the error.
func (m *Machine) fail(err error) (pc uint32, _ error) {
	if m.h.At(m.node)[0] != failure {
		if len(m.deferred) == maxDeferred {
			return 0, err
		}
		m.node, m.deferred = m.make(failure, uint32(len(m.deferred)), 0), append(m.deferred, err)
	}
	if pc, limit := m.unwind(); pc != stop {
		return pc, limit
	}
	return 0, err
}

// failWith is fail for the primitive, whose text is read only once that is the end.
func (m *Machine) failWith(header uint32) (pc uint32, err error) {
	text := m.take()
	if isStuck(m.h.At(text)[0]) {
		m.node = m.stall(ground.Fail, text)
		return answer, nil
	}
	m.node = m.make(application, m.node, text)
	if pc, err = m.unwind(); pc == stop {
		m.push(m.h.At(m.node)[2])
		_, err = m.host.Perform(m, m.origin(header))
	}
	return pc, err
}

// unwind returns the nearest early frame, or stop. The thunks on the way come to stand for m.node.
func (m *Machine) unwind() (pc uint32, _ error) {
	for {
		if err := m.room(); err != nil {
			return 0, err
		}
		switch top := m.h.At(m.sp)[0]; {
		case top == stop:
			return stop, nil
		case top == underflow:
			m.refill()
		case top == Update:
			m.redirect()
		case top < Frame:
			m.sp++
		case m.isEarly(top):
			return top, nil
		default:
			m.sp += 1 + top&Fields
		}
	}
}

func (m *Machine) isEarly(word uint32) bool {
	return word >= Frame|FirstCode<<CodeShift && m.blocks[start(m.blocks, Code(word))-1]&Early != 0
}

// redirect pops an update frame, and makes its thunk stand for m.node.
func (m *Machine) redirect() {
	thunk := m.h.At(m.sp)[1]
	m.h.At(thunk)[0], m.h.At(thunk)[1] = Indirect, m.node
	m.hp, m.sp = m.h.Remember(thunk, m.hp), m.sp+2
}

// postpone gives up all that is being evaluated early. It turns the stack, down to the
// last early frame, into thunks that go on from here when they are needed.
func (m *Machine) postpone() error {
	if len(m.Origins()) <= 1 { // only a program with integers evaluates early
		m.patience = math.MaxInt64
		return nil
	} else if header := m.h.At(m.resolve(m.node))[0]; header == Primitive || header == Hole {
		return nil // neither can be parted from the stack
	}
	early, depth := 0, int64(0)
	m.walkStack(func(word uint32) bool {
		if depth++; m.isEarly(word) {
			early++
		}
		return word != stop
	})
	m.patience = pollEvery + 32*depth // so that this takes a small part of the time
	for early > 0 {
		if err := m.room(); err != nil {
			return err
		}
		switch top := m.h.At(m.sp)[0]; {
		case top == underflow:
			m.refill()
		case top == Update:
			m.redirect()
		case top < Frame:
			m.node = m.make(application, m.node, top)
			m.sp++
		default:
			frame, n := m.hp, 1+top&Fields
			copy(m.words[frame:], m.words[m.sp:m.sp+n])
			m.words[frame] &^= Frame
			m.hp, m.sp = m.hp+Words(n-1), m.sp+n
			if m.node = m.make(frozen, frame, m.node); m.isEarly(top) {
				early--
			}
		}
	}
	return nil
}

// thaw puts a frozen frame back on the stack. An early one goes on without its value.
func (m *Machine) thaw() (pc uint32, _ error) {
	r := m.h.At(m.node)
	m.suspend()
	header := m.h.At(r[1])[0] | Frame
	for i := header & Fields; i > 0; i-- {
		m.push(m.h.At(r[1])[i])
	}
	m.push(header)
	if pc = m.enter(r[2]); m.isEarly(header) {
		return header, m.room()
	}
	return pc, nil
}
