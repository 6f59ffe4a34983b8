package rehearsal

import (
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
func (p *pool) offer(input []byte, o outcome, t *tally) {
	sequences, isNew := t.of(o.events), false
	for _, sequence := range sequences {
		if size := uint8(bits.Len32(t.counts[sequence])); size > p.most[sequence] {
			p.most[sequence], isNew = size, true
		}
	}
	if isNew {
		p.kept = append(p.kept, candidate{input, len(o.events) * len(sequences)})
	}
}

// search adds the runs of the busiest inputs that it finds to the trace.
func (r *rehearsal) search(all share) {
	// Nonsense often makes a program fail or loop, and such runs must not crowd out those that end well.
	ended, others := new(pool), new(pool)
	left, t := all.steps-all.steps/4, new(tally)
	for trial := 0; left > 0 && r.limits.Poll() == nil; trial++ {
		parents := ended.kept
		if len(parents) == 0 || trial%2 == 0 {
			parents = others.kept
		}
		input := r.stream(lengths[trial%3])
		if trial > seeds && len(parents) > 0 {
			input = r.mutate(r.pick(parents), r.pick(parents))
		}
		o := r.feed(input, share{stepsPerTrial, stepsPerTrial})
		left -= o.steps
		if o.ended {
			ended.offer(input, o, t)
		} else {
			others.offer(input, o, t)
		}
	}
	for _, p := range []*pool{ended, others} {
		slices.SortStableFunc(p.kept, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
		for _, c := range p.kept[:min(len(p.kept), busiest)] {
			o := r.feed(c.input, share{all.steps / 8 / busiest, all.events / 2 / busiest})
			r.events = append(r.events, o.events...)
		}
	}
}

// A tally counts the sequences of three blocks in some events, by their hashes.
type tally struct {
	counts [1 << 16]uint32
	seen   []uint16
}

// of counts afresh, and returns the sequences that occur.
func (t *tally) of(events []trace.Event) []uint16 {
	for _, sequence := range t.seen {
		t.counts[sequence] = 0
	}
	t.seen = t.seen[:0]
	for i := 3; i <= len(events); i++ {
		sequence := hash(events[i-3 : i])
		if t.counts[sequence] == 0 {
			t.seen = append(t.seen, sequence)
		}
		t.counts[sequence]++
	}
	return t.seen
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
