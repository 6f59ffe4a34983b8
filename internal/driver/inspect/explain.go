package inspect

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

// mostShown is how many definitions the chains of one explanation show together.
const mostShown = 12

// Explain returns some lines about the error that ended the run, or "" if nothing ran.
func (m *Machine) Explain(err error) string {
	x := explanation{Machine: m, room: mostShown}
	last := m.clues.fault
	if needed, ok := errors.AsType[readback.Needed](err); ok && last == nil && !m.clues.inEffect {
		came := m.clues.subject
		last = &mismatch{needed: string(needed), came: came, at: came.maker, site: came.site}
		if m.clues.output.code != nil {
			last.cell = &m.clues.output
		}
	}
	x.suspicions("Before the error, ")
	if last == nil {
		x.chain("The definitions that were running", m.at, m.site, mostShown)
	} else {
		x.mismatch("At the error, ", last)
		x.chain("The definitions that led there", last.at, last.site, mostShown)
	}
	return strings.TrimSuffix(x.text.String(), "\n")
}

// explainValue returns some lines about a wrong result, which came with no error.
func (m *Machine) explainValue(lead string, found *mismatch) string {
	x := explanation{Machine: m, room: mostShown}
	x.suspicions("On the way, ")
	what := x.describe(found.came)
	switch came := found.came; {
	case came.kind == probe:
		what = "a variable"
	case came.kind == stuck:
		what = "an application of a variable"
	case found.inText && !came.isChar && came.code != nil && came.code.isPair():
		what = "another character"
	}
	x.line("%s %s.", lead, what)
	x.origin(found)
	x.chain("The definitions that led there", found.at, found.site, mostShown)
	return strings.TrimSuffix(x.text.String(), "\n")
}

// Placed returns the error that ended the run. If that names one of several uses of the
// prelude, it is given the place of the use that failed.
func (m *Machine) Placed(err error) error {
	origin, at, site := m.origin(m.site.origin), m.at, m.site
	if f := m.clues.fault; f != nil && f.came.origin != 0 && m.site.form != operate { // an integer was applied
		origin, at, site = m.origin(f.came.origin), f.came.maker, nil
	}
	parts, places := fault.Of(err), m.chain(at, site)
	i := slices.IndexFunc(places, func(p place) bool { return !p.def.prelude })
	if !origin.Prelude || origin.Within != "" || parts.Place != origin.At || i < 1 {
		return err
	}
	parts.Place.File, parts.Place.Line, parts.Place.Col = m.source.Position(places[i].pos)
	parts.Label = fmt.Sprintf("%v: in the prelude's %s", parts.Place, places[i-1].def.name)
	if places[i].def.top != nil {
		parts.Context += " (in " + places[i].def.name + ")"
	}
	return &parts
}

type explanation struct {
	*Machine
	text strings.Builder
	room int // for definitions in chains
}

func (x *explanation) line(format string, args ...any) { fmt.Fprintf(&x.text, format+"\n", args...) }

// suspicions prints what was legal, but is likely to be a mistake.
func (x *explanation) suspicions(when string) {
	if e := x.clues.short; e != nil {
		x.line("A call%s in %s gives %s one argument fewer than its other calls do. Is one missing?",
			x.quote(" ", e), x.where(place{e.def, e.pos}), e.callee.def.name)
	}
	if first := x.clues.notData; first != nil {
		x.mismatch(when, first)
		x.chain("The definitions that led there", first.at, first.site, mostShown/2)
	}
}

func (x *explanation) mismatch(when string, found *mismatch) {
	if found.needed == "" {
		x.line("%sthe right operand was %s.", when, x.describe(found.came))
	} else {
		x.line("%s%s was needed, but this is %s.", when, found.needed, x.describe(found.came))
	}
	x.origin(found)
}

// origin prints where a value came from.
func (x *explanation) origin(found *mismatch) {
	if made := x.made(found.came); made != "" {
		x.line("  It %s.", made)
	}
	// The maker and the definition that needed the value are named anyway.
	maker := x.user(found.came.maker)
	if giver := x.user(found.giver.at); giver != nil && giver != maker && giver != x.user(found.at) {
		places := x.Machine.chain(found.giver.at, found.giver.site)
		x.line("  It was returned by %s.", x.where(places[slices.IndexFunc(places, func(p place) bool { return p.def == giver })]))
	}
	if cell := found.cell; cell != nil && (cell.maker == 0 || x.user(cell.maker) != maker) {
		if made := x.made(*cell); made != "" {
			x.line("  It came out of a list cell that %s.", made)
		}
	}
}

// chain prints a stack, with each of the user's definitions once.
func (x *explanation) chain(title string, at stackID, site *expr, most int) {
	var lines []string
	seen, into := map[*definition]bool{}, ""
	for _, p := range x.Machine.chain(at, site) {
		if p.def.prelude {
			into = ", in a call of the prelude's " + p.def.name
			continue
		} else if !seen[p.def] {
			lines = append(lines, x.where(p)+into)
		}
		seen[p.def], into = true, ""
	}
	if len(lines) == 0 {
		return
	}
	shown := lines[:min(len(lines), most, x.room)]
	x.room -= len(shown)
	x.line("%s, innermost first:\n  %s", title, strings.Join(shown, "\n  "))
	if len(lines) > len(shown) {
		x.line("  and %d more", len(lines)-len(shown))
	}
}

