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

// isInputByte reports whether a record is one of the lists of eight bits, and inputByte says which.
func isInputByte(a uint32) bool { return a-bitList(8, 0) < 256*MinRecord }

func inputByte(a uint32) byte { return byte((a - bitList(8, 0)) / MinRecord) }

// Feed implements gear.Gear.
func (m *Machine) Feed(bytes bool) error {
	if err := m.pop(); err != nil {
		return err
	}
	if m.bytes = bytes; !m.hasEffects() {
		m.ahead, _ = m.host.(interface{ ReadAhead(most int) []byte })
	}
	m.push(m.make(application, m.node, m.make(input, 0, 0)))
	return nil
}

// read makes the next cell of the input the current value. It makes the cells of
// the bytes that have arrived already too.
func (m *Machine) read() error {
	first, err := m.host.ReadByte()
	if m.node = StaticFalse; err == io.EOF {
		return nil
	} else if err != nil {
		return err
	}
	var more []byte
	if m.ahead != nil {
		more = m.ahead.ReadAhead(Room / 2 / MinRecord)
	}
	zero, mask := bit(0), byte(1)
	if m.bytes {
		zero, mask = bitList(8, 0), 0xff
	}
	m.node = m.make(Pair, zero+uint32(first&mask)*MinRecord, m.hp+MinRecord)
	h, hp := m.h, m.hp
	for _, b := range more {
		r := h.At(hp)
		hp += MinRecord
		r[0], r[1], r[2] = Pair, zero+uint32(b&mask)*MinRecord, hp
	}
	m.hp = hp
	m.make(input, 0, 0)
	return nil
}
