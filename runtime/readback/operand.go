package readback

import (
	"bufio"
	"bytes"
	"cmp"
	"math"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// An Operand is the value that an effect is given, on top of a gear's stack.
// Reading it interrupts other readers, so it has probes of its own.
type Operand struct {
	p      Printer
	result bool // it is no operand, but the result of a run
	capped capped
}

// Inside returns the operand of an effect that depth readers wait for, from 1.
func Inside(g gear.Gear, constants []string, maxMemory int64, depth uint32) *Operand {
	o := &Operand{p: *New(g, nil, constants, maxMemory), capped: capped{left: math.MaxInt64, full: gear.ErrMemory}}
	if maxMemory > 0 {
		o.capped.left = maxMemory / 16
	}
	// Only a value that is passed down through hundreds of effects could meet a probe twice.
	o.p.first = operandProbes + depth%(operandProbes/probesEach-1)*probesEach
	o.p.end, o.p.probe = o.p.first+probesEach, o.p.first
	return o
}

// Result returns the result of a run as an Operand, in which a Church numeral counts as
// an integer. Reading more than so many bytes of it fails with full.
func Result(g gear.Gear, bytes int64, full error) *Operand {
	return &Operand{*New(g, nil, nil, 0), true, capped{left: bytes, full: full}}
}

// Value pops the operand as data of some kind. An error calls it by name.
func (o *Operand) Value(kind ground.Kind, name string) (ground.Value, error) {
	v, err := o.value(kind)
	return v, about(err, name)
}

func (o *Operand) value(kind ground.Kind) (v ground.Value, err error) {
	p := &o.p
	switch v.Kind = kind; kind {
	case ground.Integer:
		var a gear.Answer
		if o.result {
			a, err = p.number(true)
		} else if a, err = p.gear.Ask(0, 0); err == nil && a.Probe != gear.Integer {
			err = p.refuse(a, "is not an integer")
		}
		if v.Int = a.Value; err == nil && a.Digits != "" {
			err = p.refuse(a, "does not fit in 64 bits")
		}
	case ground.Boolean:
		var choice byte
		choice, err = p.choice("boolean")
		v.Bool = choice == 0
	case ground.Text:
		o.capped.data = o.capped.data[:0]
		err = p.each("byte", p.octet, func(b byte) error {
			_, err := o.capped.Write([]byte{b})
			return err
		})
		v.Text = string(o.capped.data)
	default:
		v.Items, err = o.items(kind - ground.List)
	}
	return v, err
}

func (o *Operand) items(kind ground.Kind) (*[]ground.Value, error) {
	var items []ground.Value
	for l := (list{}); ; {
		if more, err := o.p.next(&l); !more {
			return &items, err
		} else if o.capped.left -= 8; o.capped.left < 0 {
			return nil, o.capped.full
		}
		item, err := o.value(kind)
		if err != nil {
			return nil, within(err, "element", l.length)
		}
		items = append(items, item)
	}
}

// Show pops the operand, and returns its bytes if it is a list of bytes, or else
// its normal form. No question tells the two apart without harm to the other.
func (o *Operand) Show() ([]byte, error) {
	text := &o.capped
	o.p.out = bufio.NewWriterSize(text, 64)
	if fast, ok := o.p.gear.(texter); ok {
		before := *text
		if whole, err := fast.Text(o.p.out); whole || err != nil {
			err = cmp.Or(err, o.p.out.Flush())
			return text.data, err
		}
		*text = before
		o.p.out.Reset(text)
	}
	err := o.p.normalForm()
	if err == nil {
		err = o.p.out.Flush()
	}
	m := matcher{rest: text.data, prefix: binderPrefix(o.p.constants)}
	if list, ok := m.bytes(); ok {
		return list, err
	}
	return text.data, err
}

// A texter is a gear that can write a plain list of bytes with no questions.
type texter interface {
	// Text pops the top value if it has written all of it.
	Text(out *bufio.Writer) (whole bool, err error)
}

// A capped buffer takes only so many more bytes.
type capped struct {
	data []byte
	left int64
	full error
}

func (c *capped) Write(more []byte) (int, error) {
	if c.left -= int64(len(more)); c.left < 0 {
		return 0, c.full
	}
	c.data = append(c.data, more...)
	return len(more), nil
}

// A matcher reads lists in the text of a normal form, whose binders go by level.
type matcher struct {
	rest, scratch []byte
	prefix        string
}

// take skips a pattern, in which a digit stands for the variable so far below level.
func (m *matcher) take(level uint32, pattern string) (ok bool) {
	m.scratch = m.scratch[:0]
	for _, c := range []byte(pattern) {
		if c == '0' || c == '1' {
			m.scratch = appendName(m.scratch, m.prefix, level+uint32(c-'0'))
		} else {
			m.scratch = append(m.scratch, c)
		}
	}
	m.rest, ok = bytes.CutPrefix(m.rest, m.scratch)
	return ok
}

func (m *matcher) bytes() (list []byte, ok bool) {
	level := uint32(0)
	for ; m.take(level, `\0.0 (`); level++ {
		var b byte
		for i := uint32(1); i <= 8; i++ {
			if b <<= 1; !m.take(level+i, `\0.0 (`) {
				return nil, false
			}
			if m.take(level+i+1, `\0.\1.1) (`) {
				b |= 1
			} else if !m.take(level+i+1, `\0.\1.0) (`) {
				return nil, false
			}
		}
		if !m.take(level+9, `\0.\1.1))))))))) (`) {
			return nil, false
		}
		list = append(list, b)
	}
	return list, m.take(level, `\0.\1.1`) && len(m.rest) == int(level)
}
