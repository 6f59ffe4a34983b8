// Package readback turns the value on a gear's stack into output: its normal form,
// data of a given kind, or a stream.
//
// It learns what a value is by applying it to probes, which are opaque constants, so it
// works with both gears. Plain output is written as it is learnt. Output that depends on
// the whole term, such as Pretty and Shared, is written from a Form. Nothing here
// recurses on a term, so depth is no limit.
package readback

import (
	"bufio"
	"context"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Printer pops values from a gear and prints them. It never flushes: that is
// left to the gear's host, and to the caller at the end.
type Printer struct {
	gear      gear.Gear
	known     byteKnower // nil unless the gear is one
	asker     asker
	out       *bufio.Writer
	constants []string
	budget    *budget.Budget
	held      *int64 // the bytes that it keeps, with those of the printers that it interrupts

	first, end uint32 // the range of its probes
	probe      uint32 // the next fresh one
}

// The upper half of the probes is for the operands of effects.
const (
	operandProbes = 1 << 31
	probesEach    = 1 << 23
)

// A byteKnower is a gear that can skip the seventeen questions about a byte.
type byteKnower interface {
	// KnownByte pops the top value if it can tell at once which byte that is.
	KnownByte() (b byte, ok bool)
}

// An asker is a gear that can write its answer in place.
type asker interface {
	AskInto(a *gear.Answer, first uint32, n int) error
}

type plainAsker struct{ gear.Gear }

func (g plainAsker) AskInto(a *gear.Answer, first uint32, n int) (err error) {
	*a, err = g.Ask(first, n)
	return err
}

// New returns a printer for a gear whose graph has the given constants. What it
// keeps stays within a part of maxMemory bytes, or of the machine's memory if that is 0.
func New(g gear.Gear, out *bufio.Writer, constants []string, maxMemory int64) *Printer {
	known, _ := g.(byteKnower)
	asks, ok := g.(asker)
	if !ok {
		asks = plainAsker{g}
	}
	first := uint32(len(constants))
	// One allocation holds all three, since a printer is made for each effect and each embedded call.
	all := &struct {
		Printer
		limits budget.Budget
		bytes  int64
	}{limits: *budget.New(context.Background(), budget.Limits{Memory: maxMemory})}
	all.Printer = Printer{g, known, asks, out, constants, &all.limits, &all.bytes, first, operandProbes, first}
	return &all.Printer
}

// Within makes the printer draw on a budget for time and memory, and returns it.
func (p *Printer) Within(b *budget.Budget) *Printer {
	p.budget = b
	return p
}

// hold counts memory that the printer is about to keep.
func (p *Printer) hold(bytes int64) error {
	*p.held += bytes
	return p.budget.Holds(*p.held)
}

// A spine is an application whose arguments are still on the gear's stack.
type spine struct {
	args, level uint32
	brackets    uint64 // to close after the last argument

	// If the head is an operator, its first two arguments are its operands.
	operator ground.Op
	operands uint8 // that are still to come
	enclosed bool  // they are in brackets, which the next argument closes
}

// spineCost is a spine's 24 bytes, with the garbage that a growing stack leaves.
const spineCost = 24 * 5

// before returns the text before the next argument, and whether that is an operand.
func (s *spine) before(text []byte) ([]byte, bool) {
	switch {
	case s.operands == 2:
	case s.operands == 1:
		text = append(append(append(text, ' '), s.operator.String()...), ' ')
	case s.enclosed:
		s.enclosed = false
		return append(text, ") "...), false
	default:
		return append(text, ' '), false
	}
	s.operands--
	return text, true
}

// NormalForm prints the β-normal form as source text, on one line. It names a binder
// after its level, which also gives its probe.
func (p *Printer) NormalForm() error {
	prefix := BinderPrefix(p.constants)
	var (
		spines   []spine
		parent   spine // of the term in hand
		level    uint32
		brackets uint64
		a        gear.Answer
	)
	for argument := false; ; argument = true {
		if err := p.asker.AskInto(&a, 0, 0); err != nil {
			return err
		}
		text := p.out.AvailableBuffer()
		if argument {
			var operand bool
			text, operand = parent.before(text)
			if a.Function || a.Value < 0 || a.Args > 0 && (!operand || a.Infix()) {
				text = append(text, '(')
				brackets++
			}
			if room := cap(spines); parent.args > 0 {
				if spines = append(spines, parent); cap(spines) > room {
					if err := p.hold(int64(cap(spines)-room) * spineCost); err != nil {
						return err
					}
				}
			}
		}
		for ; a.Function; level++ {
			if p.first+level == p.end {
				return &gear.LimitError{Reason: "the normal form nests more binders than its probes can number"}
			}
			text = appendName(append(text, '\\'), prefix, level)
			if _, err := p.out.Write(append(text, '.')); err != nil {
				return err
			}
			if err := p.asker.AskInto(&a, p.first+level, 1); err != nil {
				return err
			}
			text = p.out.AvailableBuffer()
		}
		head := spine{args: uint32(a.Args), level: level, brackets: brackets}
		switch {
		case a.Probe-p.first < p.end-p.first:
			text = appendName(text, prefix, a.Probe-p.first)
		case a.Probe < uint32(len(p.constants)):
			text = append(text, p.constants[a.Probe]...)
		case a.Infix():
			head.operator, head.operands = ground.Op(a.Probe-gear.Operator), 2
			if head.enclosed = a.Args > 2; head.enclosed {
				text = append(text, '(')
			}
		default:
			p.out.Write(text) // an integer may be huge, so it is not copied; an error stays for the next write
			p.out.WriteString(p.word(&a))
			text = nil
		}
		if _, err := p.out.Write(text); err != nil {
			return err
		}

		if parent = head; a.Args == 0 {
			for ; brackets > 0; brackets-- {
				if err := p.out.WriteByte(')'); err != nil {
					return err
				}
			}
			if len(spines) == 0 {
				return p.out.WriteByte('\n')
			}
			parent, spines = spines[len(spines)-1], spines[:len(spines)-1]
		}
		// The last argument inherits its spine's brackets, so a numeral needs no stack.
		level, brackets = parent.level, 0
		if parent.args--; parent.args == 0 {
			brackets = parent.brackets
		}
	}
}

// word spells a head that is not a variable of the term.
func (p *Printer) word(a *gear.Answer) string {
	if a.Probe < uint32(len(p.constants)) {
		return p.constants[a.Probe]
	} else if a.Probe >= gear.Integer {
		return a.Word()
	}
	return "_" // bound outside the operand of an effect
}

func appendName(text []byte, prefix string, level uint32) []byte {
	for i := 0; i < len(prefix); i++ { // mostly one byte, which is not worth a call
		text = append(text, prefix[i])
	}
	switch {
	case level < 10:
		return append(text, '0'+byte(level))
	case level < 100:
		return append(text, '0'+byte(level/10), '0'+byte(level%10))
	}
	return strconv.AppendUint(text, uint64(level), 10)
}

// BinderPrefix returns what the names of a normal form's binders start with: the first
// of x, y, z, x_, y_, … that, followed by digits, captures no constant.
func BinderPrefix(constants []string) string {
	taken := map[string]bool{}
	for _, name := range constants {
		if stem := strings.TrimRight(name, "0123456789"); stem != name {
			taken[stem] = true
		}
	}
	for i := 0; ; i++ {
		if prefix := "xyz"[i%3:i%3+1] + strings.Repeat("_", i/3); !taken[prefix] {
			return prefix
		}
	}
}
