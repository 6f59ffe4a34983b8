package fused

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Int returns the value in the record of an integer.
func Int(r View) int64 { return int64(r[1]) | int64(r[2])<<32 }

// origin returns the place in an integer's header. Most runs never ask for one.
func (m *Machine) origin(header uint32) ground.Origin {
	if i := Code(header - Integer); int(i) < len(m.allOrigins()) {
		return m.origins[i]
	}
	return ground.Origin{}
}

func (m *Machine) allOrigins() []ground.Origin {
	if m.origins == nil {
		m.origins, _ = ground.Decode(m.program.Origins)
	}
	return m.origins
}

func (m *Machine) hasEffects() bool { return ground.HasEffects(m.allOrigins()) }

func (m *Machine) integer(n int64, header uint32) uint32 {
	return m.make(header, uint32(n), uint32(n>>32))
}

// isFunction reports whether the header of a value is that of a λ.
func isFunction(header uint32) bool { return header < Integer && header != probe && header != stuck }

// operate takes two values off the history, and makes their result the current value.
func (m *Machine) operate(op ground.Op, header uint32) error {
	left, right := m.h.At(m.sp)[0], m.h.At(m.sp)[1]
	m.sp += 2
	a, b := m.h.At(left), m.h.At(right)
	switch n, ok := ground.Compute(op, Int(a), Int(b)); {
	case isFunction(a[0]) || isFunction(b[0]):
		return m.origin(header).NotInteger(isFunction(a[0]))
	case a[0]&b[0] < Integer:
		m.node = m.make(stuck, m.make(stuck, m.make(probe, gear.Operator+uint32(op), 0), left), right)
	case !ok:
		return m.origin(header).Failed(Int(a), Int(b))
	case op.Compares():
		m.node = bit(uint32(1 - n))
	default:
		m.node = m.integer(n, header)
	}
	return nil
}

// perform takes a value off the history, and makes an effect's result the current value.
func (m *Machine) perform(op ground.Op, header uint32) error {
	operand := m.h.At(m.sp)[0]
	if op != ground.Print && op != ground.Pass {
		m.sp++
	}
	switch op {
	case ground.Set:
		m.state = operand
	case ground.Get:
		if m.node = m.state; m.node == 0 {
			m.node = m.integer(0, header)
		}
	default:
		result, err := m.host.Perform(m, m.origin(header))
		if err != nil {
			return err
		}
		return m.build(result, header)
	}
	return nil
}

// build makes v the current value, and leaves Room.
func (m *Machine) build(v ground.Value, header uint32) error {
	m.node = StaticFalse
	err := m.room()
	if v.Kind >= ground.List {
		for i := len(*v.Items) - 1; i >= 0 && err == nil; i-- {
			m.push(m.node)
			if err = m.build((*v.Items)[i], header); err == nil {
				m.node = m.make(Pair, m.node, m.take())
				err = m.room()
			}
		}
	}
	for i := len(v.Text) - 1; i >= 0 && err == nil; i-- {
		m.node = m.make(Pair, bitList(8, uint32(v.Text[i])), m.node)
		err = m.room()
	}
	if err == nil && v.Kind == ground.Integer {
		m.node = m.integer(v.Int, header)
	} else if v.Bool {
		m.node = StaticTrue
	}
	return err
}

// Apply implements gear.Gear.
func (m *Machine) Apply(arg ground.Value) error {
	if err := m.build(arg, Integer); err != nil {
		return err
	}
	m.push(m.make(application, m.take(), m.node))
	return nil
}
