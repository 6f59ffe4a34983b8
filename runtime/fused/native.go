package fused

// A Native is a function on integers as plain Go. It is only ever a shortcut: it has no
// effect, so at anything unusual it gives up, and the blocks do the call from its start.
// They report the error, or go as deep as memory allows.
type Native struct {
	Params uint32
	// Early says that it evaluates a call before its turn, which may hide an error.
	Early bool
	// Run is given the function's record and the stack. It returns an integer and its
	// header, or 0 or 1 and True.
	Run func(c *Calculation, mem *Arena, env, args View) (int64, uint32)
}

// GiveUp is what a Native panics with.
const GiveUp = giveUp("give up")

type giveUp string

const (
	refuelling = 1 << 14 // calls, or rounds of a loop
	maxDepth   = 1 << 14 // of Go's stack, to which one refuelling can add
	earlyFuel  = 1 << 28 // a third of a second or so, at first
)

// A Calculation is the state of a Native.
type Calculation struct {
	Fuel int

	m           *Machine
	used, limit int64
	err         error
}

// Refuel is called when the Fuel is below 0, and returns more.
func (c *Calculation) Refuel(depth int) int {
	if c.used += refuelling; c.used%(64*refuelling) == 0 {
		c.err = c.m.host.Poll()
	}
	if c.err != nil || depth > maxDepth || c.used > c.limit {
		panic(GiveUp)
	}
	return refuelling
}

// unbox tries the Native of the current function, whose arguments are on the stack.
func (m *Machine) unbox() (pc uint32, err error) {
	pc = m.enter(m.node)
	c := &m.calculation
	native, before := m.program.Natives[pc], c.used
	if c.m, c.limit = m, 1<<62; native.Early {
		c.limit = c.used + earlyFuel<<m.timesTooLong
	}
	defer func() {
		if fault := recover(); fault == GiveUp {
			// The blocks get about as much time as was lost.
			m.words[Boxed], m.boxedFor, err = 1, min(c.used-before, 1<<26)*64, c.err
			if c.used > c.limit {
				m.timesTooLong, m.boxedFor = min(m.timesTooLong+3, 30), (c.used-before)/4
			}
		} else if fault != nil {
			panic(fault)
		}
	}()
	n, header := native.Run(c, m.h, m.h.At(m.node), m.h.At(m.sp))
	if m.sp += native.Params; header == True {
		m.node, m.hp = bit(uint32(1-n)), m.hp+1
	} else {
		m.node = m.integer(n, header)
	}
	return answer, nil
}
