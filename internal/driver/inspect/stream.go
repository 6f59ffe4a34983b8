package inspect

import "bufio"

// This file lets read-back write a plain list of bytes or bits with no probes.

// Stream writes the list on top for as long as its cells are plain pairs and booleans, and
// leaves the rest on top. It evaluates what read-back's questions would, in their order.
func (m *Machine) Stream(out *bufio.Writer, bytes bool) (written uint64, err error) {
	for list := len(m.values) - 1; ; written++ {
		c, err := m.shape(list)
		if c == nil || !c.isPair() {
			return written, err
		}
		m.clues.output = m.sight(m.values[list])
		var b byte
		var ok bool
		if m.values = append(m.values, m.field(m.values[list], c.fields[0])); bytes {
			b, ok, err = m.popByte()
		} else {
			b, ok, err = m.popBit()
			b += '0'
		}
		if !ok {
			return written, err
		}
		m.values[list] = m.field(m.values[list], c.fields[1])
		if err := out.WriteByte(b); err != nil {
			return written, err
		}
	}
}

// shape evaluates the i-th value in place, and returns its code if it is a constructor.
func (m *Machine) shape(i int) (*code, error) {
	v := m.resolve(m.values[i])
	if m.fuel--; !m.isEvaluated(v) || m.fuel < 0 { // writing a cycle must reach a pause too
		var err error
		m.values[i] = staticFalse
		m.push(stop, m.site, 0)
		if v, err = m.run(v); err != nil {
			return nil, err
		}
	}
	if m.values[i] = v; m.kind(v) != constructor {
		return nil, nil
	}
	return m.code(v), nil
}

func (m *Machine) popBit() (bit byte, ok bool, err error) {
	c, err := m.shape(len(m.values) - 1)
	if m.Drop(); c == nil || !c.isBoolean() {
		return 0, false, err
	}
	return byte(c.choice), true, nil
}

func (m *Machine) popByte() (b byte, ok bool, err error) {
	defer m.Drop()
	for rest, left := len(m.values)-1, uint32(8); ; left-- {
		c, err := m.shape(rest)
		if c == nil {
			return 0, false, err
		} else if left == 0 {
			return b, c.isBoolean() && c.choice == 1, nil
		} else if offset := m.values[rest] - bitList(left, 0); offset < pairWords<<left { // the input's bytes are static
			return b<<left | byte(offset/pairWords), true, nil
		} else if !c.isPair() {
			return 0, false, nil
		}
		m.values = append(m.values, m.field(m.values[rest], c.fields[0]))
		bit, ok, err := m.popBit()
		if !ok {
			return 0, false, err
		}
		b, m.values[rest] = b<<1|bit, m.field(m.values[rest], c.fields[1])
	}
}

// KnownByte pops the top value if it is a byte that needs no evaluation.
func (m *Machine) KnownByte() (b byte, ok bool) {
	if b, ok = m.asByte(m.values[len(m.values)-1]); ok {
		m.Drop()
	}
	return b, ok
}
