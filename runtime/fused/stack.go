package fused

import "github.com/dgoim/dgoimc/runtime/memory"

// Only the top of the stack is in the arena. The rest is put aside in chunks
// that refer to old records alone, so a minor collection never looks at them.
const (
	chunkWords = Room / 4
	slabChunks = 512
	bottom     = Young - 1 // holds the underflow frame
)

// spill puts the stack aside, but for its top.
func (m *Machine) spill() {
	end := uint32(bottom)
	for end-m.sp > 2*chunkWords {
		start := m.boundary(end - chunkWords + Fields)
		if len(m.spare) == 0 {
			// The more there are, the more are made at once.
			words := min(1+len(m.spilled), slabChunks) * chunkWords
			for slab := memory.Words(words, words); len(slab) > 0; slab = slab[chunkWords:] {
				m.spare = append(m.spare, slab[:0:chunkWords])
			}
		}
		chunk := m.spare[len(m.spare)-1]
		m.spare = m.spare[:len(m.spare)-1]
		m.spilled = append(m.spilled, append(chunk[:0], m.words[start:end]...))
		end = start
	}
	top := m.words[m.sp:end]
	m.sp = bottom - uint32(len(top))
	copy(m.words[m.sp:], top)
}

// boundary returns a place at or just above a that is not inside a frame.
// A cut between arguments does no harm: the function becomes a Partial.
func (m *Machine) boundary(a uint32) uint32 {
	for start := a; start > a-Fields; start-- {
		if m.words[start] >= Frame {
			return start
		}
	}
	return a
}

// refill brings back the latest chunk. It needs Room.
func (m *Machine) refill() {
	last := len(m.spilled) - 1
	chunk := m.spilled[last]
	m.sp -= uint32(len(chunk))
	copy(m.words[m.sp:], chunk)
	m.retire(last)
}

// dropSpilled pops a word that has been put aside.
func (m *Machine) dropSpilled() {
	last := len(m.spilled) - 1
	chunk := m.spilled[last]
	if m.spilled[last] = chunk[:copy(chunk, chunk[1:])]; len(chunk) == 1 {
		m.retire(last)
	}
}

func (m *Machine) retire(last int) {
	m.spare = append(m.spare, m.spilled[last])
	m.spilled = m.spilled[:last]
}

// mergeUpdates makes one frame of each run of update frames, whose thunks all
// wait for the same value. Without it a loop through thunks would fill the stack.
func (m *Machine) mergeUpdates() {
	h, to := m.h, uint32(bottom)
	for from, sp := to, m.sp; from > sp; {
		from--
		to--
		word, top := h.At(from)[0], h.At(to)
		top[0] = word
		if word != Update || top[2] != Update {
			continue
		}
		thunk := top[1]
		h.At(thunk)[0], h.At(thunk)[1] = Indirect, top[3]
		if thunk >= Young {
			m.merged = append(m.merged, thunk)
		}
		to += 2
	}
	m.sp = to
}

// walkStack visits the words from the top down, for as long as visit returns true.
func (m *Machine) walkStack(visit func(word uint32) bool) {
	for next, words := len(m.spilled), m.words[m.sp:bottom]; ; next, words = next-1, m.spilled[next-1] {
		for _, word := range words {
			if !visit(word) {
				return
			}
		}
		if next == 0 {
			return
		}
	}
}