// where returns a place as the explanation names it.
func (m *Machine) where(p place) string {
	m.clues.named = append(m.clues.named, p.def)
	if file, line, _ := m.source.Position(p.pos); line > 0 {
		return fmt.Sprintf("%s (%s:%d)", p.def.name, file, line)
	}
	return p.def.name
}

// describe says what a value is.
func (m *Machine) describe(s sighting) string {
	c := s.code
	switch {
	case s.kind == integer:
		return fmt.Sprint("the integer ", s.number)
	case s.kind == large:
		return "a large integer"
	case s.kind == hole:
		return "a value that is still being computed"
	case c == nil:
		return "a term that is stuck at a variable"
	case s.isChar:
		return "the character " + strconv.QuoteToASCII(string([]byte{s.char}))
	case s.given == 0 && c.isBoolean():
		return [...]string{"true, which is also the bit 0", "false, which is also nil and the bit 1"}[c.choice]
	case s.given == 0 && c.isPair():
		return "a pair or a list"
	}
	what := "a function written in " + c.def.name
	if c.def.prelude {
		what = "a function written in the prelude's " + c.def.name
	}
	switch {
	case c.named:
		what = "`" + c.def.name + "`"
	case c.isBoolean():
		what = "a boolean or nil"
	case c.kind == constructor && !c.def.prelude:
		what = "a value of `" + c.def.name + "`"
	}
	var waiting []string
	for _, reg := range c.params[s.given:] {
		if name := m.names(reg); name != "" {
			waiting = append(waiting, "`"+name+"`")
		}
	}
	switch n := len(c.params) - s.given; {
	case len(waiting) < n:
		return fmt.Sprintf("%s, with %d of its %d arguments", what, s.given, len(c.params))
	case n == 1:
		return what + ", still waiting for its argument " + waiting[0]
	}
	return what + ", still waiting for its arguments " + syntax.Listed(waiting, 6)
}

// made says where a value comes from, as the rest of a sentence. It is empty if that is unknown.
func (m *Machine) made(s sighting) string {
	written, site := uint32(0), s.site
	switch {
	case s.maker == inputStack:
		return "is part of the input"
	case s.code == nil && s.origin == 0 && s.kind <= large:
		return "came from " + ground.Arguments
	case s.code == nil:
		written = m.written[s.origin]
	case site == nil:
		written = s.code.pos
	}
	if s.maker == 0 { // it is static
		if _, line, _ := m.source.Position(written); line > 0 && !m.defAt(written).prelude && (s.code == nil || !s.code.named) {
			return "is written in " + m.where(place{m.defAt(written), written})
		}
		return ""
	}
	if site == nil {
		site = &expr{def: m.defAt(written), pos: written}
	}
	// Of a value that the prelude made, the user's call into the prelude says more.
	for top := m.all[s.maker]; top.def != nil; site, top = top.site, m.all[top.below] {
		if top.def.prelude {
			continue
		}
		if site == nil || site.def != top.def {
			return "was made in " + m.where(place{top.def, top.def.pos})
		}
		text := "was made in " + m.where(place{top.def, site.pos})
		if len(site.args) > 0 {
			return text + m.quote(", by the call ", site)
		} else if caller := top.site; caller != nil && caller.def != top.def && !caller.def.prelude {
			return text + ", which was called in " + m.where(place{caller.def, caller.pos}) + m.quote(" as ", caller)
		}
		return text
	}
	return ""
}

// quote returns the start of a call's source text after a prefix, or "" if it does not start with a name.
func (m *Machine) quote(prefix string, e *expr) string {
	const longest = 50
	if e.form == match {
		e = e.next
	}
	if e.form != call || m.source.Format != frontend.Lam {
		return ""
	} else if m.suspected != nil && e.def.top == nil { // a student is not shown the teacher's code
		return ""
	}
	text, start := m.source.Reading.Locate(e.pos)
	line, _, _ := bytes.Cut(text[start:min(start+4*longest, len(text))], []byte("\n"))
	s, end := syntax.Scanner{Data: line}, 0
	if s.Peek().Kind != syntax.Name {
		return ""
	}
	for depth, t := 0, s.Next(); t.Kind != syntax.EOF; end, t = t.End, s.Next() {
		if depth == 0 && (t.Kind == syntax.Close || t.Kind == syntax.Comma || t.Kind == syntax.Semicolon || t.Kind == syntax.In || t.Kind == syntax.Operator) {
			return fmt.Sprintf("%s`%s`", prefix, line[:end])
		} else if t.End > longest {
			break
		} else if t.Kind == syntax.Open {
			depth++
		} else if t.Kind == syntax.Close {
			depth--
		}
	}
	rest := bytes.TrimLeft(text[start+end:], " \t")
	if len(rest) == 0 || rest[0] == '\n' && !bytes.HasPrefix(rest[1:], []byte(" ")) {
		return fmt.Sprintf("%s`%s`", prefix, line[:end])
	}
	return fmt.Sprintf("%s`%s …`", prefix, line[:end])
}
