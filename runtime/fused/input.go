package fused

import "io"

// layOutBytes makes the booleans and every list of up to eight bits, so that
// reading a byte allocates only the cell that holds it.
func (m *Machine) layOutBytes() {
	m.words[StaticTrue], m.words[StaticFalse] = True, False
	for length := uint32(1); length <= 8; length++ {
		for bits := uint32(0); bits < 1<<length; bits++ {
			r := m.words[bitList(length, bits):]
			r[0], r[1], r[2] = Pair, bit(bits>>(length-1)), bitList(length-1, bits&(1<<(length-1)-1))
		}
	}
}

func bit(b uint32) uint32 { return StaticTrue + b&1*MinRecord }

func bitList(length, bits uint32) uint32 {
	if length == 0 {
		return StaticFalse
	}
	return byteLists + (1<<length-2+bits)*MinRecord
}

// Feed implements gear.Gear.
func (m *Machine) Feed(bytes bool) error {
	if err := m.pop(); err != nil {
		return err
	}
	m.bytes = bytes
	m.push(m.make(application, m.node, m.make(input, 0, 0)))
	return nil
}

// read makes the next cell of the input the current value.
func (m *Machine) read() error {
	b, err := m.host.ReadByte()
	switch {
	case err == io.EOF:
		m.node = StaticFalse
	case err != nil:
		return err
	case m.bytes:
		m.node = m.make(Pair, bitList(8, uint32(b)), m.make(input, 0, 0))
	default:
		m.node = m.make(Pair, bit(uint32(b)), m.make(input, 0, 0))
	}
	return nil
}

// KnownByte pops the top value if it is a byte that needs no evaluation.
func (m *Machine) KnownByte() (b byte, ok bool) {
	list := m.h.At(m.sp)[0]
	if list == underflow {
		return 0, false
	}
	if offset := list - bitList(8, 0); offset < 256*MinRecord {
		m.sp++
		return byte(offset / MinRecord), true // it came from the input
	}
	for i := 0; i < 8; i++ {
		r := m.h.At(list)
		if r[0] != Pair {
			return 0, false
		}
		// Without a branch on the bit, which no processor could predict.
		digit := m.h.At(r[1])[0] - True
		if digit&^(False-True) != 0 {
			return 0, false
		}
		b, list = b<<1|byte(digit/(False-True)), r[2]
	}
	if m.h.At(list)[0] != False {
		return 0, false
	}
	m.sp++
	return b, true
}
