package launch

import (
	"bufio"
	"cmp"
	"context"
	"math/big"
	"strings"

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

var errTooLong = &gear.LimitError{Reason: "the normal form is too long for --as pretty, and may have no end"}

func printResults(h *host, g gear.Gear, p *Program, o *Options) (err error) {
	defer g.Close()
	if p.Watch.Form == nil {
		p.Watch.Form, _ = h.ctx.Value(formKey{}).(func(*readback.Form)) // from WithForms
	}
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
	printer := readback.New(g, h.out, h.Constants, 0).Within(h.budget)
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
		form, size, err := printer.Share()
		if err == nil {
			p.Watch.report(form)
		}
		if err == nil && (o.Stats || o.JSON) {
			var n *big.Int
			if n, err = size(); err == nil {
				h.fullSize = func() *big.Int { return n }
			}
		}
		return err
	case o.As == asNone:
		a, err := g.Ask(0, 0)
		for i := 0; err == nil && (i < a.Args || i == 0 && a.Function); i++ {
			g.Drop()
		}
		if given := len(o.Arguments); err == nil && a.Function && given < len(p.Parameters) && !o.JSON {
			h.log.WriteString("note: the program still waits for " + p.Parameters[given] + "; is an argument missing?\n")
		}
		return err
	case o.As == asPretty, o.As == "" && h.terminal && !o.limitsOutput():
		return printWhole(h, printer, p, o)
	case o.As != "":
		kind, err := readback.ParseKind(o.As)
		if err != nil {
			return err
		}
		return printer.As(kind)
	case p.Watch.Form == nil:
		return printer.NormalForm()
	}
	form, err := printer.Read(false)
	if err == nil {
		p.Watch.report(form)
	}
	return err
}

// printWhole holds a normal form back until it is complete, for a person to read. It prints
// it pretty, or else plain and then, on a terminal, pretty as a comment.
func printWhole(h *host, printer *readback.Printer, p *Program, o *Options) error {
	// The pretty form of a string is a hundredth of the plain one.
	most, full := min(h.budget.Heap()/64, 16<<20), errTooLong
	if short := h.terminal && !o.limitsOutput(); short && o.As == "" {
		most, full = screens, errScreens
	} else if short {
		most, full = 100*screens, errScreens
	}
	plain, form, err := printer.Collect(most, full)
	if o.As == "" {
		h.out.Write(plain)
	}
	if err != nil {
		return err
	}
	p.Watch.report(form)
	if o.As == "" && (!h.glossed || o.JSON) {
		return nil
	}
	if o.As == asPretty {
		return printer.Pretty(h.out, form, p.Names)
	}
	var gloss strings.Builder
	w := bufio.NewWriter(&gloss)
	if err = cmp.Or(printer.Pretty(w, form, p.Names), w.Flush(), h.out.Flush()); err == nil && gloss.String() != string(plain) {
		_, err = h.log.WriteString("-- " + gloss.String())
	}
	return err
}

type formKey struct{}

// WithForms returns a context under which a run calls receive with each result that it
// has read as a normal form. The Form is nil if it was too large to keep.
//
// Deprecated: It served dgoimc's own commands. Set Program.Watch.Form.
func WithForms(ctx context.Context, receive func(*readback.Form)) context.Context {
	return context.WithValue(ctx, formKey{}, receive)
}

// A Watch follows a run. Any of its functions may be nil, and only the exact gear calls the first two.
type Watch struct {
	Start      func(*strategy.Machine) // is given the machine, to be read and not to be stepped
	Transition func(exact.Transition)  // is called after each one, unless Options.Trace prints them
	Form       func(*readback.Form)    // is given each result that is read as a normal form, or nil if it was too large to keep
}

func (w Watch) report(form *readback.Form) {
	if w.Form != nil {
		w.Form(form)
	}
}
