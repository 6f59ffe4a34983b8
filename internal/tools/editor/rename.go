package editor

import (
	"bytes"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/syntax"
)

// A rename is checked by trying it. The caller replaces the Uses in each document, indexes
// the results, and asks SameMeaning of each. So the rules of scope need no second telling.

// Uses returns the words that mean a symbol, with the one that binds it.
func (x *Index) Uses(s *Symbol) (all []syntax.Span) {
	for _, w := range x.Words {
		if s.Is(w.Symbol) {
			all = append(all, spanOf(w.Token))
		}
	}
	return all
}

// Renamed returns the text with a new name for a symbol.
func (x *Index) Renamed(s *Symbol, name string) string {
	var text bytes.Buffer
	end := 0
	for _, use := range x.Uses(s) {
		text.Write(x.Text[end:use.Start])
		text.WriteString(name)
		end = use.End
	}
	text.Write(x.Text[end:])
	return text.String()
}

// SameMeaning is given the index of the Renamed text. It returns an error unless that has the
// same words, and they are bound in the same way.
func (x *Index) SameMeaning(after *Index, s *Symbol, name string) error {
	refuse := func(offset int, reason string) error {
		return fmt.Errorf("cannot rename %q to %q: at %s, %s", s.Name, name, x.Places().At(offset), reason)
	}
	for i, w := range x.Words {
		want := x.spelling(w)
		if s.Is(w.Symbol) {
			want = norm.NFC.String(name)
		}
		if i >= len(after.Words) || after.Words[i].Kind != w.Kind || after.spelling(after.Words[i]) != want {
			return refuse(w.Start, "that would not be read as one name")
		}
	}
	if s.Definition != nil && s.Unit.Name == x.Name && name != s.Name {
		if other := x.Find(norm.NFC.String(name), len(x.Code)); other != nil && other.Unit == s.Unit {
			return refuse(other.Start, "that name is defined already")
		}
	}
	for i, w := range x.Words {
		if x.binder(w.Symbol) != after.binder(after.Words[i].Symbol) {
			return refuse(w.Start, fmt.Sprintf("%q would be captured, and mean something else", x.spelling(w)))
		}
	}
	return nil
}

// A binder says which symbol is meant, in a way that a rename leaves as it is.
type binder struct {
	file  string
	index int // among the file's definitions, or for a local symbol among its words
	local bool
}

func (x *Index) binder(s *Symbol) binder {
	if s == nil {
		return binder{}
	} else if s.Definition == nil {
		i, _ := slices.BinarySearchFunc(x.Words, s.Start, func(w Word, start int) int { return w.Start - start })
		return binder{s.Unit.Name, i, true}
	}
	i, _ := slices.BinarySearchFunc(s.Unit.Definitions, s.Start, func(d *syntax.Definition, start int) int {
		return d.Start - start
	})
	return binder{s.Unit.Name, i, false}
}
