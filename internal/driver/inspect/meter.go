package inspect

import (
	"maps"
	"math/rand/v2"
	"time"
)

// A meter gathers a profile. It samples time and allocation, and counts the live data at each
// collection that finds more than any before. The methods that the machine calls do nothing
// if the meter is nil.
type meter struct {
	samples map[spot]*sample
	live    map[holding]int64 // bytes, at the peak
	peak    int64

	began, clock time.Time // clock is the time of the latest sample
	collecting   time.Duration
	hp           uint32 // at the latest sample
}

// A spot is a site in the top definition of a stack. The site may be nil.
type spot struct {
	at   stackID
	site *expr
}

type sample struct {
	time      time.Duration
	allocated int64 // bytes
}

// A holding is the data that one spot made and one definition keeps alive. The holder is nil
// if that is read-back, or the state of get and set.
type holding struct {
	spot
	holder *definition
}

func newMeter() *meter { return &meter{samples: map[spot]*sample{}} }

func (p *meter) start(m *Machine) {
	if p != nil {
		p.began, p.clock, p.hp = time.Now(), time.Now(), m.hp
	}
}

func (p *meter) here(m *Machine) *sample {
	key := spot{m.at, m.site}
	if len(p.samples) > m.quota && p.samples[key] == nil {
		key.site = nil
	}
	if p.samples[key] == nil {
		p.samples[key] = &sample{}
	}
	return p.samples[key]
}

// lap returns the time since the latest sample.
func (p *meter) lap() time.Duration {
	before := p.clock
	p.clock = time.Now()
	return p.clock.Sub(before)
}

func (p *meter) sampleTime(m *Machine) {
	if p != nil {
		p.here(m).time += p.lap()
	}
}

// waiting is called before the machine may wait for input or output. The time until waited
// is called does not count.
func (p *meter) waiting() (since time.Time) {
	if p != nil {
		since = time.Now()
	}
	return since
}

func (p *meter) waited(since time.Time) {
	if p != nil {
		p.clock = p.clock.Add(time.Since(since))
	}
}

// sampleAllocation charges what was allocated since the latest sample to the code in hand, if a sample is due.
func (p *meter) sampleAllocation(m *Machine) {
	if p != nil && m.hp > m.pauseAt {
		p.chargeAllocation(m)
		m.pauseAt = p.nextSample(m)
	}
}

func (p *meter) chargeAllocation(m *Machine) {
	p.here(m).allocated += 4 * int64(m.hp-p.hp)
	p.hp = m.hp
}

// nextSample returns the heap pointer past which the machine is to pause.
func (p *meter) nextSample(m *Machine) uint32 {
	const gap = 4096 // words, on average
	if p == nil {
		return m.end
	}
	return min(m.hp+rand.Uint32N(2*gap), m.end)
}

func (p *meter) beforeCollection(m *Machine) {
	if p != nil {
		p.chargeAllocation(m)
		p.sampleTime(m)
	}
}

func (p *meter) afterCollection(m *Machine) {
	if p == nil {
		return
	}
	if live := 4*int64(int(m.hp)-len(m.statics)+len(m.args)) + frameBytes*int64(len(m.frames)); live > p.peak+p.peak/16 {
		p.peak = live
		p.census(m)
	}
	p.hp, p.collecting = m.hp, p.collecting+p.lap()
}

// census counts the live data after a collection. An object's holder is the maker of the
// nearest thunk or function on a shortest path to it from the roots. Data holds nothing by
// itself: a list is kept by the code that will use it.
//
// The collector copied the objects in breadth-first order. Visiting them in that order again
// meets the first pointer to each in the order of their addresses, so a queue is all it takes.
func (p *meter) census(m *Machine) {
	type run struct {
		end    uint32
		holder *definition
	}
	var queue []run
	reached := uint32(len(m.statics))
	reach := func(v uint32, holder *definition) {
		if v != reached {
			return
		}
		if reached += m.size(v); len(queue) > 0 && queue[len(queue)-1].holder == holder {
			queue[len(queue)-1].end = reached
		} else {
			queue = append(queue, run{reached, holder})
		}
	}
	p.live = map[holding]int64{}
	m.roots(func(root *uint32, keeper stackID) { reach(*root, m.user(keeper)) })
	for i, f := range m.frames {
		end := m.base
		if i+1 < len(m.frames) {
			end = int(m.frames[i+1].base)
		}
		p.live[holding{spot{f.at, m.exprs[f.site]}, m.user(f.at)}] += frameBytes + 4*int64(end-int(f.base))
	}
	// Neighbours come from few places, so a small table of sums saves most look-ups in the map.
	var recent [256]struct {
		holding
		bytes int64
	}
	for v := uint32(len(m.statics)); v < m.hp; {
		for queue[0].end <= v {
			queue = queue[1:]
		}
		holder, k, made := queue[0].holder, m.kind(v), spot{at: m.maker(v)}
		if k == thunk || k == function || k == constructor {
			made.site = m.code(v).body
		}
		first, size := m.layout(m.heap, v)
		sum := &recent[(31*m.index(v)+uint32(made.at))%uint32(len(recent))]
		if h := (holding{made, holder}); sum.holding != h {
			p.live[sum.holding] += sum.bytes
			sum.holding, sum.bytes = h, 0
		}
		sum.bytes += 4 * int64(size)
		if maker := m.user(made.at); maker != nil && (k == thunk || k == function || k == partial) {
			holder = maker
		}
		for _, pointer := range m.heap[v+first : v+size] {
			reach(pointer, holder)
		}
		v += size
	}
	for _, sum := range recent {
		p.live[sum.holding] += sum.bytes
	}
	maps.DeleteFunc(p.live, func(_ holding, bytes int64) bool { return bytes == 0 })
}
