package fused

import (
	"bufio"
	"cmp"
)

// Stream writes the list of bytes or bits on top for as long as its cells behave as pairs
// and booleans, and leaves the rest on top. It evaluates what the questions would, in their order.
func (m *Machine) Stream(out *bufio.Writer, bytes bool) (written uint64, err error) {
	if err := m.pop(); err != nil {
		return 0, err
	}
	list, cell := &m.held[0], &m.held[1]
	for *list = m.node; err == nil; written++ {
		if r := m.h.At(*list); bytes && r[0] == Pair && isInputByte(r[1]) {
			run := m.inputBytes(out.AvailableBuffer())
			written += uint64(len(run))
			out.Write(run) // it fits
		}
		var b byte
		var ok bool
		if m.h.At(*list)[0]&Lazy != 0 { // force, without the call
			m.push(stop)
			err = m.run(list)
		}
		if err == nil && m.h.At(*list)[0] != Pair {
			err = m.makePair(list)
		}
		if err != nil || m.h.At(*list)[0] != Pair {
			break
		}
		*cell = m.h.At(*list)[1]
		if bytes && isInputByte(*cell) {
			b, ok = inputByte(*cell), true
		} else if bytes {
			if b, ok, err = m.octet(cell); !ok && err == nil {
				*cell = m.h.At(*list)[1]
				b, ok, err = m.probeOctet(cell)
			}
		} else {
			if b, ok = m.digit(*cell); !ok {
				b, ok, err = m.probeBit(cell)
			}
			b += '0'
		}
		if !ok {
			break
		}
		// So that writing a cycle reaches the collector, which polls the host.
		if *list, m.hp = m.h.At(*list)[2], m.hp+1; m.hp+Room > m.sp {
			err = m.collect()
		}
		if err == nil {
			err = out.WriteByte(b)
		}
	}
	m.push(*list)
	m.held = [2]uint32{}
	return written, err
}

// Text is Stream for the operand of an effect, which stays on top unless all of it is written.
func (m *Machine) Text(out *bufio.Writer) (whole bool, err error) {
	if err := m.pop(); err != nil {
		return false, err
	}
	// The effect may have come in the middle of another Stream.
	for _, root := range [...]uint32{m.node, m.held[0], m.held[1], m.node} {
		m.push(cmp.Or(root, StaticTrue))
	}
	if _, err = m.Stream(out, true); err != nil {
		return false, err
	} else if err = m.pop(); err != nil {
		return false, err
	}
	m.held[1] = m.take()
	m.held[0] = m.take()
	if whole = m.h.At(m.node)[0] == False; whole {
		m.Drop()
	}
	return whole, nil
}

// inputBytes fills a buffer with the bytes of the input that the held list starts with.
func (m *Machine) inputBytes(buffer []byte) []byte {
	h, list := m.h, m.held[0]
	for r := h.At(list); r[0] == Pair && isInputByte(r[1]) && len(buffer) < cap(buffer); r = h.At(list) {
		buffer, list = append(buffer, inputByte(r[1])), r[2]
	}
	m.held[0] = list
	return buffer
}

// digit has no branch on the bit, which no processor could predict.
func (m *Machine) digit(value uint32) (b byte, ok bool) {
	digit := m.h.At(value)[0] - True
	return byte(digit / (False - True)), digit&^(False-True) == 0
}

// octet keeps its place in a root only while it evaluates.
func (m *Machine) octet(root *uint32) (_ byte, ok bool, err error) {
	h, cell, value := m.h, *root, uint32(0)
	for left := uint32(8); ; {
		// The lists that the input is made of are told by their address.
		if cell-byteLists < FirstStatic-byteLists && left > 0 {
			if offset := cell - bitList(left, 0); offset < MinRecord<<left {
				return byte(value<<left | offset/MinRecord), true, nil
			}
		}
		r := h.At(cell)
		lazy := cell
		if r[0] == Pair && left > 0 {
			lazy = r[1]
			if digit := h.At(lazy)[0] - True; digit&^(False-True) == 0 {
				cell, value, left = r[2], value<<1|digit/(False-True), left-1
				continue
			}
		} else if r[0] == False {
			return byte(value), left == 0, nil
		}
		// A bit is small enough to overwrite its thunk, so an indirection is left to the questions.
		if header := h.At(lazy)[0]; header&Lazy == 0 || header == Indirect && lazy != cell {
			return 0, false, nil
		}
		m.push(stop)
		if *root = cell; lazy == cell {
			err = m.run(root)
		} else {
			err = m.run(&lazy)
		}
		if h, cell = m.h, *root; err != nil {
			return 0, false, err
		}
	}
}

// KnownByte pops the top value if it is a byte that needs no evaluation.
func (m *Machine) KnownByte() (b byte, ok bool) {
	list := m.h.At(m.sp)[0]
	if list == underflow {
		return 0, false
	}
	if isInputByte(list) {
		m.sp++
		return inputByte(list), true
	}
	for i := 0; i < 8; i++ {
		r := m.h.At(list)
		if r[0] != Pair {
			return 0, false
		}
		digit, ok := m.digit(r[1])
		if !ok {
			return 0, false
		}
		b, list = b<<1|digit, r[2]
	}
	if m.h.At(list)[0] != False {
		return 0, false
	}
	m.sp++
	return b, true
}
