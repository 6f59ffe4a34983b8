package rehearsal

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/internal/back/trace"
)

// A parser rejects most random input at once, so that the interpreter behind it never runs. This
// file searches for input that gets further, as a fuzzer does. It keeps each input that shows a
// new sequence of three blocks, and makes further inputs by changing those that it has kept.

const (
	stepsPerTrial = 10_000
	seeds         = 16  // random inputs that the search starts from
	maxLength     = 400 // of an input
	busiest       = 20  // inputs whose runs go into the trace
)

type candidate struct {
	input   []byte
	variety int // how many different sequences its run showed
	steps   int
}

// search spends so many steps, and adds about so many events to the trace.
func (r *rehearsal) search(steps, events int) {
	var kept []candidate
	lastSeen := make([]int32, 1<<16) // by the hash of a sequence, the last trial that showed it
	left := steps - steps/4
	for trial := int32(1); left > 0 && r.limits.Poll() == nil; trial++ {
		c := candidate{input: r.stream(lengths[trial%3])}
		if trial > seeds && len(kept) > 0 {
			c.input = r.mutate(r.pick(kept), r.pick(kept))
		}
		o := r.run(bytes.NewReader(c.input), nil, stepsPerTrial, stepsPerTrial)
		left -= o.steps
		c.steps = o.steps
		isNew := false
		for i := 2; i < len(o.events); i++ {
			last := &lastSeen[hash(o.events[i-2:i+1])]
			isNew = isNew || *last == 0
			if *last != trial {
				c.variety++
			}
			*last = trial
		}
		if isNew {
			kept = append(kept, c)
		}
	}
	slices.SortStableFunc(kept, func(a, b candidate) int { return cmp.Compare(b.variety*b.steps, a.variety*a.steps) })
	for _, c := range kept[:min(len(kept), busiest)] {
		o := r.run(bytes.NewReader(c.input), nil, steps/4/busiest, events/busiest)
		r.events = append(r.events, o.events...)
	}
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
