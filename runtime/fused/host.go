package fused

import (
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file lets a host build values on the machine's stack, and supply pure functions
// written in Go. Executables use neither; embedded programs do.

// Pushed is the kind of a value that the host has already built on top of the stack. The
// host can give such a value to Apply, or return it from Perform.
const Pushed = ground.List - 1

// ShareOrigins gives the machine its program's decoded origins, so that each run need not decode them.
func (m *Machine) ShareOrigins(origins []ground.Origin) { m.origins = origins }

// Push puts a value on the stack.
func (m *Machine) Push(v *ground.Value) error {
	err := m.build(v, Integer|m.performing)
	m.push(m.node)
	return err
}

// PushInt is a faster Push for an integer.
func (m *Machine) PushInt(n int64) error {
	err := m.room()
	if err == nil {
		m.push(m.MakeInt(n))
	}
	return err
}

// PushBool is a faster Push for a boolean.
func (m *Machine) PushBool(b bool) error {
	err := m.room()
	if err == nil && b {
		m.push(StaticTrue)
	} else if err == nil {
		m.push(StaticFalse)
	}
	return err
}

// A Supplier is a host that builds some values only when they are needed.
type Supplier interface {
	// Supply pushes the value that PushDelayed stood for. If it refuses, it pushes nothing,
	// and the refusal is an error of the program, as a division by zero is.
	Supply(id uint32) (refusal, err error)
}

// PushDelayed puts a thunk on the stack, which gets its value from the host. That must be a Supplier.
func (m *Machine) PushDelayed(id uint32) error {
	err := m.room()
	if err == nil {
		m.push(m.make(input, 1, id))
	}
	return err
}

// supply evaluates a thunk of PushDelayed, which has been suspended.
func (m *Machine) supply(id uint32) (pc uint32, _ error) {
	refusal, err := m.host.(Supplier).Supply(id)
	if err == nil {
		err = m.room()
	}
	if err != nil {
		return 0, err
	} else if refusal != nil {
		return m.fail(refusal)
	}
	m.node = m.take()
	err = m.room()
	return m.enter(m.node), err
}

// Begin takes the program off the stack, so that its arguments can be pushed, the last one first.
func (m *Machine) Begin() { m.h.At(m.sp)[0] = stop }

// Enter applies the program to all that was pushed since Begin, and leaves its value on top.
func (m *Machine) Enter() error {
	m.node = m.program.Main
	return m.finish()
}

// finish runs up to the stop frame, and pushes the value.
func (m *Machine) finish() error {
	err := m.run(&m.node)
	if err == nil {
		err = m.room()
	}
	if err == nil {
		m.push(m.node)
	}
	return err
}

// Top evaluates the top value, and leaves it there. Its record is valid until the machine next allocates.
func (m *Machine) Top() (View, error) {
	if err := m.pop(); err != nil {
		return nil, err
	}
	if m.h.At(m.node)[0]&Lazy == 0 {
		m.push(m.node)
		return m.h.At(m.node), nil
	}
	m.push(stop)
	if err := m.finish(); err != nil {
		return nil, err
	}
	return m.h.At(m.node), nil
}

// PushText is a faster Push for text.
func (m *Machine) PushText(text string) error {
	if len(text) > ShortText || m.hp+Room > m.sp {
		return m.Push(&ground.Value{Kind: ground.Text, Text: text})
	}
	m.push(m.MakeText(text))
	return nil
}

// Construct replaces the top values by a record that has them as its fields, in the order
// in which they were pushed. The header says how many there are.
func (m *Machine) Construct(header uint32) error {
	if err := m.room(); err != nil {
		return err
	}
	record, n := m.hp, header&Fields
	r := m.h.At(record)
	r[0], m.hp = header, m.hp+Words(n)
	if m.sp+n <= bottom { // none of them has been put aside
		top := m.h.At(m.sp)
		for i := uint32(0); i < n; i++ {
			r[n-i] = top[i]
		}
		m.sp, n = m.sp+n, 0
	}
	for ; n > 0; n-- {
		r[n] = m.take()
	}
	m.push(record)
	return nil
}

// A Builtin is a pure function written in Go. Call gets Arity arguments, which may be
// unevaluated, and may read the arena and make one value. It returns a function followed by
// the arguments to apply it to, and may use the memory of args for that.
type Builtin struct {
	Arity int
	Call  func(m *Machine, args []uint32) []uint32
}

// builtin stands in the place of the operation in a Primitive that is a Builtin.
const builtin = ^ground.Op(0)

// PushBuiltin puts m.Builtins[i] on the stack.
func (m *Machine) PushBuiltin(i uint32) error {
	err := m.room()
	if err == nil {
		m.push(m.make(Primitive, i, uint32(builtin)))
	}
	return err
}

// IsBuiltin reports whether the record at an address is m.Builtins[i].
func (m *Machine) IsBuiltin(address, i uint32) bool {
	r := m.Record(address)
	return r[0] == Primitive && r[1] == i && ground.Op(r[2]) == builtin
}

// callBuiltin applies the current value to the arguments on the stack, and returns the next pc.
func (m *Machine) callBuiltin(b *Builtin) uint32 {
	m.hp += Tick
	// The arguments are collected in the free space, above what the builtin may allocate.
	args, stack := m.h.At(m.hp + Room/4)[:b.Arity], m.h.At(m.sp)[:b.Arity]
	n := 0
	for ; n < len(stack) && stack[n] < Frame; n++ {
		args[n] = stack[n]
	}
	args, m.sp = args[:n], m.sp+uint32(n)
	for len(args) < b.Arity {
		switch top := m.h.At(m.sp)[0]; {
		case top < Frame:
			args, m.sp = append(args, top), m.sp+1
		case top == underflow:
			m.refill()
		case len(args) == 0:
			return answer
		default:
			// If they are too many for one record, each partial application is the function of the next.
			for len(args) > 0 {
				part := args[:min(len(args), Fields-1)]
				args = args[len(part):]
				partial := m.h.At(m.hp)
				partial[0], partial[1] = PartialOf(uint32(len(part))), m.node
				copy(partial[2:], part)
				m.node, m.hp = m.hp, m.hp+2+uint32(len(part))
			}
			return answer
		}
	}
	call := b.Call(m, args)
	for i := len(call) - 1; i > 0; i-- {
		m.push(call[i])
	}
	pc := m.enter(call[0])
	if top := m.h.At(m.sp)[0]; pc&Lazy == 0 && top >= Frame && top != Update {
		return top // which spares generated code a detour through the interpreter
	}
	return pc
}

// MakeInt returns a new integer, for a Builtin.
func (m *Machine) MakeInt(n int64) uint32 { return m.integer(n, Integer|m.performing) }

// ShortText is the most that MakeText takes.
const ShortText = 256

// MakeText returns a new text, for a Builtin.
func (m *Machine) MakeText(text string) uint32 {
	h, hp, list := m.h, m.hp, uint32(StaticFalse)
	for i := len(text) - 1; i >= 0; i-- {
		r := h.At(hp)
		r[0], r[1], r[2] = Pair, bitList(8, uint32(text[i])), list
		list, hp = hp, hp+MinRecord
	}
	m.hp = hp
	return list
}

// Delayed returns the id that PushDelayed was given, and the host, if a record is such a thunk.
func (m *Machine) Delayed(r View) (id uint32, host gear.Host, ok bool) {
	return r[2], m.host, r[0] == input && r[1] != 0
}

// Record returns the record at an address, past any indirections. It is valid until the machine next allocates.
func (m *Machine) Record(address uint32) View { return m.h.At(m.resolve(address)) }

// Answered returns the integer that Ask has just given the digits of.
func (m *Machine) Answered() ground.Value {
	n, _ := m.number(m.h.At(m.node))
	return n
}
