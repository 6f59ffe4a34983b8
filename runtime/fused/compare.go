package fused

import (
	"slices"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A Parting is the place where two normal forms first differ. If an Answer there is a
// function, its Probe is that of the function's variable.
type Parting struct {
	Path        []Turn
	Left, Right gear.Answer
}

// A Turn goes into the body of a function, or Into an argument, counted from 1.
type Turn struct {
	gear.Answer
	Into  int
	Times uint64 // in a row
}

// Compare takes the top value as \k.k a b, and compares the normal forms of a and b. It
// returns nil if they are equal. The program must have no generated code, which takes
// it for granted that a function stays where it is.
//
// The pairs of thunks that are still to be compared wait on the stack. Two thunks that are
// found equal are merged, so what the terms share is compared once. The argument of a head
// that has only one is not kept for merging, since that would hold a whole numeral in memory.
func (m *Machine) Compare(eta bool) (_ *Parting, err error) {
	if _, err := m.Ask(0, 1); err != nil {
		return nil, err
	}
	var p Parting
	level := uint32(m.program.Constants)
	a, b := &m.held[0], &m.held[1]
	for *a, *b, err = m.takePair(); err == nil; {
		same := m.same(*a, *b)
		if !same {
			if err := m.force(a); err != nil {
				return nil, err
			} else if err := m.force(b); err != nil {
				return nil, err
			}
			same = m.same(*a, *b)
		}
		if same {
			if p.Path, level, err = m.nextPair(p.Path, level); len(p.Path) == 0 {
				return nil, err
			}
			continue
		}

		// A head is not looked for under η. That would walk a spine that each expansion lengthens.
		x, y := m.h.At(*a)[0], m.h.At(*b)[0]
		expand := isFunction(x) && isFunction(y) || eta && (isFunction(x) && isStuck(y) || isStuck(x) && isFunction(y))
		var left, right gear.Answer
		if !expand {
			left, err = m.head(*a, level)
		}
		if !expand && err == nil {
			right, err = m.head(*b, level)
		}
		turn := Turn{Answer: left, Into: 1, Times: 1}
		switch {
		case err != nil:
			return nil, err
		case expand:
			variable := m.make(probe, level, 0)
			*a, *b = m.make(application, *a, variable), m.make(application, *b, variable)
			turn.Answer, turn.Into, level = gear.Answer{Function: true, Probe: level}, 0, level+1
		case left != right:
			p.Left, p.Right = left, right
			return &p, nil
		case left.Args == 0:
			*b = *a
			continue
		case left.Args == 1:
			*a, *b = m.h.At(*a)[2], m.h.At(*b)[2]
		default:
			err = m.pushPairs(left.Args)
		}
		if last := len(p.Path) - 1; turn.Args == 1 && last >= 0 && p.Path[last].Answer == turn.Answer {
			p.Path[last].Times++
			err = m.repeat(&p.Path[last])
		} else if p.Path = append(p.Path, turn); m.limits.MaxMemory > 0 && int64(len(p.Path)) > m.limits.MaxMemory/256 {
			return nil, gear.ErrMemory
		} else if len(p.Path) == cap(p.Path) {
			p.Path = slices.Grow(p.Path, len(p.Path)) // doubling leaves less garbage than append does
		}
		// So that going round a cycle reaches the collector, which polls the host.
		if m.hp++; err == nil {
			err = m.room()
		}
	}
	return nil, err
}

// repeat takes the same turn for as long as both sides do. It is the inner loop for a numeral.
func (m *Machine) repeat(turn *Turn) (err error) {
	again := func(r View) bool { return r[0] == stuck && m.h.At(r[1])[0] == probe && m.h.At(r[1])[1] == turn.Probe }
	for a, b := &m.held[0], &m.held[1]; err == nil && m.hp+Room <= m.sp; turn.Times++ {
		x, y := m.h.At(*a)[0], m.h.At(*b)[0]
		if x == Indirect || y == Indirect || x == y && m.same(*a, *b) {
			break
		} else if err = m.force(a); err == nil {
			err = m.force(b)
		}
		if !again(m.h.At(*a)) || !again(m.h.At(*b)) {
			break
		}
		// A cycle allocates nothing, and must still reach the collector, which polls the host.
		*a, *b, m.hp = m.h.At(*a)[2], m.h.At(*b)[2], m.hp+1
	}
	return err
}

// same reports whether two thunks are known to be equal without evaluating them: they are
// one thunk, equal integers or probes, or records with the same code and fields.
func (m *Machine) same(a, b uint32) bool {
	a, b = m.class(a), m.class(b)
	x, y := m.h.At(a), m.h.At(b)
	switch header := x[0]; {
	case header != y[0]:
		return false
	case header == probe:
		return x[1] == y[1]
	case header >= Integer:
		return Int(x) == Int(y)
	case header == large && a != b:
		n, _ := m.number(x)
		other, _ := m.number(y)
		return n.Big.Cmp(other.Big) == 0
	case header&Fields == 0 && Code(header) < FirstCode && header > False:
		return a == b
	}
	for i := x[0] & Fields; i > 0; i-- {
		if x[i] != y[i] {
			return false
		}
	}
	return true
}

func (m *Machine) head(value, level uint32) (a gear.Answer, err error) {
	r := m.h.At(value)
	for ; r[0] == stuck; r = m.h.At(m.resolve(r[1])) {
		a.Args++
	}
	switch {
	case r[0] == probe:
		a.Probe = r[1]
	case isInteger(r[0]):
		return m.integerAnswer(r)
	default:
		a.Function, a.Probe = true, level
	}
	return a, nil
}

// pushPairs pushes the arguments of the held values, and holds the first pair.
func (m *Machine) pushPairs(args int) error {
	var last [2]uint32
	for ; args > 0; args-- {
		for side := 1; side >= 0; side-- {
			r := m.h.At(m.resolve(m.held[side]))
			if last[side] != 0 {
				m.twin(r[2], last[side])
			}
			m.held[side], last[side] = r[1], r[2]
			m.push(r[2])
		}
		if m.hp+Room > m.sp {
			if err := m.collect(); err != nil {
				return err
			}
			last = [2]uint32{}
		}
	}
	a, b := m.take(), m.take()
	m.hold(a, b)
	return nil
}

// hold takes up a pair, which stays on the stack until it is found equal.
func (m *Machine) hold(a, b uint32) {
	m.push(b)
	m.push(a)
	m.held = [2]uint32{a, b}
}

// twin makes one of two thunks that would do the same work, as the halves of a fold do.
func (m *Machine) twin(a, b uint32) {
	if m.h.At(a)[0]&Lazy != 0 && m.same(a, b) {
		m.unite(a, b)
	}
}

// class returns the record that stands for all those found equal to a thunk.
func (m *Machine) class(thunk uint32) uint32 {
	for thunk = m.resolve(thunk); m.h.At(thunk)[0] == proven; {
		thunk = m.resolve(m.h.At(thunk)[2])
	}
	return thunk
}

// unite overwrites one of two equal records with the other. A function keeps its own
// behaviour, since the other may be one that calls it.
func (m *Machine) unite(a, b uint32) {
	isBuiltIn := func(record uint32) bool { return record-Young < FirstStatic-Young }
	if a, b = m.class(a), m.class(b); isBuiltIn(b) {
		a, b = b, a
	}
	if a == b || isBuiltIn(b) {
		return
	}
	if r := m.h.At(b); r[0]&Lazy == 0 && isFunction(r[0]) {
		own := m.hp
		m.hp += uint32(copy(m.words[own:], m.words[b:b+Words(r[0]&Fields)]))
		r[0], r[1], r[2] = proven, own, a
	} else if header := m.h.At(a)[0]; header == r[0] || !isFunction(header) {
		r[0], r[1] = Indirect, a
	}
	m.hp = m.h.Remember(b, m.hp)
}

// nextPair goes up a path whose end is found equal.
func (m *Machine) nextPair(path []Turn, level uint32) ([]Turn, uint32, error) {
	for ; len(path) > 0; path = path[:len(path)-1] {
		turn := &path[len(path)-1]
		if turn.Function {
			level--
		}
		if turn.Args < 2 {
			continue
		}
		a, b, err := m.takePair()
		if err != nil {
			return nil, 0, err
		}
		if m.unite(a, b); turn.Into < turn.Args {
			turn.Into++
			a, b, err = m.takePair()
			m.hold(a, b)
			return path, level, err
		}
	}
	return nil, 0, nil
}

func (m *Machine) takePair() (a, b uint32, err error) {
	if err = m.room(); err == nil {
		a, b = m.take(), m.take()
	}
	return a, b, err
}

// Identify implements gear.Identifier.
func (m *Machine) Identify() (id int, err error) {
	if err := m.pop(); err != nil {
		return 0, err
	}
	if next := m.h.At(m.sp)[0]; next < Frame && !m.hasEffects() && m.h.At(next)[0] != Indirect {
		m.twin(m.node, next)
	}
	// A small value is copied to its thunk, which is what others share.
	m.push(m.node)
	if err := m.force(&m.node); err != nil {
		return 0, err
	} else if err := m.pop(); err != nil {
		return 0, err
	}
	m.push(m.node)
	id, known := m.ids[m.node]
	if !known {
		if m.ids == nil {
			m.ids = map[uint32]int{}
		}
		id, m.identified = len(m.identified), append(m.identified, m.node)
		m.ids[m.node] = id
	}
	return id, nil
}

// moveIdentified keeps the records that have been identified, from the first that can move.
func (m *Machine) moveIdentified(c *copier) {
	first := m.settled
	if c.reach != nil {
		first = 0
	}
	for _, record := range m.identified[first:] {
		delete(m.ids, record)
	}
	for i := first; i < len(m.identified); i++ {
		m.identified[i] = c.move(m.identified[i])
		m.ids[m.identified[i]] = i
	}
	m.settled = len(m.identified)
}
