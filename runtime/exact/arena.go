package exact

import (
	"math"
	"math/bits"
	"runtime/debug"
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/memory"
)

// A Collector says when garbage is collected. None changes a trace or a count.
type Collector uint8

const (
	WhenFull   Collector = iota
	Never                // the graph stays the paper's, and every node keeps its address
	Constantly           // before every allocation, to find faults
)

const (
	minWords = 1 << 16 // small enough to stay in the cache
	maxWords = min(1<<32-graph.NodeWords, math.MaxInt/8)

	// bytesPerWord charges a word of the arena with its share of the history,
	// the multiplicative stack and the collector's tables.
	bytesPerWord = 6
)

// reserve makes room to append words to the arena. It may move every node.
func (m *Machine) reserve(words int) error {
	if w := m.Graph.Words; cap(w)-len(w) >= words && m.config.Collector != Constantly {
		return nil
	}
	return m.makeRoom(words)
}

func (m *Machine) makeRoom(words int) error {
	if len(m.Graph.Words) > pollEvery {
		if err := m.poll(); err != nil {
			return err
		}
	}
	if m.config.Collector != Never {
		m.collect()
	}
	need, have := len(m.Graph.Words)+words, cap(m.Graph.Words)
	if need > have/2 {
		return m.grow(need, have)
	} else if have < minWords {
		_ = m.grow(need, have) // only to collect less often, so a limit is no error
	}
	return nil
}

// grow moves the graph from an arena of have words to one that holds need
// words with room to spare, as far as the limits let it.
func (m *Machine) grow(need, have int) error {
	limit, full := maxWords, &gear.LimitError{Reason: "the graph has outgrown the arena's 32-bit addresses"}
	if budget := m.config.MaxMemory / bytesPerWord; m.config.MaxMemory > 0 && budget < maxWords {
		limit, full = int(budget), gear.ErrMemory
	}
	// An arena that is nearly all live would spend the run collecting.
	if need > limit-limit/16 {
		return full
	}
	// Two arenas exist while the graph moves, so the last move is from half the limit.
	size := max(4*need, min(8*have+1<<9, minWords)) // a short run clears little
	if size > limit/2 {
		size = limit
	}
	if size <= have {
		return nil
	}
	// The history is a path, so neither stack can outgrow the arena's nodes.
	nodes := size / graph.NodeWords
	if size > minWords && !memory.Fits(int64(size)*bytesPerWord) {
		return gear.ErrMemory
	}
	m.Graph.Words = append(memory.Words(0, size), m.Graph.Words...)
	if len(m.paused) == 0 {
		m.History = append(memory.Words(0, nodes), m.History...)
		m.Stack = append(make([]uint8, 0, nodes), m.Stack...)
	}
	if have > 1<<22 {
		debug.FreeOSMemory()
	}
	return nil
}

// A collector slides the live nodes down the arena. They keep their order, so
// boxes stay contiguous, and C nodes keep their counts, so no trace changes.
type collector struct {
	live  []uint64 // a bit for each node
	below []uint32 // for each word of live, the live nodes before it
	todo  []graph.Addr

	holders [][]graph.Addr // the machine's lists of ports
	runs    int
}

// markLive marks what the machine can still reach.
func (m *Machine) markLive() {
	c, w := &m.collector, m.Graph.Words
	blocks := len(w)/graph.NodeWords/64 + 1
	c.live, c.below = slices.Grow(c.live[:0], blocks)[:blocks], slices.Grow(c.below[:0], blocks)[:blocks]
	clear(c.live)
	holders := append(c.holders[:0], m.roots, m.History, m.cell)
	for _, p := range m.paused {
		holders = append(holders, p.history)
	}
	for _, ports := range holders {
		for _, port := range ports {
			c.mark(w, port)
		}
	}
	c.holders = holders
}

func (m *Machine) collect() {
	m.markLive()
	c := &m.collector
	c.runs++
	m.Graph.Words = c.slide(m.Graph.Words)
	for _, ports := range c.holders {
		for i, port := range ports {
			ports[i] = c.forward(port)
		}
	}
	m.Token = c.forward(m.Token)
	if len(m.ids) > 0 {
		kept := map[graph.Addr]int{}
		for node, id := range m.ids {
			if block, bit := bitOf(node); c.live[block]&bit != 0 {
				kept[c.forward(node)] = id
			}
		}
		m.ids = kept
	}
	if m.partner != nil {
		m.partner.Moved(func(port graph.Addr) (graph.Addr, bool) {
			block, bit := bitOf(port)
			return c.forward(port), c.live[block]&bit != 0
		})
	}
}

// mark marks all that a port's node leads to. No edge leads from a C to its
// premises, which is why a substitution that nothing uses is garbage.
func (c *collector) mark(w []uint32, port graph.Addr) {
	c.reach(port)
	for len(c.todo) > 0 {
		n := c.todo[len(c.todo)-1]
		c.todo = c.todo[:len(c.todo)-1]
		c.reach(w[n+graph.Out])
		kind := graph.KindOf(w[n])
		if kind == graph.Bang {
			c.markBox(w, n)
			continue
		}
		for i, mask := range portMasks[kind] {
			if mask != 0 {
				c.reach(w[n+graph.Left+graph.Addr(i)])
			}
		}
	}
}

func (c *collector) markBox(w []uint32, bang graph.Addr) {
	size := w[bang+graph.Size]
	for n := bang; n < bang+size; n += graph.NodeWords {
		block, bit := bitOf(n)
		c.live[block] |= bit
		if door := w[n+graph.Other]; door-bang >= size && graph.KindOf(w[n]) == graph.Ax {
			c.reach(door)
		}
	}
}

func (c *collector) reach(port graph.Addr) {
	if block, bit := bitOf(port); c.live[block]&bit == 0 {
		c.live[block] |= bit
		c.todo = append(c.todo, graph.Node(port))
	}
}

func (c *collector) slide(w []uint32) []uint32 {
	var count uint32
	for block, live := range c.live {
		c.below[block] = count
		count += uint32(bits.OnesCount64(live))
	}
	kept := w[:0]
	for block, live := range c.live {
		for ; live != 0; live &= live - 1 {
			n := (block*64 + bits.TrailingZeros64(live)) * graph.NodeWords
			header, left, right := w[n], w[n+graph.Left], w[n+graph.Right]
			mask := &portMasks[graph.KindOf(header)]
			if mask[0] != 0 {
				left = c.forward(left)
			}
			if mask[1] != 0 {
				right = c.forward(right)
			}
			kept = append(kept, header, c.forward(w[n+graph.Out]), left, right)
		}
	}
	return kept
}

// forward returns where a port of a live node is after the slide.
func (c *collector) forward(port graph.Addr) graph.Addr {
	block, bit := bitOf(port)
	node := c.below[block] + uint32(bits.OnesCount64(c.live[block]&(bit-1)))
	return node*graph.NodeWords + port%graph.NodeWords
}

func bitOf(a graph.Addr) (block uint32, bit uint64) {
	node := a / graph.NodeWords
	return node / 64, 1 << (node % 64)
}
