package fused

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Int returns the value in the record of an integer.
func Int(r View) int64 { return int64(r[1]) | int64(r[2])<<32 }

// origin returns the place in an integer's header. Most runs never ask for one.
func (m *Machine) origin(header uint32) ground.Origin {
	if i := Code(header - Integer); int(i) < len(m.Origins()) {
		return m.origins[i]
	}
	return ground.Origin{}
}

// Origins returns those of this run, which the caller may change before it starts.
func (m *Machine) Origins() []ground.Origin {
	if m.origins == nil {
		m.origins, _ = ground.Decode(m.program.Origins)
	}
	return m.origins
}

func (m *Machine) hasEffects() bool { return ground.HasEffects(m.Origins()) }

func (m *Machine) integer(n int64, header uint32) uint32 {
	return m.make(header, uint32(n), uint32(n>>32))
}

// These tell the headers of values apart.

func isInteger(header uint32) bool  { return header >= Integer || header == large }
func isStuck(header uint32) bool    { return header == probe || header == stuck }
func isFunction(header uint32) bool { return !isInteger(header) && !isStuck(header) }

// number returns an integer, and the header that has its origin.
func (m *Machine) number(r View) (ground.Value, uint32) {
	if r[0] != large {
		return ground.Value{Int: Int(r)}, r[0]
	}
	limbs := []int64{Int(m.h.At(r[1]))}
	for cell := m.h.At(r[2]); cell[0] == Pair; cell = m.h.At(cell[2]) {
		limbs = append(limbs, Int(m.h.At(cell[1])))
	}
	return ground.FromLimbs(limbs), m.h.At(r[1])[0]
}

// operate takes two values off the stack, and makes their result the current value.
func (m *Machine) operate(op ground.Op, header uint32) (pc uint32, err error) {
	left, right := m.h.At(m.sp)[0], m.h.At(m.sp)[1]
	m.sp += 2
	switch a, b := m.h.At(left), m.h.At(right); {
	case isFunction(a[0]) || isFunction(b[0]):
		return m.fail(m.origin(header).NotInteger(isFunction(a[0])))
	case isStuck(a[0]) || isStuck(b[0]):
		m.node = m.make(stuck, m.stall(op, left), right)
		return answer, nil
	}
	a, _ := m.number(m.h.At(left))
	b, _ := m.number(m.h.At(right))
	var stopped error
	result, err := m.origin(header).Operate(a, b, func() error { stopped = m.host.Poll(); return stopped })
	if stopped != nil {
		return 0, stopped
	} else if err != nil {
		return m.fail(err)
	}
	return answer, m.build(&result, header)
}

// stall applies an operation, as a constant, to its first operand.
func (m *Machine) stall(op ground.Op, operand uint32) uint32 {
	return m.make(stuck, m.make(probe, gear.Operator+uint32(op), 0), operand)
}

// perform takes a value off the stack, and makes an effect's result the current value.
func (m *Machine) perform(op ground.Op, header uint32) error {
	operand := m.h.At(m.sp)[0]
	if !op.Strict() || op == ground.Set {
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
		m.performing = header
		result, err := m.host.Perform(m, m.origin(header))
		if err != nil {
			return err
		}
		return m.build(&result, header)
	}
	return nil
}

// build makes v the current value, and leaves Room.
func (m *Machine) build(v *ground.Value, header uint32) error {
	m.node = StaticFalse
	err := m.room()
	if v.Kind == Pushed && err == nil {
		m.node = m.take()
		return m.room()
	} else if v.Kind >= ground.List {
		for i := len(*v.Items) - 1; i >= 0 && err == nil; i-- {
			m.push(m.node)
			if err = m.build(&(*v.Items)[i], header); err == nil {
				m.node = m.make(Pair, m.node, m.take())
				err = m.room()
			}
		}
	}
	for i := len(v.Text) - 1; i >= 0 && err == nil; i-- {
		m.node = m.make(Pair, bitList(8, uint32(v.Text[i])), m.node)
		err = m.room()
	}
	if v.Big != nil {
		limbs := v.Limbs()
		for i := len(limbs) - 1; i > 0 && err == nil; i-- {
			m.node = m.make(Pair, m.integer(limbs[i], header), m.node)
			err = m.room()
		}
		if err == nil {
			m.node = m.make(large, m.integer(limbs[0], header), m.node)
		}
	} else if err == nil && v.Kind == ground.Integer {
		m.node = m.integer(v.Int, header)
	} else if v.Bool {
		m.node = StaticTrue
	}
	return err
}

// Apply implements gear.Gear.
func (m *Machine) Apply(arg ground.Value) error {
	if err := m.build(&arg, Integer); err != nil {
		return err
	}
	m.push(m.make(application, m.take(), m.node))
	return nil
}
