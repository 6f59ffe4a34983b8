package syntax

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/launch"
)

// A Dialect is how one text is read, and how its result is shown.
type Dialect struct {
	Church, Letters, DeBruijn, NoPrelude, Big bool

	Run launch.Options // the defaults of a run: how it prints, and how it takes arguments
}

// Apply changes what the flags set, and leaves the rest.
func (d *Dialect) Apply(f Flags) {
	f.church.apply(&d.Church)
	f.letters.apply(&d.Letters)
	f.deBruijn.apply(&d.DeBruijn)
	f.noPrelude.apply(&d.NoPrelude)
	if d.Run = f.Run.Over(d.Run); f.Run.Integers != "" {
		d.Big = f.Run.Integers == "big"
	}
}

// Defaults returns the run flags that go with the dialect.
func (d *Dialect) Defaults() launch.Options {
	o := d.Run
	if d.Big { // which may be inherited
		o.Integers = "big"
	}
	return o
}

// Stated returns the flags in a comment before a text's first term, and where they start.
func Stated(text []byte) (words []string, offset int) {
	s := Scanner{Data: text}
	t := s.Next()
	for ; t.Kind == Semicolon || s.AtImport(t); t = s.Next() {
		if t.Kind == Semicolon {
			s.skipLine()
		} else {
			s.Next()
		}
	}
	if !bytes.Contains(text[:t.Start], []byte("dgoimc:")) {
		return nil, 0
	}
	line := regexp.MustCompile(`(?m)^[^\pL\pN\n]*dgoimc:[\t\pZ]*(--\pL.*?)(\*/|-}|\*\))?\s*$`)
	for _, m := range slices.Backward(line.FindAllSubmatchIndex(text[:t.Start], -1)) {
		words, offset = append(strings.Fields(string(text[m[2]:m[3]])), words...), m[2]
	}
	return words, offset
}

// AtImport reports whether t starts an import. The word is no keyword: before
// a string it has no other meaning, unless it is bound.
func (s *Scanner) AtImport(t Token) bool {
	after := Scanner{Data: s.Data, Offset: t.End}
	return string(s.Text(t)) == "import" && after.Next().Kind == String
}

// String returns the flags that say how it is read, each after a space.
func (d Dialect) String() (flags string) {
	for i, set := range []bool{d.Church, d.Letters, d.DeBruijn, d.Big} {
		if set {
			flags += []string{" --numerals church", " --letters", " --from debruijn", " --integers big"}[i]
		}
	}
	return flags
}
