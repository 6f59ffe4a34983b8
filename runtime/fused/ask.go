package fused

import "github.com/dgoim/dgoimc/runtime/gear"

// Ask implements gear.Gear.
func (m *Machine) Ask(first uint32, n int) (gear.Answer, error) {
	if err := m.pop(); err != nil {
		return gear.Answer{}, err
	}
	if m.h.At(m.node)[0]&Lazy != 0 {
		m.push(stop)
		if err := m.run(); err != nil {
			return gear.Answer{}, err
		}
		if err := m.room(); err != nil {
			return gear.Answer{}, err
		}
	}

	// Lists and bits are most of what is asked, and their answers are known.
	switch r := m.h.At(m.node); {
	case n == 0 || isInteger(r[0]):
	case n == 2 && r[0] == True:
		return gear.Answer{Probe: first}, nil
	case n == 2 && r[0] == False:
		return gear.Answer{Probe: first + 1}, nil
	case n == 1 && r[0] == Pair:
		m.push(r[2])
		m.push(r[1])
		return gear.Answer{Probe: first, Args: 2}, nil
	default:
		m.push(stop)
		for i := n - 1; i >= 0; i-- {
			m.push(m.make(probe, first+uint32(i), 0))
		}
		if err := m.run(); err != nil {
			return gear.Answer{}, err
		}
	}
	return m.describe()
}

// describe pushes the value in m.node, or its arguments if it is stuck.
func (m *Machine) describe() (gear.Answer, error) {
	for args := 0; ; args++ {
		if err := m.room(); err != nil {
			return gear.Answer{}, err
		}
		switch r := m.h.At(m.node); r[0] {
		case stuck:
			m.push(r[2])
			m.node = r[1]
		case probe:
			return gear.Answer{Probe: r[1], Args: args}, nil
		default:
			if isInteger(r[0]) {
				n, _ := m.number(r)
				return gear.IntegerAnswer(n, m.host)
			}
			m.push(m.node)
			return gear.Answer{Function: true}, nil
		}
	}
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

func (m *Machine) resolve(cell uint32) uint32 {
	for r := m.h.At(cell); r[0] == Indirect; r = m.h.At(cell) {
		cell = r[1]
	}
	return cell
}

// Running implements gear.Locator.
func (m *Machine) Running(visit func(pos uint32) bool) {
	block := func(header uint32) bool {
		code := Code(header)
		return code < FirstCode || code >= MaxCodes || visit(m.blocks[start(m.blocks, code)-2])
	}
	if block(m.h.At(m.resolve(m.node))[0]) {
		m.history(func(word uint32) bool { return word < Frame || block(word) })
	}
}
