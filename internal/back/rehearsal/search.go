package rehearsal

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"

	"github.com/dgoim/dgoimc/internal/back/trace"
)

// A parser rejects most random input at once, so that the interpreter behind it never runs. This
// file searches for input that gets further, as a fuzzer does. It keeps each input that shows a
// sequence of three blocks for the first time, or twice as often as any before it. It makes
// further inputs by changing those that it has kept.

const (
	stepsPerTrial = 3000
	seeds         = 16  // random inputs that the search starts from
	maxLength     = 400 // of an input
	busiest       = 16  // inputs of each pool whose runs go into the trace
)

type candidate struct {
	input []byte
	score int // its steps, times the number of different sequences that they showed
}

// A pool holds the inputs that are kept.
type pool struct {
	kept []candidate
	most [1 << 16]uint8 // by the hash of a sequence, the bits in its highest count
}

// offer keeps an input if its run showed something new.
func (p *pool) offer(input []byte, o outcome) {
	counts := sequences(o.events)
	isNew := false
	for sequence, count := range counts {
		if size := uint8(bits.Len(count)); size > p.most[sequence] {
			p.most[sequence], isNew = size, true
		}
	}
	if isNew {
		p.kept = append(p.kept, candidate{input, len(o.events) * len(counts)})
	}
}

// search spends so many steps, and adds about so many events to the trace.
func (r *rehearsal) search(steps, events int) {
	// Nonsense often makes a program fail or loop, and such runs must not crowd out those that end well.
	ended, others := new(pool), new(pool)
	left := steps - steps/4
	for trial := 0; left > 0 && r.limits.Poll() == nil; trial++ {
		parents := ended.kept
		if len(parents) == 0 || trial%2 == 0 {
			parents = others.kept
		}
		input := r.stream(lengths[trial%3])
		if trial > seeds && len(parents) > 0 {
			input = r.mutate(r.pick(parents), r.pick(parents))
		}
		o := r.run(bytes.NewReader(input), nil, stepsPerTrial, stepsPerTrial)
		left -= o.steps
		if o.ended {
			ended.offer(input, o)
		} else {
			others.offer(input, o)
		}
	}
	for _, p := range []*pool{ended, others} {
		slices.SortStableFunc(p.kept, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
		for _, c := range p.kept[:min(len(p.kept), busiest)] {
			o := r.run(bytes.NewReader(c.input), nil, steps/8/busiest, events/2/busiest)
			r.events = append(r.events, o.events...)
		}
	}
}

// sequences counts the sequences of three blocks in some events, by their hashes.
func sequences(events []trace.Event) map[uint16]uint {
	counts := map[uint16]uint{}
	for i := 3; i <= len(events); i++ {
		counts[hash(events[i-3:i])]++
	}
	return counts
}

func hash(events []trace.Event) uint16 {
	var h uint32
	for _, e := range events {
		h = (h + uint32(e.Block) + 2) * 0x9e3779b1
	}
	return uint16(h >> 16)
}

// pick returns one of the inputs that were kept. It prefers later ones, which have got further.
func (r *rehearsal) pick(kept []candidate) []byte {
	return kept[max(r.random.IntN(len(kept)), r.random.IntN(len(kept)))].input
}

// mutate returns an input with a piece replaced: by random symbols, or by a piece of another input.
func (r *rehearsal) mutate(input, other []byte) []byte {
	from := r.random.IntN(len(input) + 1)
	to := min(from+r.random.IntN(3), len(input))
	piece := r.stream(r.random.IntN(5))
	switch r.random.IntN(4) {
	case 0:
		start := r.random.IntN(len(other) + 1)
		piece = other[start:][:r.random.IntN(len(other)-start+1)]
	case 1:
		if r.p.IO == "bytes" {
			piece = []byte{byte(r.random.IntN(256))}
		}
	}
	changed := slices.Concat(input[:from], piece, input[to:])
	return changed[:min(len(changed), maxLength)]
}
