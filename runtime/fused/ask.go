package fused

import "github.com/dgoim/dgoimc/runtime/gear"

// Ask implements gear.Gear.
func (m *Machine) Ask(first uint32, n int) (a gear.Answer, err error) {
	err = m.AskInto(&a, first, n)
	return a, err
}

// AskInto is Ask for a tight loop, where copying an answer that was just written stalls the processor.
func (m *Machine) AskInto(a *gear.Answer, first uint32, n int) (err error) {
	*a = gear.Answer{}
	if top := m.h.At(m.sp)[0]; top != underflow && m.hp+Room < m.sp {
		m.node, m.hp, m.sp = top, m.hp+1, m.sp+1 // pop, without the call
	} else if err := m.pop(); err != nil {
		return err
	}
	if m.h.At(m.node)[0]&Lazy != 0 {
		m.push(stop)
		if err := m.run(&m.node); err != nil {
			return err
		}
		if err := m.room(); err != nil {
			return err
		}
	}

	// Lists and bits are most of what is asked, and their answers are known.
	switch r := m.h.At(m.node); {
	case n == 0 || isInteger(r[0]):
	case n == 2 && r[0] == True:
		a.Probe = first
		return nil
	case n == 2 && r[0] == False:
		a.Probe = first + 1
		return nil
	case n == 1 && r[0] == Pair:
		m.push(r[2])
		m.push(r[1])
		a.Probe, a.Args = first, 2
		return nil
	default:
		m.push(stop)
		for i := n - 1; i >= 0; i-- {
			m.push(m.make(probe, first+uint32(i), 0))
		}
		if err := m.run(&m.node); err != nil {
			return err
		}
	}

	for ; ; a.Args++ {
		if err := m.room(); err != nil {
			return err
		}
		switch r := m.h.At(m.node); {
		case r[0] == stuck:
			m.push(r[2])
			m.node = r[1]
		case r[0] == probe:
			a.Probe = r[1]
			return nil
		case isInteger(r[0]):
			*a, err = m.integerAnswer(r)
			return err
		default:
			m.push(m.node)
			a.Function = true
			return nil
		}
	}
}

// integerAnswer describes an integer, unless working out its digits would pass the limit on memory.
func (m *Machine) integerAnswer(r View) (gear.Answer, error) {
	const perByte = 24 // measured, with the tables and the garbage of math/big
	n, _ := m.number(r)
	if limit := m.limits.MaxMemory; n.Big != nil && limit > 0 && int64(n.Big.BitLen()/8)*perByte > limit {
		return gear.Answer{}, gear.ErrMemory
	}
	return gear.IntegerAnswer(n, m.host)
}

// pop moves the top value to m.node, and makes room.
func (m *Machine) pop() error {
	if err := m.room(); err != nil {
		return err
	}
	m.node = m.resolve(m.take())
	m.hp++ // so that reading a cycle reaches the collector, which polls the host
	return m.room()
}

// take pops a value. It needs Room.
func (m *Machine) take() uint32 {
	if m.h.At(m.sp)[0] == underflow {
		m.refill()
	}
	m.sp++
	return m.h.At(m.sp - 1)[0]
}

// Drop implements gear.Gear.
func (m *Machine) Drop() {
	if m.h.At(m.sp)[0] == underflow {
		m.dropSpilled()
		return
	}
	m.sp++
}

func (m *Machine) resolve(thunk uint32) uint32 {
	for r := m.h.At(thunk); r[0] == Indirect; r = m.h.At(thunk) {
		thunk = r[1]
	}
	return thunk
}

// Running implements gear.Locator.
func (m *Machine) Running(visit func(pos uint32) bool) {
	block := func(header uint32) bool {
		code := Code(header)
		return code < FirstCode || code >= MaxCodes || visit(m.blocks[start(m.blocks, code)-2])
	}
	if block(m.h.At(m.resolve(m.node))[0]) {
		m.walkStack(func(word uint32) bool { return word < Frame || block(word) })
	}
}
