package fused

// A sizer chooses the size of the nursery. A roomy one gives more records the time to die, but
// copying from a small one, which stays in the cache, is several times faster. So each round
// measures one roomy nursery, and then uses small ones for as long as they cost less.
type sizer struct {
	roomy uint32 // in proportion to the live heap
	left  int64  // words to allocate until the next round

	// outgrown says that the live heap is about as large as the largest nursery. A roomy one
	// then saves too little copying to pay for measuring it.
	outgrown bool

	measured  bool
	allowance int64 // words that a small nursery may copy, to cost as much as the roomy one did
	credit    int64 // what the small nurseries have left of their allowances
}

const (
	cacheGain   = 2  // how many times faster a small nursery is copied
	roundLength = 12 // in roomy nurseries
)

// measure notes how many words a minor collection went through.
func (s *sizer) measure(nursery, work uint32) {
	if !s.measured {
		s.allowance = cacheGain * int64(work) * smallNursery / int64(nursery)
		s.measured, s.credit = true, 2*s.allowance
	} else if s.credit > 0 {
		s.credit += s.allowance - int64(work)
	}
}

// next returns the size of the next nursery. In a deep recursion it is a roomy one, because
// what the stack refers to survives, and the stack would be moved out more often.
func (s *sizer) next(deep bool) uint32 {
	if s.left <= 0 {
		*s = sizer{roomy: s.roomy, outgrown: s.outgrown, left: roundLength * int64(s.roomy)}
	}
	size := s.roomy
	if (s.credit > 0 || s.outgrown) && !deep {
		size = min(size, smallNursery)
	}
	s.left -= int64(size)
	return size
}
