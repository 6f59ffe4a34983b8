package rehearsal

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
)

// This file makes up inputs: random bits, text or integers, as --io suggests.

// Each round gives the program an input of one of these lengths. A program may take a time
// that is exponential in that length, or may do little until it is large.
var lengths = [...]int{6, 20, 80, 600}

// alphabet makes text that looks like lines of words, numbers and punctuation.
const alphabet = "abcdefghijklmnopqrstuvwxyzaeiouT0123456789()(),.+      \n\n\n"

func (r *rehearsal) makeUp() {
	events := min(keptEvents, r.Steps)
	switch {
	case r.p.IO == "bits" || r.p.IO == "bytes":
		// A step of the search takes longer, since all are traced. It gets more if the program rejects the plain inputs.
		left := r.rounds(r.Steps*3/4, events, func(length int) ([]byte, []string) { return r.stream(length), nil })
		r.search(r.Steps/4+left/2, events/2)
		r.events = withoutRepeats(r.events)
	case len(r.p.Origins) > 1:
		r.rounds(r.Steps, events, r.integers)
	default:
		r.events = r.run(nil, nil, r.Steps, events).events
	}
}

// rounds runs an input of each length. What one leaves of its share of the steps goes to the next.
// It returns the steps that are left in the end.
func (r *rehearsal) rounds(steps, events int, input func(length int) (stream []byte, arguments []string)) int {
	for i, length := range lengths {
		stream, arguments := input(length)
		o := r.run(bytes.NewReader(stream), arguments, steps/(len(lengths)-i), events/len(lengths))
		r.events = append(r.events, o.events...)
		steps -= o.steps
	}
	return max(steps, 0)
}

// withoutRepeats drops each stretch of events that has the same sequences as several before it.
// Nonsense can put a program into a tight loop, which would otherwise drown all that it really does.
func withoutRepeats(events []trace.Event) (kept []trace.Event) {
	const stretch, mostRepeats = 1000, 3
	repeats := map[uint64]int{}
	for part := range slices.Chunk(events, stretch) {
		var digest uint64
		for sequence := range sequences(part) {
			digest += uint64(sequence) * uint64(sequence)
		}
		repeats[digest]++
		if repeats[digest] <= mostRepeats {
			kept = append(kept, part...)
		} else if kept[len(kept)-1].Block != trace.Other {
			kept = append(kept, trace.Event{Block: trace.Other})
		}
	}
	return kept
}

// stream returns random bits or text.
func (r *rehearsal) stream(length int) []byte {
	stream := make([]byte, length)
	for i := range stream {
		stream[i] = r.symbol()
	}
	return stream
}

func (r *rehearsal) symbol() byte {
	if r.p.IO == "bits" {
		return "01"[r.random.IntN(2)]
	}
	return alphabet[r.random.IntN(len(alphabet))]
}

// integers returns lines of small integers to read, and an integer for each of the program's parameters.
func (r *rehearsal) integers(length int) (lines []byte, arguments []string) {
	for range length {
		lines = fmt.Appendln(lines, 1+r.random.IntN(20))
	}
	return lines, slices.Repeat([]string{fmt.Sprint(length)}, max(r.parameters()-r.p.Constants, 0))
}

// parameters returns how many arguments the program is seen to take.
func (r *rehearsal) parameters() int {
	const mostLinks = 100
	id := r.p.Statics[r.p.Main].Block
	for range mostLinks {
		switch b := &r.p.Blocks[id]; {
		case b.Kind == block.Function && b.Shape.Arms == 0:
			return b.Params
		case b.Kind == block.Ground || b.Kind == block.Function || len(b.Args) > 0 && len(b.Frames) == 0:
			return 0
		case len(b.Frames) > 0:
			id = b.Frames[0].Block
		case b.Head.Place == block.Static:
			id = r.p.Statics[b.Head.Index].Block
		case b.Head.Place == block.Local:
			id = b.Lets[b.Head.Index].Block
		}
	}
	return 0
}
