package fused

// interpret runs one block that is kept as data, and returns the next pc.
//
// A block is four counts (parameters, lets, frames, arguments), then the lets,
// the frames, the arguments from last to first, and the head. A let or a frame
// is a header with the Frame bit set, and its operands. An operand is a static
// address or else a slot: the record itself, its fields, the parameters, the lets.
// The let of an operator's cell comes after an Eager.
func (m *Machine) interpret(pc uint32) uint32 {
	h := m.h
	b := m.blocks[m.blocks[Code(pc)-FirstCode]:]
	params, lets, frames, args := b[0]&^Early, b[1], b[2], b[3]
	b = b[4:]

	free := pc & Fields
	if need := int(1 + free + params + lets); need > len(m.slots) {
		m.slots = make([]uint32, need)
	}
	slots := m.slots
	slots[0] = m.node
	next := 1 + free

	source := h.At(m.node)
	if pc >= Frame {
		source = h.At(m.sp)
		m.sp += 1 + free
	}
	for i := uint32(1); i <= free; i++ {
		slots[i] = source[i]
	}
	if pc&Lazy != 0 {
		m.suspend()
	}
	for i, s := uint32(0), h.At(m.sp); i < params; i++ {
		if s[i] >= Frame {
			return m.partial()
		}
		slots[next] = s[i]
		next++
	}
	m.sp += params
	m.hp++ // so that every loop reaches the collector, which polls the host

	value := func(operand uint32) uint32 {
		if operand >= Young {
			return operand
		}
		return slots[operand]
	}
	for ; lets > 0; lets, next = lets-1, next+1 {
		switch header := b[0] &^ Frame; header {
		case Link:
			slots[next] = m.link(value(b[1]), value(b[2]), b[3])
			b = b[4:]
		case Fetch:
			slots[next] = h.At(m.follow(value(b[1]), b[2], b[3]))[2]
			b = b[4:]
		case Eager:
			if slots[next] = m.compute(value(b[4]), value(b[2]), value(b[3])); slots[next] != 0 {
				b = b[5:]
				break
			}
			b = b[1:]
			header = b[0] &^ Frame
			fallthrough
		default:
			r, n := h.At(m.hp), header&Fields
			slots[next], r[0] = m.hp, header
			for i := uint32(1); i <= n; i++ {
				r[i] = value(b[i])
			}
			m.hp += Words(n)
			b = b[1+n:]
		}
	}
	for ; frames > 0; frames-- {
		n := b[0] & Fields
		for i := n; i > 0; i-- {
			m.push(value(b[i]))
		}
		m.push(b[0])
		b = b[1+n:]
	}
	for _, operand := range b[:args] {
		m.push(value(operand))
	}
	return m.enter(value(b[args]))
}

// link makes link number depth of a chain. It also points at link number
// depth&(depth-1), which keeps every way down the chain short.
func (m *Machine) link(previous, value, depth uint32) uint32 {
	link := m.hp
	r := m.h.At(link)
	r[0], r[1], r[2], r[3] = Link, previous, value, m.follow(previous, depth-1, depth&(depth-1))
	m.hp += 4
	return link
}

// follow goes from link number depth of a chain down to link number target.
func (m *Machine) follow(link, depth, target uint32) uint32 {
	for depth > target {
		if far := depth & (depth - 1); far >= target {
			link, depth = m.h.At(link)[3], far
		} else {
			link, depth = m.h.At(link)[1], depth-1
		}
	}
	return link
}
