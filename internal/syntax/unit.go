package syntax

import (
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dgoim/dgoimc/runtime/fault"
)

// A Unit is one file or one input of the REPL, cut into its definitions and bare terms
// but not yet parsed. Once it is loaded it does not change, so runs can share it.
type Unit struct {
	Name string
	Raw  []byte      // as it was saved
	Info fs.FileInfo // or nil
	Text []byte      // as UTF-8
	Code []byte      // Text, with a list's ";" comments blanked and its λs respelled. Offsets agree
	Dialect
	Start    int       // after the imports
	Above    int       // as in Setting
	Fragment *Fragment // likewise

	Form        Form
	Definitions []*Definition
	Terms       []*Definition // with no names
	Blocks      []Span        // the "eval" and "conf" blocks of a list; see Reductions
	Warnings    []fault.Error // on likely slips

	// These are set only by a tolerant reading.
	Faults    []error // all its mistakes, in the order of their lines
	Misstated error   // the one in the flags that it states, if any

	Imported []*Unit // directly or not; a later one hides an earlier
	With     *Unit   // the outer scope: the file of --with, or the REPL's previous input

	byName map[string][]*Definition
	words  map[string]bool // the names with a hyphen or a "#" that the text binds
	greedy string          // the scanner joins any words that only these characters part
	asks   bool            // its definitions are the placeholders of Asking

	noted     atomic.Bool // by LibraryNotes
	termNamed bool        // by NameLastTerm, so the last bare term is not lost

	placed sync.Once
	places *Places

	indexed sync.Once
	index   index // made when the unit first serves as a With
}

// Form says how a unit is laid out, and so which of its definitions see each other.
type Form uint8

const (
	Whole   Form = iota // it is one term, and has not been cut
	List                // they see each other in any order
	Library             // a let with no "in": each sees itself and those above
	Program             // likewise, and then comes "in" and a term
)

// A Definition is "name parameters = term" at Code[Start:End].
type Definition struct {
	Unit             *Unit
	Name             string
	Start, Body, End int
	Fault            error // why it cannot be read, in a tolerant reading
}

// Source returns the text of the definition, in a form that can stand in a let.
func (d *Definition) Source() string {
	if text := string(d.Unit.Code[d.Start:d.End]); d.Start != d.Body || d.Name == "" {
		return text
	}
	return d.Name + " = " + string(d.Unit.Code[d.Start:d.End])
}

// LooksAhead reports whether the definition may use one below it.
func (d *Definition) LooksAhead() bool {
	s := d.Unit.Scan(d.Body, d.End)
	for t := s.Next(); t.Kind != EOF; t = s.Next() {
		if used := d.Unit.Find(string(s.Text(t)), d.Start); used != nil && used.Unit == d.Unit && used.Start > d.Start {
			return true
		}
	}
	return false
}

// NameLastTerm turns the last bare term into a definition, unless it is only a name, and
// returns the name. No run may share the unit yet.
func (u *Unit) NameLastTerm() string {
	t := u.Terms[len(u.Terms)-1]
	u.termNamed = true
	if u.Defines(t.Source()) {
		return t.Source()
	}
	name := "main"
	for bytes.Contains(u.Code[t.Start:t.End], []byte(name)) { // or it would be recursive
		name += "'"
	}
	u.define(&Definition{Unit: u, Name: name, Start: t.Start, Body: t.Start, End: t.End})
	return name
}

func (u *Unit) define(d *Definition) {
	if u.byName == nil {
		u.byName = map[string][]*Definition{}
	}
	u.Definitions, u.byName[d.Name] = append(u.Definitions, d), append(u.byName[d.Name], d)
}

// Scan returns a scanner of a part of the unit.
func (u *Unit) Scan(start, end int) Scanner {
	return Scanner{Data: u.Code[:end], Offset: start, Unit: u}
}

// Find returns what a name means in the definition or term that starts at an offset, or nil.
func (u *Unit) Find(name string, from int) *Definition {
	own := u.byName[name]
	above := sort.Search(len(own), func(i int) bool { return own[i].Start > from || own[i].Start == from && u.Form == List })
	switch {
	case above > 0:
		return own[above-1]
	case len(own) > 0 && u.Form == List:
		return own[0]
	}
	for _, imported := range slices.Backward(u.Imported) {
		if all := imported.byName[name]; len(all) > 0 {
			return all[len(all)-1]
		}
	}
	return u.With.findLast(name)
}

