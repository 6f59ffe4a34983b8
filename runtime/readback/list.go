package readback

import (
	"bufio"
	"fmt"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// A mismatch is a value that is not of the kind it was read as.
type mismatch struct {
	where   string // from the inside out, as in "bit 3 of byte 1 of "
	problem string
	needed  Needed
}

// Needed is the cause of an error about a value of the wrong kind. It says what was needed
// in its place, such as "a list".
type Needed string

func (n Needed) Error() string { return string(n) + " was needed" }

func (m *mismatch) Error() string { return m.where + "it " + m.problem }

// within adds the place of the nth part, counted from 1, to a mismatch.
func within(err error, part string, n uint64) error {
	if m, ok := err.(*mismatch); ok {
		m.where += fmt.Sprintf("%s %d of ", part, n)
	}
	return err
}

// about names the value that a mismatch was found in. What it returns is no longer a
// mismatch, so a reader that was interrupted by this one does not take it for its own.
func about(err error, whole string) error {
	if m, ok := err.(*mismatch); ok {
		return &fault.Error{Message: m.where + whole + " " + m.problem, Cause: m.needed}
	}
	return err
}

// refuse reports a mismatch, and the free variable to blame if there is one.
func (p *Printer) refuse(a gear.Answer, needed Needed, problem string) error {
	// In a closed program, an operation can be stuck only at a probe that the value took.
	if a.Probe > gear.Operator && p.first == 0 {
		needed, problem = "data", "is still a function; is an argument missing?"
	}
	if !a.Function && a.Probe < uint32(len(p.constants)) {
		problem += "; evaluation is stuck at the free variable " + p.constants[a.Probe]
	}
	if a.Probe == gear.Integer {
		problem += fmt.Sprintf("; it is the integer %.60s", a.Word())
	}
	return &mismatch{problem: problem, needed: needed}
}

// fresh returns the first of two probes that no recent question has used.
func (p *Printer) fresh() uint32 {
	if p.probe > p.end-2 {
		p.probe = p.first
	}
	p.probe += 2
	return p.probe - 2
}

func is(a gear.Answer, probe uint32, args int) bool {
	return !a.Function && a.Probe == probe && a.Args == args
}

// A list is being read from the top of the gear's stack.
type list struct {
	length uint64 // so far
	spare  uint64 // values below the tail that its cells have left
}

// next pops a list's cell. Of a pair it pushes the tail and then the head.
//
// The two probes are given one at a time. A pair answers after the first, and
// so does not leave the second under its tail, where an endless list would
// pile them up. Only a pair that is η-expanded does.
func (p *Printer) next(l *list) (more bool, err error) {
	probe := p.fresh()
	a, err := p.gear.Ask(probe, 1)
	args := 2
	if err == nil && a.Function {
		a, err = p.gear.Ask(probe+1, 1)
		args = 3
	}
	switch {
	case err != nil:
		return false, err
	case is(a, probe, args):
		l.length++
		l.spare += uint64(args - 2)
		return true, nil
	case is(a, probe+1, 0):
		for ; l.spare > 0; l.spare-- {
			p.gear.Drop()
		}
		return false, nil
	}
	subject := "it"
	if l.length > 0 {
		subject = fmt.Sprintf("what follows element %d", l.length)
	}
	return false, p.refuse(a, "a list", "is not a list: "+subject+` is neither a pair \z.z h t nor the empty list \x\y.y`)
}

// choice pops \x\y.x as 0 and \x\y.y as 1.
func (p *Printer) choice(kind string) (byte, error) {
	probe := p.fresh()
	a, err := p.gear.Ask(probe, 2)
	if err != nil {
		return 0, err
	}
	if !is(a, probe, 0) && !is(a, probe+1, 0) {
		return 0, p.refuse(a, Needed("a "+kind), "is not a "+kind+`: it is neither \x\y.x nor \x\y.y`)
	}
	return byte(a.Probe - probe), nil
}

// octet pops a list of eight bits, high bit first.
func (p *Printer) octet() (value byte, err error) {
	if p.known != nil {
		if b, ok := p.known.KnownByte(); ok {
			return b, nil
		}
	}
	for bits := (list{}); ; {
		more, err := p.next(&bits)
		switch {
		case err != nil:
			return 0, err
		case bits.length > 8:
			return 0, &mismatch{problem: "has more than 8 bits", needed: "the end of a byte"}
		case !more && bits.length < 8:
			return 0, &mismatch{problem: fmt.Sprintf("has only %d of its 8 bits", bits.length), needed: "another bit of a byte"}
		case !more:
			return value, nil
		}
		bit, err := p.choice("bit")
		if err != nil {
			return 0, within(err, "bit", bits.length)
		}
		value = value<<1 | bit
	}
}

// Bits prints a list of bits as the characters 0 and 1.
func (p *Printer) Bits() error {
	digit := func() (byte, error) {
		bit, err := p.choice("bit")
		return '0' + bit, err
	}
	return p.stream(false, "element", digit)
}

// Bytes prints a list of bytes as they are.
func (p *Printer) Bytes() error {
	return p.stream(true, "byte", p.octet)
}

// A streamer is a gear that can write the plain parts of a list with no questions.
type streamer interface {
	Stream(out *bufio.Writer, bytes bool) (written uint64, err error)
}

func (p *Printer) stream(bytes bool, part string, read func() (byte, error)) error {
	fast, _ := p.gear.(streamer)
	for l := (list{}); ; {
		if fast != nil {
			written, err := fast.Stream(p.out, bytes)
			if l.length += written; err != nil {
				return err
			}
		}
		if more, err := p.one(&l, part, read, p.out.WriteByte); !more {
			return about(err, "the output")
		}
	}
}

// each pops a list of bytes, and writes each.
func (p *Printer) each(write func(byte) error) error {
	for l := (list{}); ; {
		if more, err := p.one(&l, "byte", p.octet, write); !more {
			return err
		}
	}
}

func (p *Printer) one(l *list, part string, read func() (byte, error), write func(byte) error) (more bool, _ error) {
	if more, err := p.next(l); !more {
		return false, err
	}
	b, err := read()
	if err != nil {
		return false, within(err, part, l.length)
	}
	err = write(b)
	return err == nil, err
}
