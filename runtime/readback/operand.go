package readback

import (
	"bufio"
	"cmp"
	"math"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// An Operand is the value that an effect is given, on top of a gear's stack.
// Reading it interrupts other readers, so it has probes of its own.
type Operand struct {
	capped
	result bool // it is no operand, but the result of a run
}

// Inside returns the operand of an effect that depth readers wait for, from 1.
func Inside(g gear.Gear, constants []string, maxMemory int64, depth uint32) *Operand {
	o := &Operand{capped: capped{p: New(g, nil, constants, maxMemory), left: math.MaxInt64}}
	// Only a value that is passed down through hundreds of effects could meet a probe twice.
	o.p.first = operandProbes + depth%(operandProbes/probesEach-1)*probesEach
	o.p.end, o.p.probe = o.p.first+probesEach, o.p.first
	return o
}

// Result returns the result of a run as an Operand, in which a Church numeral counts as
// an integer. Reading more than so many bytes of it fails with full.
func Result(g gear.Gear, bytes int64, full error) *Operand {
	return &Operand{capped{p: New(g, nil, nil, 0), left: bytes, full: full}, true}
}

// Within makes the operand draw on a budget, and returns it.
func (o *Operand) Within(b *budget.Budget) *Operand {
	o.p.Within(b)
	return o
}

// CountIn adds the memory that reading the operand takes to a total. The limit is on the total.
func (o *Operand) CountIn(total *int64) { o.p.held = total }

// Value pops the operand as data of some kind. An error calls it by name.
func (o *Operand) Value(kind ground.Kind, name string) (ground.Value, error) {
	v, err := o.Part(kind)
	return v, about(err, name)
}

// Part is Value for a caller that takes the operand apart itself, and knows where it is.
func (o *Operand) Part(kind ground.Kind) (v ground.Value, err error) {
	p := o.p
	switch v.Kind = kind; kind {
	case ground.Integer:
		var a gear.Answer
		a, err = o.Integer()
		if v.Int = a.Value; err == nil && a.Digits != "" {
			err = p.refuse(a, "a smaller integer", "does not fit in 64 bits")
		}
	case ground.Boolean:
		var choice byte
		choice, err = p.choice("boolean")
		v.Bool = choice == 0
	case ground.Text:
		o.data = o.data[:0]
		err = p.each(func(b byte) error {
			o.data = append(o.data, b)
			return o.Take(1, byteCost)
		})
		v.Text = string(o.data)
	default:
		v.Items, err = o.items(kind - ground.List)
	}
	return v, err
}

func (o *Operand) items(kind ground.Kind) (*[]ground.Value, error) {
	var items []ground.Value
	err := o.Each(func() error {
		if err := o.Take(8, itemCost); err != nil {
			return err
		}
		item, err := o.Part(kind)
		items = append(items, item)
		return within(err, "element", uint64(len(items)))
	})
	return &items, err
}

// Integer is Part for an integer of any size.
func (o *Operand) Integer() (gear.Answer, error) {
	if o.result {
		return o.p.number(true)
	}
	a, err := o.p.gear.Ask(0, 0)
	if err == nil && a.Probe != gear.Integer {
		err = o.p.refuse(a, "an integer", "is not an integer")
	}
	return a, err
}

// Each pops a list. It calls element with each element on top of the stack, for it to pop.
func (o *Operand) Each(element func() error) error {
	for l := (list{}); ; {
		if more, err := o.p.next(&l); !more {
			return err
		} else if err := element(); err != nil {
			return err
		}
	}
}

// Optional pops either \x y.y, or \x y.x applied to so many fields. In the second case it
// pushes those, the first on top. An error says that the value is not a what.
func (o *Operand) Optional(fields int, what string) (present bool, err error) {
	probe := o.p.fresh()
	a, err := o.p.gear.Ask(probe, 2)
	if present = is(a, probe, fields); err == nil && !present && !is(a, probe+1, 0) {
		err = o.p.refuse(a, Needed("a "+what), "is not a "+what)
	}
	return present, err
}

// IsMismatch reports whether an error of Part, Integer, Each or Optional says that the value
// is of another kind. Any other error comes from evaluating it.
func IsMismatch(err error) bool {
	_, ok := err.(*mismatch)
	return ok
}

// Show pops the operand, and returns its bytes if it is a list of bytes, or else its
// normal form. Probing a value consumes it, so it is read once and then tested.
func (o *Operand) Show() ([]byte, error) {
	out, held, left := bufio.NewWriterSize(&o.capped, 64), *o.p.held, o.left
	if fast, ok := o.p.gear.(texter); ok {
		if whole, err := fast.Text(out); whole || err != nil {
			err = cmp.Or(err, out.Flush())
			return o.data, err
		}
		out.Reset(&o.capped)
	}
	o.p.out, o.data, o.left, *o.p.held = out, nil, left, held
	form, err := o.p.read(&recorder{listsOnly: true})
	if err = cmp.Or(err, out.Flush()); err != nil {
		return nil, err
	} else if form != nil {
		if list, ok := form.text(form.root); ok {
			return list, nil
		}
	}
	return o.data[:len(o.data)-1], nil
}

// Collect returns the text that NormalForm would print, and the Form. It fails with full
// after so many bytes, which it still returns.
func (p *Printer) Collect(most int64, full error) ([]byte, *Form, error) {
	text, collector := capped{p: p, left: most, full: full}, *p
	collector.out = bufio.NewWriterSize(&text, 64)
	form, err := collector.Read(true)
	err = cmp.Or(err, collector.out.Flush())
	return text.data, form, err
}

// A texter is a gear that can write a plain list of bytes with no questions.
type texter interface {
	// Text pops the top value if it has written all of it.
	Text(out *bufio.Writer) (whole bool, err error)
}

// The memory that is counted for what is read, with its copies and the garbage of their growth.
const (
	byteCost = 5
	itemCost = 128
)

// A capped buffer takes only so many more bytes, and only as many as its printer can hold.
type capped struct {
	p    *Printer
	data []byte
	left int64
	full error
}

// Take counts bytes of the value that were read, and the memory that keeping them takes.
func (c *capped) Take(bytes, memory int64) error {
	if c.left -= bytes; c.left < 0 {
		return c.full
	}
	return c.p.hold(memory)
}

func (c *capped) Write(more []byte) (int, error) {
	fits := more[:min(int64(len(more)), c.left)]
	err := c.Take(int64(len(more)), byteCost*int64(len(more)))
	if err == nil || err == c.full {
		c.data = append(c.data, fits...)
	}
	return len(fits), err
}
