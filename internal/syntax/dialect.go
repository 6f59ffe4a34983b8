package syntax

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Dialect is how one text is read, and how its result is shown.
type Dialect struct {
	Church, Letters, DeBruijn, NoPrelude bool
	Big, TextArguments                   bool
	Shown                                []string // run flags
}

// Set takes flags, of which later ones win.
func (d *Dialect) Set(words []string) error {
	for ; len(words) > 0; words = words[1:] {
		name, value, given := strings.Cut(words[0], "=")
		if !given && len(words) > 1 && slices.Contains([]string{"--numerals", "--from", "--integers", "--io", "--as"}, name) {
			value, words = words[1], words[1:]
		} else if !given {
			value = "true"
		}
		choose := func(field *bool, off, on string) error {
			if *field = value == on; value != on && value != off {
				return fmt.Errorf("%s must be %s or %s", name, off, on)
			}
			return nil
		}
		var err error
		switch name {
		case "--numerals":
			err = choose(&d.Church, "integer", "church")
		case "--from":
			err = choose(&d.DeBruijn, "names", "debruijn")
		case "--integers":
			err = choose(&d.Big, "64", "big")
		case "--text":
			err = choose(&d.TextArguments, "false", "true")
		case "--letters":
			err = choose(&d.Letters, "false", "true")
		case "--no-prelude":
			err = choose(&d.NoPrelude, "false", "true")
		case "--io", "--as", "--whnf", "--shared":
			d.Shown = append(slices.Clip(d.Shown), name+"="+value)
		default:
			err = fmt.Errorf("a file cannot state %s, but only how it is read and shown: --numerals, --letters, --from, --no-prelude, --integers, --text, --io, --as, --whnf and --shared", name)
		}
		if err != nil {
			return err
		}
	}
	return nil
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
