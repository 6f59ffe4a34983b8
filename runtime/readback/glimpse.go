package readback

import (
	"bufio"
	"cmp"
	"io"
	"strings"

	"github.com/dgoim/dgoimc/runtime/gear"
)

const (
	glimpseColumns = 300 // characters that Glimpse returns, at most

	// A byte takes about 45 questions, so this many read more than is shown of any value.
	glimpseQuestions = 20_000
	byteQuestions    = 100
)

// Glimpse pops the operand, and returns the start of its pretty form. It evaluates only a
// bounded part of the value, which may therefore be endless.
func (o *Operand) Glimpse() (string, error) {
	cut := &cutter{asker: o.p.asker, gear: o.p.gear}
	o.p.asker, o.p.out = cut, bufio.NewWriterSize(io.Discard, 64)
	form, err := o.p.Read(true)
	if err != nil {
		return "", err
	}
	var pretty strings.Builder
	out := bufio.NewWriter(&pretty)
	err = cmp.Or(o.p.Pretty(out, form, nil), out.Flush())
	text := []rune(strings.TrimSuffix(pretty.String(), "\n"))
	if cut.cutting || len(text) > glimpseColumns {
		text = append(text[:min(len(text), glimpseColumns)], '…')
	}
	return string(text), err
}

// A cutter passes a printer's questions to a gear, up to a limit. After that it drops each
// value unevaluated, and answers as the empty list would.
type cutter struct {
	asker
	gear      gear.Gear
	questions int
	leaves    int // how many values in a row had no arguments
	cutting   bool
	applied   int // how many probes the empty list in hand has taken
}

func (c *cutter) AskInto(a *gear.Answer, first uint32, n int) error {
	// A byte ends with two leaves, its last bit and nil. A string that is cut there is still a string.
	c.questions++
	over := c.questions - glimpseQuestions
	if n == 0 && (c.cutting || over > 0 && c.leaves >= 2 || over > byteQuestions) {
		c.gear.Drop()
		c.cutting, c.applied = true, 0
	}
	if c.cutting {
		c.applied += n
		*a = gear.Answer{Function: c.applied < 2, Probe: first}
		return nil
	} else if over > 2*byteQuestions { // an endless row of λs
		c.gear.Drop()
		c.cutting, *a = true, gear.Answer{Probe: first}
		return nil
	}
	err := c.asker.AskInto(a, first, n)
	if a.Args > 0 {
		c.leaves = 0
	} else if !a.Function {
		c.leaves++
	}
	return err
}
