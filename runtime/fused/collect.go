package fused

// A copier moves live records. It copies to free, but gives each record the address that it
// will have once the copies are moved down by shift.
//
// It goes depth first, so that a list or a chain of closures lies in one piece. Breadth first
// would interleave all chains, and a program that walks them would miss the cache at each link.
type copier struct {
	h           *Arena
	blocks      []uint32
	free, shift uint32
	// The copies whose fields have not been moved are listed on a stack, from pending up to end.
	pending, end uint32
	// Records from Young up to fixed stay where they are.
	fixed uint32
	reach *reach // in a major collection
}

// newCopier makes room above the old generation for so many words, and for the copier's stack.
func (m *Machine) newCopier(words uint64) (copier, error) {
	end := uint32(min(uint64(m.top)+words+words/MinRecord+2*MinRecord, Frame))
	err := m.reserve(end)
	return copier{h: m.h, blocks: m.blocks, free: m.top, pending: end, end: end, fixed: Frame}, err
}

// minor promotes what is live in the nursery, which holds young words.
func (m *Machine) minor(young uint32) error {
	c, err := m.newCopier(uint64(young))
	if err != nil {
		return err
	}
	for entry := m.words[Remembered]; entry != 0; entry = m.words[entry+1] {
		c.fields(m.words[entry])
	}
	for _, thunk := range m.merged {
		c.fields(thunk)
	}
	m.moveRoots(&c)
	c.scan()
	m.promoted, m.top = c.free-m.top, c.free
	return nil
}

// major copies all that is live to above the old generation, then down over it.
func (m *Machine) major(young uint32) error {
	c, err := m.newCopier(uint64(m.top-m.statics) + uint64(young))
	if err != nil {
		return err
	}
	m.reach.reset(m.blocks, m.statics)
	c.shift, c.fixed, c.reach = m.top-m.statics, m.statics, &m.reach
	m.moveRoots(&c)
	for _, chunk := range m.spilled {
		c.stack(chunk)
	}
	for c.scan(); c.statics(); {
		c.scan()
	}

	end, found := c.free, m.top-m.statics+m.promoted
	m.top = m.statics + uint32(copy(m.words[m.statics:], m.words[m.top:end]))
	m.plan(m.top-m.statics+m.reach.work+uint32(min(len(m.spilled), Frame/chunkWords/4))*chunkWords, found)
	if m.touched = max(m.touched, end); m.touched > m.threshold+largeHeap {
		m.release(int(m.threshold), int(m.touched))
		m.touched = 0
	}
	if len(m.spare) > 2*slabChunks {
		m.spare = nil
	}
	return nil
}

func (m *Machine) moveRoots(c *copier) {
	if m.node = c.move(m.node); m.state != 0 {
		m.state = c.move(m.state)
	}
	for i, held := range m.held {
		if held != 0 {
			m.held[i] = c.move(held)
		}
	}
	m.moveIdentified(c)
	c.stack(m.words[m.sp:bottom])
}

func (c *copier) stack(words []uint32) {
	for i, word := range words {
		if word < Frame {
			words[i] = c.move(word)
		} else if c.reach != nil {
			c.reach.code(Code(word))
		}
	}
}

// fields moves what a record refers to.
func (c *copier) fields(record uint32) {
	r := c.h.At(record)
	for i := r[0] & Fields; i > 0; i-- {
		r[i] = c.move(r[i])
	}
}

// scan moves the fields of the pending copies, until none is left.
func (c *copier) scan() {
	for c.pending < c.end {
		record, left := c.scanCommon()
		r := c.h.At(record)
		if c.reach != nil {
			c.reach.code(Code(r[0]))
		}
		for ; left > 0; left-- {
			r[left] = c.move(r[left])
		}
	}
}

// scanCommon does the common cases of scan and move, which is most of a collection. It makes no
// call, so that Go keeps its variables in registers. It returns the last record that it took, and
// how many of its fields it has left to move.
func (c *copier) scanCommon() (record, left uint32) {
	h, free, pending := c.h, c.free, c.pending
records:
	for pending < c.end {
		record = h.At(pending)[0]
		pending++
		header := h.At(record)[0]
		left = header & Fields
		if c.reach != nil && !c.reach.hasCode(Code(header)) {
			break
		}
		for ; left > 0; left-- {
			slot := h.At(record + left)
			field := slot[0]
		follow:
			if field-Young < c.fixed-Young {
				if c.reach != nil && field >= FirstStatic && !c.reach.statics[field-FirstStatic] {
					break records
				}
				continue
			}
			from := h.At(field)
			header = from[0]
			if header >= Frame {
				slot[0] = header - Frame
				continue
			}
			if header <= False {
				if header == Indirect {
					field = from[1]
					slot[0] = field
					goto follow
				}
				slot[0] = bit(header>>CodeShift - True>>CodeShift)
				continue
			}
			if c.selected(header) != 0 {
				break records
			}
			to := h.At(free)
			to[0] = header
			to[1] = from[1]
			to[2] = from[2]
			moved := free - c.shift
			from[0], slot[0] = Frame|moved, moved
			pending--
			h.At(pending)[0] = free
			free += MinRecord
			for n := header & Fields; n >= MinRecord; n-- {
				after(to, n)[0] = after(from, n)[0]
				free++
			}
		}
	}
	c.free, c.pending = free, pending
	return record, left
}

// move returns the new address of a record, and copies it if it is the first to ask.
func (c *copier) move(a uint32) uint32 {
	for {
		if a-Young < c.fixed-Young {
			if c.reach != nil && a >= FirstStatic {
				c.reach.static(a)
			}
			return a
		}
		r := c.h.At(a)
		header := r[0]
		if header >= Frame {
			return header - Frame
		}
		if header <= False {
			if header != Indirect {
				return bit(header>>CodeShift - True>>CodeShift)
			}
			a = r[1]
			continue
		}
		if field := c.selected(header); field != 0 && c.selects(a, field) {
			continue
		}
		to, n := c.h.At(c.free), Words(header&Fields)
		to[0], to[1], to[2] = header, r[1], r[2]
		for i := uint32(MinRecord); i < n; i++ {
			to[i] = r[i]
		}
		moved := c.free - c.shift
		r[0] = Frame | moved
		c.pending--
		c.h.At(c.pending)[0] = c.free
		c.free += n
		return moved
	}
}

// selected returns 1 or 2 for a thunk that only takes that field of a pair, and otherwise 0.
func (c *copier) selected(header uint32) uint32 {
	if header&(Lazy|Fields) != Lazy|1 || header == again {
		return 0
	}
	return c.blocks[start(c.blocks, Code(header))-1] / Selects % 4
}

// selects evaluates a thunk that only takes a field of a pair that is there. Otherwise
// the second half of a lazy span would keep all of the first alive.
func (c *copier) selects(thunk, field uint32) bool {
	r := c.h.At(thunk)
	a := c.past(r[1])
	header := c.h.At(a)[0]
	if header >= Frame {
		header = c.h.At(header - Frame + c.shift)[0]
	}
	// The fields of a static pair may hold new addresses already.
	if header != Pair || c.reach != nil && a-Young < c.fixed-Young {
		return false
	}
	if a = c.past(c.h.At(a)[field]); a != thunk {
		r[0], r[1] = Indirect, a
	}
	return a != thunk
}

// past follows the indirections that the collection will drop.
func (c *copier) past(a uint32) uint32 {
	for a-Young >= c.fixed-Young && c.h.At(a)[0] == Indirect {
		a = c.h.At(a)[1]
	}
	return a
}
