package launch

import (
	"bufio"
	"bytes"

	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// Two kinds of --as are not data.
const (
	asPretty = "pretty"
	asNone   = "none"
)

// screens is how much of a normal form a terminal gets, in bytes.
const screens = 12 << 10

var errScreens = &gear.LimitError{Reason: "the normal form fills several screens, and may have no end. A recursive function has none: " +
	"is an argument missing, or --as or --io? To see it all, redirect the output or give --max-output 0"}

func printResults(h *host, g gear.Gear, p *Program, o *Options) (err error) {
	defer g.Close()
	if p.Results <= 1 {
		return p.located(printResult(h, g, p, o), g)
	}
	_, err = g.Ask(0, 1)
	for i := 0; i < p.Results && err == nil; i++ {
		if err = printResult(h, g, p, o); err == nil && o.As == "text" {
			err = h.out.WriteByte('\n')
		}
	}
	return p.located(err, g)
}

func printResult(h *host, g gear.Gear, p *Program, o *Options) error {
	printer := readback.New(g, h.out, h.Constants, o.MaxMemory)
	switch {
	case o.streams():
		if err := g.Feed(o.IO == "bytes"); err != nil {
			return err
		}
		if o.IO == "bytes" {
			return printer.Bytes()
		}
		return printer.Bits()
	case o.Shared:
		size, err := printer.Shared()
		h.fullSize = size
		return err
	case o.As == asNone:
		a, err := g.Ask(0, 0)
		for i := 0; err == nil && (i < a.Args || i == 0 && a.Function); i++ {
			g.Drop()
		}
		return err
	case o.As == asPretty, o.As == "" && h.terminal && !o.limitsOutput():
		return printWhole(h, g, p, o)
	case o.As != "":
		kind, err := readback.ParseKind(o.As)
		if err != nil {
			return err
		}
		return printer.As(kind)
	}
	return printer.NormalForm()
}

// printWhole holds a normal form back until it is complete, for a person to read.
func printWhole(h *host, g gear.Gear, p *Program, o *Options) error {
	// The pretty form of a string is a hundredth of the plain one.
	text := &bounded{left: min(o.MaxMemory/64, 16<<20), full: &gear.LimitError{Reason: "the normal form is too long for --as pretty, and may have no end"}}
	short := h.terminal && !o.limitsOutput()
	if short && o.As == "" {
		text.left, text.full = screens, errScreens
	} else if short {
		text.left, text.full = 100*screens, errScreens
	}
	w := bufio.NewWriter(text)
	err := readback.New(g, w, h.Constants, o.MaxMemory).NormalForm()
	if flushErr := w.Flush(); err == nil {
		err = flushErr
	}
	plain := text.text.Bytes()
	if o.As == "" {
		h.out.Write(plain)
	}
	if err != nil || o.As == "" && !h.glossed {
		return err
	}
	var names string
	if p.Names != nil {
		names = p.Names()
	}
	if nice := pretty(string(plain), names) + "\n"; o.As == asPretty {
		_, err = h.out.WriteString(nice)
	} else if err = h.out.Flush(); err == nil && nice != string(plain) && !o.JSON {
		_, err = h.log.WriteString("-- " + nice)
	}
	return err
}

type bounded struct {
	text bytes.Buffer
	left int64
	full error
}

func (b *bounded) Write(text []byte) (int, error) {
	n, _ := b.text.Write(text[:min(int64(len(text)), b.left)])
	if b.left -= int64(n); n < len(text) {
		return n, b.full
	}
	return n, nil
}

// A Watch follows a run in the exact gear. Either function may be nil.
type Watch struct {
	Start      func(*strategy.Machine) // is given the machine, to be read and not to be stepped
	Transition func(exact.Transition)  // is called after each one, unless Options.Trace prints them
}
