package fused

import (
	"fmt"
	"math"
	"os"
	"strconv"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/memory"
)

// Sizes in words.
const (
	smallNursery = 1 << 17 // fits the second-level cache
	largeNursery = 1 << 21
	maxStack     = 1 << 16 // that a minor collection scans again
	largeHeap    = 1 << 22
	pollEvery    = 1 << 21 // a millisecond or two of allocation
)

var errRefused = &gear.LimitError{Reason: "out of memory: the system gives no more"}

// heap is the collector's state, and its policy.
type heap struct {
	space
	limits                Limits
	statics               uint32 // where the statics end and the old generation starts
	top                   uint32 // where the old generation ends
	touched               uint32 // the highest top since memory was last given back
	nursery, nurseryStart uint32
	roomy                 uint32 // a size for the nursery in proportion to the live heap
	outgrown              bool   // the live heap is about as large as the largest nursery
	threshold             uint32 // the top at which the next one is due
	promoted              uint32 // by the last minor collection, scaled to the nursery's present size
	unpolled              uint32
	patience              int64 // words to allocate before early evaluation is postponed
	boxedFor              int64 // and before a Native is tried again
	collections           int
	probes                uint32 // the last that behave.go has made

	spilled, spare [][]uint32
	merged         []uint32 // old thunks that mergeUpdates overwrote
	reach          reach
}

func (h *heap) open(statics uint32, limits Limits) {
	h.limits, h.statics, h.top = limits, statics, statics
	h.nursery, h.roomy, h.patience = smallNursery, smallNursery, pollEvery
	h.threshold = statics + (statics - FirstStatic)
	if limits.Nursery != 0 {
		h.nursery = limits.Nursery
	}
	h.space = spaceFor(h.mostWords())
}

// testNursery lets tests run an executable with a collector that never rests.
func testNursery() uint32 {
	text := os.Getenv("DGOIMC_NURSERY")
	if text == "" {
		return 0 // ParseUint would allocate an error in every embedded call
	}
	words, _ := strconv.ParseUint(text, 10, 21)
	return uint32(words)
}

// openNursery puts an empty nursery under the stack.
func (m *Machine) openNursery() {
	m.hp = max(m.sp-Room-m.nursery, nurseryMin)
	m.words[Remembered] = 0
	m.merged = m.merged[:0]
	m.nurseryStart = m.hp
}

// collect empties the nursery. The roots are m.node, m.state, m.held and the stack.
func (m *Machine) collect() error {
	young := m.hp - m.nurseryStart
	if m.unpolled += m.nursery + Room; m.unpolled >= pollEvery || m.top-m.statics >= pollEvery {
		m.unpolled = 0
		if err := m.host.Poll(); err != nil {
			return err
		}
	}
	m.patience -= int64(m.nursery + Room)
	if m.boxedFor -= int64(m.nursery + Room); m.boxedFor <= 0 {
		m.words[Boxed] = 0
	}
	if m.collections++; m.collections == 3 {
		m.busy()
	}
	m.mergeUpdates()

	// A dead old thunk that was updated drags a whole stream through every minor
	// collection. So while little is live, a major one is the cheaper kind.
	var err error
	if m.top+m.promoted >= m.threshold {
		err = m.major(young)
	} else {
		err = m.minor(young)
	}
	if err != nil {
		return err
	}
	if m.limits.Nursery == 0 {
		m.resizeNursery()
	}
	if bottom-m.sp > min(maxStack, m.nursery) {
		if len(m.spare) < int(bottom-m.sp)/chunkWords && !memory.Fits(8*int64(bottom-m.sp)+4*slabChunks*chunkWords) {
			return errRefused
		}
		m.spill()
	}
	m.openNursery()
	m.prepare()
	if m.Watcher != nil {
		if err := m.Watcher.Collected(young); err != nil {
			return err
		}
	}
	return m.checkMemory()
}

