// Package trace holds which block followed which in a run of a program. Package rehearsal
// records that. Package lower reads it to learn which function an unknown call will reach, and
// which paths are worth inlining.
//
// Lowered code always keeps a way for the cases that were not seen, so a misleading trace costs
// time and never changes a result.
package trace

import (
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
)

// A Trace is the blocks that ran, in order. A nil Trace is empty.
type Trace struct {
	events []Event
	starts map[block.ID]Moments
}

// An Event is the start of a block.
type Event struct {
	Block   block.ID
	Updates uint8 // thunks that got their values since the event before
	Short   bool  // the function had too few arguments, and did not run
}

// New returns the trace of some events. They are taken to be in a row, so a gap must be marked by Other.
func New(events []Event) *Trace {
	t := &Trace{events: append(events, Event{Block: Other}), starts: map[block.ID]Moments{}}
	for i, e := range events {
		if !e.Short {
			t.starts[e.Block] = append(t.starts[e.Block], int32(i+1))
		}
	}
	return t
}

// Other stands for an event that runs no block, such as an effect.
const Other block.ID = -1

// Moments are places in a trace, each given by the index of the next event.
type Moments []int32

// An Outcome is the moments at which the same thing happens next.
type Outcome struct {
	Block   block.ID
	Updates bool // a thunk gets its value first, and then Block is Other
	At      Moments
}

// Len returns the number of events.
func (t *Trace) Len() int {
	if t == nil {
		return 0
	}
	return len(t.events)
}

// Starts returns the moments just after a block has been entered.
func (t *Trace) Starts(id block.ID) Moments {
	if t == nil {
		return nil
	}
	return t.starts[id]
}

// Before returns those of some moments at which a block is entered next.
func (t *Trace) Before(at Moments, id block.ID) (before Moments) {
	for _, i := range at {
		if t.events[i].Block == id {
			before = append(before, i)
		}
	}
	return before
}

// After is Before, with each moment moved past that event. With short, it takes the moments
// at which a function had too few arguments, and otherwise those at which the block ran.
func (t *Trace) After(at Moments, id block.ID, short bool) (after Moments) {
	for _, i := range at {
		if t.events[i].Block == id && t.events[i].Short == short {
			after = append(after, i+1)
		}
	}
	return after
}

// Short returns those of some moments at which a function has too few arguments.
func (t *Trace) Short(at Moments) (short Moments) {
	for _, i := range at {
		if t.events[i].Short {
			short = append(short, i)
		}
	}
	return short
}

// Count returns at how many of some moments a block runs next.
func (t *Trace) Count(at Moments, id block.ID) (n int) {
	for _, i := range at {
		if t.events[i].Block == id && !t.events[i].Short {
			n++
		}
	}
	return n
}

// Outcomes sorts moments by what happens next, the commonest first. The caller has seen to so many updates.
func (t *Trace) Outcomes(at Moments, updates int) (all []Outcome) {
	for _, i := range at {
		next := Outcome{Block: t.events[i].Block}
		if int(t.events[i].Updates) > updates {
			next = Outcome{Block: Other, Updates: true}
		}
		k := slices.IndexFunc(all, func(o Outcome) bool { return o.Block == next.Block && o.Updates == next.Updates })
		if k < 0 {
			k, all = len(all), append(all, next)
		}
		all[k].At = append(all[k].At, i)
	}
	slices.SortStableFunc(all, func(a, b Outcome) int { return cmp.Compare(len(b.At), len(a.At)) })
	return all
}

// Sample returns at most so many of the moments, evenly spaced, and how many each stands for.
func (at Moments) Sample(most int) (sample Moments, stride int) {
	stride = len(at)/most + 1
	for i := 0; i < len(at); i += stride {
		sample = append(sample, at[i])
	}
	return sample, stride
}

// Without returns the moments of at that are not among some of them.
func (at Moments) Without(some Moments) (rest Moments) {
	for _, i := range at {
		if len(some) > 0 && some[0] == i {
			some = some[1:]
		} else {
			rest = append(rest, i)
		}
	}
	return rest
}

// Entries counts how often inlined code would enter each block. After the start at moment i, the
// next so many events, by inlined[i], are part of that block's code.
func (t *Trace) Entries(inlined []int32) map[block.ID]int {
	entries := map[block.ID]int{}
	for i := int32(1); int(i) < len(t.events); i += 1 + inlined[i] {
		if e := t.events[i-1]; !e.Short {
			entries[e.Block]++
		}
	}
	return entries
}
