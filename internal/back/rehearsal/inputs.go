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
var lengths = [...]int{6, 20, 80, 600, 6000}

// alphabet makes text that looks like lines of words, numbers and punctuation.
const alphabet = "abcdefghijklmnopqrstuvwxyzaeiouT0123456789()(),.+      \n\n\n"

func (r *rehearsal) makeUp() {
	all := share{r.Steps, min(keptEvents, r.Steps)}
	switch {
	case r.p.IO == "bits" || r.p.IO == "bytes":
		r.makeUpStreams(all)
	case len(r.p.Origins) > 1:
		r.rounds(all, r.onIntegers)
	default:
		r.events = r.run(job{share: all}).events
	}
}

// makeUpStreams rehearses a program that takes bits or bytes. One that ignores them needs only one run.
func (r *rehearsal) makeUpStreams(all share) {
	if o, reads := r.startUp(all); !reads {
		r.events = o.events
		return
	}
	r.rounds(all, func(length int, most share) outcome { return r.feed(r.stream(length), most) })
	r.searchTwice(share{all.steps / 2, all.events / 4})
	r.events = withoutRepeats(r.events)
}

// rounds runs an input of each length. What one leaves of its share of the steps goes to the next.
func (r *rehearsal) rounds(left share, run func(length int, most share) outcome) {
	for i, length := range lengths {
		o := run(length, share{left.steps / (len(lengths) - i), left.events / len(lengths)})
		r.events = append(r.events, o.events...)
		left.steps -= o.steps
	}
}

// withoutRepeats drops each stretch of events that has the same sequences as several before it.
// Nonsense can put a program into a tight loop, which would otherwise drown all that it really does.
func withoutRepeats(events []trace.Event) (kept []trace.Event) {
	const stretch, mostRepeats = 1000, 3
	repeats, counts := map[uint64]int{}, new(tally)
	for part := range slices.Chunk(events, stretch) {
		var digest uint64
		for _, sequence := range counts.of(part) {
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

// stream returns random bits or text. Like real input it repeats itself, so that comparisons also succeed.
func (r *rehearsal) stream(length int) (stream []byte) {
	const longestRepeat = 24
	for len(stream) < length {
		if len(stream) > longestRepeat && r.random.IntN(longestRepeat/2) == 0 {
			from := r.random.IntN(len(stream) - longestRepeat)
			stream = append(stream, stream[from:][:r.random.IntN(longestRepeat)]...)
		}
		stream = append(stream, r.symbol())
	}
	return stream[:length]
}

func (r *rehearsal) symbol() byte {
	if r.p.IO == "bits" {
		return "01"[r.random.IntN(2)]
	}
	return alphabet[r.random.IntN(len(alphabet))]
}

// onIntegers runs the program with lines of small integers to read, and an integer for each of its parameters.
func (r *rehearsal) onIntegers(length int, most share) outcome {
	var lines []byte
	for range length {
		lines = fmt.Appendln(lines, 1+r.random.IntN(20))
	}
	arguments := slices.Repeat([]string{fmt.Sprint(length)}, max(r.parameters()-r.p.Constants, 0))
	return r.run(job{share: most, in: bytes.NewReader(lines), arguments: arguments})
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
