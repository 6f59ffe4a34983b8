// Package readback prints the value on a gear's stack: as its normal form, as
// data of a given kind, or as a stream.
//
// It learns what a value is by applying it to probes, so it serves both gears.
// It writes as it learns, and uses no Go stack, so depth is no limit.
package readback

import (
	"bufio"
	"math"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A Printer pops values from a gear and prints them. It never flushes: that is
// left to the gear's host, and to the caller at the end.
type Printer struct {
	gear      gear.Gear
	known     byteKnower // nil unless the gear is one
	out       *bufio.Writer
	constants []string
	maxMemory int64
	probe     uint32 // the next fresh one
}

// A byteKnower is a gear that can skip the seventeen questions about a byte.
type byteKnower interface {
	// KnownByte pops the top value if it can tell at once which byte that is.
	KnownByte() (b byte, ok bool)
}

// New returns a printer for a gear whose graph has the given constants. Its
// own work stack stays within a small part of maxMemory bytes, unless that is 0.
func New(g gear.Gear, out *bufio.Writer, constants []string, maxMemory int64) *Printer {
	known, _ := g.(byteKnower)
	return &Printer{g, known, out, constants, maxMemory, uint32(len(constants))}
}

// A spine is an application whose arguments are still on the gear's stack.
type spine struct {
	args, level uint32
	brackets    uint64 // to close after the last argument
}

// spineCost is a spine's 16 bytes, times the 16 parts that memory is split into.
const spineCost = 16 * 16

// NormalForm prints the β-normal form as source text, on one line. A binder is
// named after its level, which is also the number of its probe.
func (p *Printer) NormalForm() error {
	prefix, base := binderPrefix(p.constants), uint32(len(p.constants))
	var (
		spines   []spine
		level    uint32
		brackets uint64
	)
	for argument := false; ; argument = true {
		a, err := p.gear.Ask(0, 0)
		if err != nil {
			return err
		}
		text := p.out.AvailableBuffer()
		if argument {
			text = append(text, ' ')
			if a.Function || a.Args > 0 {
				text = append(text, '(')
				brackets++
			}
		}
		for ; a.Function; level++ {
			if base+level == math.MaxUint32 {
				return &gear.LimitError{Reason: "the normal form nests more binders than 32 bits can number"}
			}
			text = appendName(append(text, '\\'), prefix, level)
			if _, err := p.out.Write(append(text, '.')); err != nil {
				return err
			}
			if a, err = p.gear.Ask(base+level, 1); err != nil {
				return err
			}
			text = p.out.AvailableBuffer()
		}
		if a.Probe < base {
			text = append(text, p.constants[a.Probe]...)
		} else {
			text = appendName(text, prefix, a.Probe-base)
		}
		if _, err := p.out.Write(text); err != nil {
			return err
		}

		if a.Args > 0 {
			if p.maxMemory > 0 && int64(len(spines)) > p.maxMemory/spineCost {
				return gear.ErrMemory
			}
			spines = append(spines, spine{uint32(a.Args), level, brackets})
		} else {
			for ; brackets > 0; brackets-- {
				if err := p.out.WriteByte(')'); err != nil {
					return err
				}
			}
			if len(spines) == 0 {
				return p.out.WriteByte('\n')
			}
		}
		// The last argument inherits its spine's brackets, so a numeral needs no stack.
		next := &spines[len(spines)-1]
		level, brackets = next.level, 0
		if next.args--; next.args == 0 {
			brackets = next.brackets
			spines = spines[:len(spines)-1]
		}
	}
}

func appendName(text []byte, prefix string, level uint32) []byte {
	text = append(text, prefix...)
	if level < 10 {
		return append(text, '0'+byte(level))
	}
	return strconv.AppendUint(text, uint64(level), 10)
}

// binderPrefix returns the first of x, y, z, x_, y_, … that, followed by
// digits, captures no constant.
func binderPrefix(constants []string) string {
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
