package fused

// Update overwrites a thunk with its value, or if that is too large with its address. It returns the new hp.
func (h *Arena) Update(thunk, value, hp uint32) uint32 {
	if v, c := h.At(value), h.At(thunk); v[0]&Fields < MinRecord {
		c[0] = v[0] // one at a time, as the interpreter explains
		c[1] = v[1]
		c[2] = v[2]
	} else {
		c[0], c[1] = Indirect, value
	}
	return h.Remember(thunk, hp)
}

// Remember is the write barrier. It lists an overwritten thunk if that is in the old generation,
// and returns the new hp. The two words of the thunk's update frame pay for the entry.
func (h *Arena) Remember(thunk, hp uint32) uint32 {
	if thunk < Young {
		return hp
	}
	h.At(hp)[0], h.At(hp)[1], h.At(0)[Remembered] = thunk, h.At(0)[Remembered], hp
	return hp + 2
}