// resizeNursery chooses the size of the next nursery. A roomy one gives more records the time to
// die. Beside a large live heap that saves little, and copying from a small one, which stays in the
// cache, is several times faster. A deep recursion always gets a roomy one, because what the stack
// refers to survives, and the stack would be moved out more often.
func (h *heap) resizeNursery() {
	size := h.roomy
	if h.outgrown && len(h.spilled) == 0 {
		size = min(size, smallNursery)
	}
	h.promoted = uint32(uint64(h.promoted) * uint64(size) / uint64(h.nursery))
	h.nursery = size
}

// prepare has the system clear the pages that the next collection is likely to fill. That takes
// as long as the copying does, and another core can do it while the program runs.
func (m *Machine) prepare() {
	end := uint64(m.top) + uint64(m.promoted)
	if m.top+m.promoted >= m.threshold {
		end += uint64(m.top-m.statics) / 2
	}
	limit := m.limits.MaxMemory
	if from := max(m.top, m.touched); end > uint64(from)+smallNursery && end < maxWords && (limit <= 0 || 8*int64(end-Young) < limit) {
		m.populate(int(from), int(end))
	}
}

// plan sets the sizes after a major collection, which had work words to go through,
// and found so many in the old generation.
func (m *Machine) plan(work, found uint32) {
	growth := uint64(work)
	if work < largeHeap {
		growth += growth / 2
	}
	// A heap that is mostly alive is growing, and the next collection would free as little.
	// While it is small, waiting longer costs little memory.
	if live := m.top - m.statics; live > smallNursery && live > found/2 {
		growth = 4 * (uint64(work) + min(uint64(work), largeHeap))
	}
	if limit := m.limits.MaxMemory; limit > 0 {
		// Leave room to copy what may then be live.
		growth = min(growth, max(uint64(work)/8, uint64(max(limit/8-int64(m.top-Young), 0))))
	}
	m.threshold = uint32(min(uint64(m.top)+growth, maxWords))
	m.outgrown = m.top-m.statics > largeNursery/2
	dynamic := m.top - m.statics + bottom - m.sp
	m.roomy = uint32(min(max(24*uint64(dynamic), smallNursery), largeNursery))
	if limit := m.limits.MaxMemory; limit > 0 {
		m.roomy = uint32(min(int64(m.roomy), max(limit/32, Room)))
	}
}

// checkMemory ends the run if a major collection could exceed the limit.
func (m *Machine) checkMemory() error {
	limit := m.limits.MaxMemory
	need := func() int64 {
		return 4 * (int64(m.top-Young) + int64(m.top-m.statics) + int64(len(m.spilled))*chunkWords + int64(m.nursery))
	}
	if limit <= 0 || need() <= limit {
		return nil
	}
	if err := m.major(0); err != nil {
		return err
	}
	m.openNursery()
	// With less slack than this, the run would do nothing but collect.
	if need() > limit-limit/8 {
		return gear.ErrMemory
	}
	return nil
}

// mostWords bounds the arena. The limit is checked after a collection, so one can overshoot it.
func (h *heap) mostWords() int64 {
	limit := h.limits.MaxMemory
	if limit <= 0 {
		return maxWords
	}
	return min(maxWords, int64(h.statics|(smallNursery-1))+limit/4*2+4*min(max(limit/32, int64(h.nursery), smallNursery), largeNursery))
}

// reserve makes the arena reach to end, and a View from there.
func (m *Machine) reserve(end uint32) error {
	if end > maxWords {
		return &gear.LimitError{Reason: fmt.Sprintf("out of memory: the arena cannot address more than %d GiB", uint64(Frame)*4>>30)}
	}
	most := m.mostWords()
	if int64(end) > most {
		return gear.ErrMemory
	}
	if !m.grow(int(end)+Room, int(min(most+Room, math.MaxInt))) {
		return errRefused
	}
	m.h = arenaOf(m.words)
	return nil
}
