package rehearsal

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/dgoim/dgoimc/internal/back/trace"
)

// A parser rejects most random input at once, so that the interpreter behind it never runs. This
// file searches for input that gets further, as a fuzzer does. For each sequence of three blocks it
// keeps the input that has shown it most often, and it makes further inputs by changing those.

const (
	stepsPerTrial = 10_000
	seeds         = 16  // random inputs that the search starts from
	maxLength     = 400 // of an input

	// A search stops early once it finds few new sequences. It checks that after 1/firstReview of
	// its steps, and then each time that the steps have doubled. It goes on only if the number of
	// sequences has grown by more than 1/leastGain since the last check.
	firstReview = 16
	leastGain   = 20
)

// A find is an input that was kept, with its run.
type find struct {
	input  []byte
	events []trace.Event
	leads  int // for how many sequences it has the highest count
}

// A pool holds the leading input of each sequence.
type pool struct {
	sequences []uint16 // that have a leader
	leaders   [1 << 16]*find
	counts    [1 << 16]uint32 // the leaders'
}

// offer makes f the leader of each sequence that it has shown more often than any input before it.
func (p *pool) offer(f *find, t *tally) {
	for _, sequence := range t.of(f.events) {
		if t.counts[sequence] <= p.counts[sequence] {
			continue
		}
		if former := p.leaders[sequence]; former != nil {
			former.leads--
		} else {
			p.sequences = append(p.sequences, sequence)
		}
		p.leaders[sequence], p.counts[sequence] = f, t.counts[sequence]
		f.leads++
	}
}

// searchTwice does two searches at once. They draw different inputs, so together they depend less on luck.
func (r *rehearsal) searchTwice(each share) {
	other := *r
	other.limits, other.events, other.buffer = r.limits.Aside(), nil, nil
	other.random = rand.New(rand.NewPCG(r.random.Uint64(), 0))
	panicked := make(chan any, 1)
	go func() {
		defer func() { panicked <- recover() }()
		other.search(each)
	}()
	r.search(each)
	if p := <-panicked; p != nil {
		panic(p) // where the caller can catch it
	}
	r.events = append(r.events, other.events...)
}

// search tries inputs, and adds the runs of the best to the trace.
func (r *rehearsal) search(most share) {
	// Nonsense often makes a program fail or loop, and such runs must not crowd out those that end well.
	ended, others, t := new(pool), new(pool), new(tally)
	var finds []*find
	spent, review, known := 0, most.steps/firstReview, 0
	for trial := 0; spent < most.steps && r.limits.Poll() == nil; trial++ {
		if spent > review {
			now := len(ended.sequences) + len(others.sequences)
			if now-known <= known/leastGain {
				break
			}
			review, known = 2*review, now
		}
		parents := others
		if len(others.sequences) == 0 || trial%2 == 1 && len(ended.sequences) > 0 {
			parents = ended
		}
		f := &find{input: r.stream(lengths[trial%3])}
		if trial > seeds && len(parents.sequences) > 0 {
			f.input = r.mutate(r.pick(parents), r.pick(parents))
		}
		o := r.feed(f.input, share{stepsPerTrial, stepsPerTrial})
		spent += o.steps
		f.events = o.events
		if o.ended {
			ended.offer(f, t)
		} else {
			others.offer(f, t)
		}
		if f.leads > 0 {
			f.events = slices.Clone(f.events)
			finds = append(finds, f)
		}
	}
	r.addLeaders(finds, most.events)
}

// addLeaders adds about so many events to the trace, from the finds that lead in most sequences.
func (r *rehearsal) addLeaders(finds []*find, events int) {
	slices.SortStableFunc(finds, func(a, b *find) int { return cmp.Compare(b.leads, a.leads) })
	for _, f := range finds {
		if f.leads > 0 && events > 0 {
			r.events = append(r.events, f.events...)
			events -= len(f.events)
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

// pick returns the leading input of a random sequence.
func (r *rehearsal) pick(p *pool) []byte {
	return p.leaders[p.sequences[r.random.IntN(len(p.sequences))]].input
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