// Outward yields the unit and those that it sees, from the innermost scope to the outermost.
func (u *Unit) Outward(yield func(*Unit) bool) {
	for ; u != nil && yield(u); u = u.With {
		for _, imported := range slices.Backward(u.Imported) {
			if !yield(imported) {
				return
			}
		}
	}
}

// Visible returns the definitions that are not hidden after the unit, the oldest first.
func (u *Unit) Visible() []*Definition { return u.Latest(math.MaxInt) }

// Latest returns the last few of the Visible definitions.
func (u *Unit) Latest(most int) (all []*Definition) {
	seen := map[string]bool{}
	for outer := range u.Outward {
		for _, d := range slices.Backward(outer.Definitions) {
			if len(all) == most {
				break
			} else if !seen[d.Name] {
				seen[d.Name], all = true, append(all, d)
			}
		}
	}
	slices.Reverse(all)
	return all
}

// Defines reports whether a name has a definition in the unit or in those that it sees.
func (u *Unit) Defines(name string) bool { return u != nil && u.Find(name, len(u.Code)) != nil }

// knows reports whether the scanner should take a word as one name.
func (u *Unit) knows(word []byte) bool {
	joins := func(c byte) bool { return strings.IndexByte(u.greedy, c) >= 0 || bytes.IndexByte(word, c) < 0 }
	if u.Fragment != nil && u.With.words[string(word)] {
		return true
	}
	return u.greedy != "" && joins('-') && joins('#') || u.words[string(word)] || u.Defines(string(word))
}

// LibraryNotes returns the notes for a unit that only supplies definitions to another.
// It returns them once, or the REPL would repeat them for every input.
func (u *Unit) LibraryNotes() []fault.Error {
	if u.noted.Swap(true) {
		return nil
	}
	notes := slices.Clip(u.Warnings)
	switch {
	case u.termNamed:
	case len(u.Definitions)+len(u.Imported) == 0:
		notes = append(notes, u.Remark("defines nothing, so it brings no name into scope"))
	case len(u.Terms) > 0 && u.IsStray(u.Terms[0]):
		notes = append(notes, u.warning(u.Terms[0].Start,
			"this term is part of no definition, so it is ignored; to continue a definition, indent the line"))
	}
	return notes
}

// IsStray reports whether a bare term may be meant to continue the line above. After a blank
// line it is a program's own term.
func (u *Unit) IsStray(t *Definition) bool { return u.Form == List && !u.afterBlankLine(t.Start) }

func (u *Unit) afterBlankLine(offset int) bool {
	space := u.Text[len(bytes.TrimRight(u.Text[:offset], " \t\r\n")):offset]
	return bytes.Count(space, []byte("\n")) > 1
}

// warning returns a warning about the line that holds an offset.
func (u *Unit) warning(offset int, format string, args ...any) fault.Error {
	line := u.Above + 1 + bytes.Count(u.Text[:offset], []byte("\n"))
	return fault.At(fault.Warning, fault.Place{File: u.Name, Line: line}, format, args...)
}

// Remark returns a warning about the whole unit: a sentence that starts with its name.
func (u *Unit) Remark(rest string) fault.Error {
	return fault.Error{Kind: fault.Warning, Place: fault.Place{File: u.Name}, Message: u.Name + " " + rest}
}

// Defined lists the unit's own names.
func (u *Unit) Defined() string {
	var names []string
	for _, d := range u.Definitions {
		names = append(names, d.Name)
	}
	return Listed(names, 12)
}

// Listed joins the first few of some names for a message, and shortens any that is very long.
func Listed(names []string, most int) string {
	const longest = 80
	shown := slices.Clone(names[:min(len(names), most)])
	for i, name := range shown {
		if short := fmt.Sprintf("%.*s", longest, name); short != name {
			shown[i] = short + "…"
		}
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-most)
	}
	return strings.Join(shown, ", ")
}
