package inspect

import (
	"errors"
	"io"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file has the operators, the effects and the input.

func (m *Machine) origin(index uint32) ground.Origin {
	if int(index) < len(m.origins) {
		return m.origins[index]
	}
	return ground.Origin{}
}

func (m *Machine) int64At(p uint32) int64 { return int64(m.heap[p]) | int64(m.heap[p+1])<<32 }

func (m *Machine) number(v uint32) ground.Value {
	if m.kind(v) == integer {
		return ground.Value{Int: m.int64At(v + 2)}
	}
	limbs := make([]int64, m.heap[v+2])
	for i := range limbs {
		limbs[i] = m.int64At(v + 3 + 2*uint32(i))
	}
	return ground.FromLimbs(limbs)
}

// result returns the object for what ground.Compute gave.
func (m *Machine) result(e *expr, n int64) uint32 {
	if e.op.Compares() {
		return bit(uint32(1 - n))
	}
	return m.object(header(integer, e.origin), m.at, uint32(n), uint32(n>>32))
}

// atOnce returns the value of a cheap expression, if its variables are small integers already
// and nothing overflows. Otherwise it returns failure, and sets no error.
func (m *Machine) atOnce(e *expr) uint32 {
	if n, ok := m.calculate(e); ok {
		return m.result(e, n)
	}
	return failure
}

func (m *Machine) calculate(e *expr) (n int64, ok bool) {
	e.ran = true
	var operands [2]int64
	for i, o := range e.args[:2] {
		if o.code == nil {
			v := m.resolve(m.regs[o.reg])
			if m.kind(v) != integer {
				return 0, false
			}
			operands[i] = m.int64At(v + 2)
		} else if o.code.kind == integer {
			operands[i] = o.code.value
		} else if operands[i], ok = m.calculate(o.code.body); !ok {
			return 0, false
		}
	}
	return ground.Compute(e.op, operands[0], operands[1])
}

// ready returns an operand's value, or failure if that takes evaluation.
func (m *Machine) ready(o operand) uint32 {
	if o.code != nil && o.code.kind == thunk {
		return failure
	} else if v := m.resolve(m.make(o)); m.isEvaluated(v) {
		return v
	}
	return failure
}

func (m *Machine) leftOperand(e *expr) (*expr, uint32) {
	if m.site = e; e.cheap {
		if v := m.atOnce(e); v != failure {
			return nil, v
		}
	}
	if left := m.ready(e.args[0]); left != failure {
		return m.rightOperand(e, left)
	}
	m.suspend(leftOperand, e)
	return m.evaluate(e.args[0])
}

func (m *Machine) rightOperand(e *expr, left uint32) (*expr, uint32) {
	if right := m.ready(e.args[1]); right != failure {
		return nil, m.compute(e, left, right)
	}
	m.push(compute, e, left)
	return m.evaluate(e.args[1])
}

// compute applies an operator to two values. It may collect.
func (m *Machine) compute(e *expr, left, right uint32) uint32 {
	a, b := m.kind(left), m.kind(right)
	if a == integer && b == integer {
		if n, ok := ground.Compute(e.op, m.int64At(left+2), m.int64At(right+2)); ok {
			return m.result(e, n)
		}
	}
	switch origin := m.origins[e.origin]; {
	case a < integer:
		return m.failOn(left, "an integer", origin.NotInteger(true))
	case b < integer:
		return m.failOn(right, "an integer", origin.NotInteger(false))
	case a >= probe || b >= probe:
		return m.object(header(stuck, 0), m.at, m.stall(e.op, left), right)
	}
	n, err := m.origins[e.origin].Operate(m.number(left), m.number(right), m.host.Poll)
	if err != nil {
		return m.failOn(right, "", err)
	}
	return m.build(n, e.origin)
}

// stall applies an operation, as a constant, to an operand that is stuck.
func (m *Machine) stall(op ground.Op, operand uint32) uint32 {
	return m.object(header(stuck, 0), m.at, m.object(header(probe, 0), 0, gear.Operator+uint32(op)), operand)
}

// build returns the object for a value, or failure. It may collect, so no register may be live.
func (m *Machine) build(v ground.Value, origin uint32) uint32 {
	limbs := v.Limbs()
	if words := pairWords*len(v.Text) + 2*len(limbs) + 3; int(m.hp)+words > int(m.end) {
		if err := m.collect(words); err != nil {
			return m.fail(err)
		}
	}
	switch {
	case v.Kind == ground.Boolean && v.Bool:
		return staticTrue
	case v.Kind == ground.Boolean:
		return staticFalse
	case v.Kind == ground.Text:
		list := uint32(staticFalse)
		for i := len(v.Text) - 1; i >= 0; i-- {
			list = m.object(m.pair.header(), m.at, bitList(8, uint32(v.Text[i])), list)
		}
		return list
	case v.Big == nil:
		return m.object(header(integer, origin), m.at, uint32(v.Int), uint32(v.Int>>32))
	}
	n := m.object(header(large, origin), m.at, uint32(len(limbs)))
	for _, limb := range limbs {
		m.heap[m.hp], m.heap[m.hp+1] = uint32(limb), uint32(limb>>32)
		m.hp += 2
	}
	return n
}

// errInTrial ends a trial that has reached an effect. No user sees it.
var errInTrial = errors.New("an effect cannot be done early")

// perform does an effect. If that evaluates its first operand, v is the value. The registers
// stay saved until the end, because reading an operand back runs other code.
func (m *Machine) perform(e *expr, v uint32) (*expr, uint32) {
	if m.trial.active {
		return nil, m.fail(errInTrial)
	} else if e.op == ground.Fail && m.kind(v) >= probe {
		m.restore(e)
		return nil, m.stall(e.op, v)
	}
	var result ground.Value
	var err error
	if e.op == ground.Set {
		m.state = v
	} else if e.op != ground.Get {
		if e.op.Strict() {
			m.values, m.clues.continued = append(m.values, v), false
		}
		since := m.meter.waiting()
		if result, err = m.host.Perform(m, m.origins[e.origin]); err != nil {
			m.clues.inEffect = true
			return nil, m.fail(err)
		}
		if !e.op.Strict() {
			m.meter.waited(since)
		}
	}
	next, arg := 0, uint32(failure)
	switch {
	case e.op == ground.ReadLine && len(*result.Items) == 0, e.op == ground.Choose && result.Bool:
	case e.op == ground.Choose, e.op.Strict():
		next = 1
	case e.op == ground.Get && m.state != 0:
		arg = m.state
	default:
		if e.op == ground.ReadLine {
			next, result = 1, (*result.Items)[0]
		}
		if arg = m.build(result, e.origin); arg == failure {
			return nil, failure
		}
	}
	if m.restore(e); arg != failure {
		m.args = append(m.args, arg)
	}
	return m.evaluate(e.args[next])
}

// read overwrites the unread input v with its next cell. Unless an effect may read too, it
// also takes a few of the bytes that have arrived already.
func (m *Machine) read(v uint32) uint32 {
	if m.trial.active && m.effects {
		return m.fail(errInTrial)
	}
	since := m.meter.waiting()
	first, err := m.host.ReadByte()
	m.meter.waited(since)
	list := uint32(staticFalse)
	if err == nil {
		var more []byte
		if host, ok := m.host.(interface{ ReadAhead(most int) []byte }); ok && !m.effects {
			more = host.ReadAhead(maxParams) // their cells fit in the slack
		}
		list = m.object(header(input, 0), inputStack)
		for i := len(more) - 1; i >= 0; i-- {
			list = m.inputCell(more[i], list)
		}
		list = m.inputCell(first, list)
	} else if err != io.EOF {
		return m.fail(err)
	}
	m.heap[v], m.heap[v+1] = header(indirect, 0), list
	return list
}

func (m *Machine) inputCell(b byte, tail uint32) uint32 {
	if m.bytes {
		return m.object(m.pair.header(), inputStack, bitList(8, uint32(b)), tail)
	}
	return m.object(m.pair.header(), inputStack, bit(uint32(b)), tail)
}
