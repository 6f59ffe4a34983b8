package readback

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/runtime/gear"
)

// A Kind is a type of data that a result can be decoded as.
type Kind struct {
	lists   int // around the element
	element string
}

// ParseKind reads nat, int, bool, text or list:KIND.
func ParseKind(s string) (Kind, error) {
	k := Kind{element: s}
	for strings.HasPrefix(k.element, "list:") {
		k = Kind{k.lists + 1, k.element[len("list:"):]}
	}
	switch k.element {
	case "nat", "int", "bool", "text":
		return k, nil
	}
	return Kind{}, errors.New("want nat, int, bool, text or list:KIND, such as list:nat")
}

// As prints a value of the given kind. Text on its own is printed byte for
// byte; anything else is one line.
func (p *Printer) As(k Kind) error {
	if k == (Kind{element: "text"}) {
		return about(p.each(p.out.WriteByte), "the result")
	}
	open := make([]list, 0, k.lists) // the lists around the top value
	for {
		if len(open) < k.lists {
			open = append(open, list{})
		} else if err := p.element(k.element); err != nil {
			return locate(err, open)
		}
		for more := false; !more; {
			if len(open) == 0 {
				return p.out.WriteByte('\n')
			}
			outer, l := open[:len(open)-1], &open[len(open)-1]
			var err error
			if more, err = p.next(l); err != nil {
				return locate(err, outer)
			}
			if _, err := p.out.WriteString(punctuation(l.length, more)); err != nil {
				return err
			}
			if !more {
				open = outer
			}
		}
	}
}

// punctuation is what a list's latest cell prints. Nothing comes before the
// first cell, so a result that is no list prints nothing.
func punctuation(length uint64, more bool) string {
	switch {
	case more && length == 1:
		return "["
	case more:
		return ", "
	case length == 0:
		return "[]"
	}
	return "]"
}

func locate(err error, open []list) error {
	for i := len(open) - 1; i >= 0; i-- {
		err = within(err, "element", open[i].length)
	}
	return about(err, "the result")
}

func (p *Printer) element(kind string) error {
	switch kind {
	case "nat", "int":
		n, err := p.number(kind == "int")
		if err == nil {
			_, err = p.out.WriteString(n.Word())
		}
		return err
	case "bool":
		choice, err := p.choice("boolean")
		if err == nil {
			_, err = p.out.WriteString(strconv.FormatBool(choice == 0))
		}
		return err
	}
	return p.quoted()
}

// number pops a Church numeral or an integer.
func (p *Printer) number(signed bool) (gear.Answer, error) {
	var n int64
	successor := p.fresh()
	a, err := p.gear.Ask(successor, 2)
	for ; err == nil && is(a, successor, 1); n++ {
		a, err = p.gear.Ask(0, 0)
	}
	switch {
	case err != nil || is(a, successor+1, 0):
		return gear.Answer{Value: n}, err
	case n == 0 && a.Probe == gear.Integer && (signed || a.Value >= 0):
		return a, nil
	case p.first == 0 && a.Probe != gear.Integer: // with no constants, nothing else is left
		return a, p.refuse(a, "a Church numeral", "is not a Church numeral, and is still a function; is an argument missing?")
	}
	return a, p.refuse(a, "a Church numeral", `is not a Church numeral \f\x.f (… (f x))`)
}

// quoted prints text as a Go string, a character at a time, as it may be endless.
func (p *Printer) quoted() error {
	var pending []byte // the start of a character
	drain := func(all bool) (err error) {
		for err == nil && len(pending) > 0 && (all || utf8.FullRune(pending)) {
			_, size := utf8.DecodeRune(pending)
			quoted := strconv.Quote(string(pending[:size]))
			pending = append(pending[:0], pending[size:]...)
			_, err = p.out.WriteString(quoted[1 : len(quoted)-1])
		}
		return err
	}
	if err := p.out.WriteByte('"'); err != nil {
		return err
	}
	err := p.each(func(b byte) error {
		pending = append(pending, b)
		return drain(false)
	})
	if err == nil {
		err = drain(true)
	}
	if err == nil {
		err = p.out.WriteByte('"')
	}
	return err
}
