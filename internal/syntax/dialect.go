package syntax

import (
	"bytes"
	"iter"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/runtime/launch"
)

// A Dialect is how one text is read, and how its result is shown.
type Dialect struct {
	Church, Letters, DeBruijn, NoPrelude, Big bool

	Hosts []string // the Go functions that it or its imports declare with --host, sorted

	Rules Rules

	Run launch.Options // the defaults of a run: how it prints, and how it takes arguments
}

// Apply changes what the flags set, and leaves the rest.
func (d *Dialect) Apply(f Flags) {
	f.church.apply(&d.Church)
	f.letters.apply(&d.Letters)
	f.deBruijn.apply(&d.DeBruijn)
	f.noPrelude.apply(&d.NoPrelude)
	d.AddHosts(f.hosts)
	d.Rules = d.Rules.And(f.Rules)
	if d.Run = f.Run.Over(d.Run); f.Run.Integers != "" {
		d.Big = f.Run.Integers == "big"
	}
}

// AddHosts declares some Go functions.
func (d *Dialect) AddHosts(names []string) {
	if len(names) > 0 {
		d.Hosts = slices.Concat(d.Hosts, names)
		slices.Sort(d.Hosts)
		d.Hosts = slices.Compact(d.Hosts)
	}
}

// IsHost reports whether a name is one of the Hosts.
func (d *Dialect) IsHost(name string) bool {
	_, found := slices.BinarySearch(d.Hosts, name)
	return found
}

// Defaults returns the run flags that go with the dialect.
func (d *Dialect) Defaults() launch.Options {
	o := d.Run
	if d.Big { // which may be inherited
		o.Integers = "big"
	}
	return o
}

// Stated yields the flags in the "dgoimc:" comments before a text's first term, each time
// with the offset where they start. They come all at once, unless there are very many.
func Stated(text []byte, m Meter) iter.Seq2[[]string, int] {
	return func(yield func([]string, int) bool) {
		const batch = 1024
		var words []string
		start, end := 0, 0
		for line := range bytes.Lines(header(text, m)) {
			m.Poll()
			flags, offset := statedIn(line)
			for word := range bytes.FieldsSeq(flags) {
				if len(words) >= batch && bytes.HasPrefix(word, []byte("--")) || len(words) >= 2*batch {
					if m.Poll(); !yield(words, start) {
						return
					}
					words = nil
				}
				if len(words) == 0 {
					start = end + offset
				}
				words = append(words, string(word))
			}
			end += len(line)
		}
		if len(words) > 0 {
			yield(words, start)
		}
	}
}

// header returns the comments and imports before a text's first term, if they may state flags.
func header(text []byte, m Meter) []byte {
	s := Scanner{Data: text, Meter: m}
	t := s.Next()
	for ; t.Kind == Semicolon || s.AtImport(t); t = s.Next() {
		if t.Kind == Semicolon {
			s.skipLine()
		} else {
			s.Next()
		}
	}
	if !bytes.Contains(text[:t.Start], []byte(statement)) {
		return nil
	}
	return text[:t.Start]
}

const statement = "dgoimc:"

// statedIn returns the flags that one line of a comment states, if any, and their offset in it.
func statedIn(line []byte) (flags []byte, offset int) {
	before, after, _ := bytes.Cut(line, []byte(statement))
	after = bytes.TrimLeftFunc(after, unicode.IsSpace)
	name, dashed := bytes.CutPrefix(after, []byte("--"))
	if r, _ := utf8.DecodeRune(name); !dashed || !unicode.IsLetter(r) ||
		bytes.ContainsFunc(before, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }) {
		return nil, 0
	}
	flags = bytes.TrimSpace(after)
	for _, c := range comments {
		if c.end != "" && bytes.HasSuffix(flags, []byte(c.end)) {
			return flags[:len(flags)-len(c.end)], len(line) - len(after)
		}
	}
	return flags, len(line) - len(after)
}

// AtImport reports whether t starts an import. The word is no keyword: before
// a string it has no other meaning, unless it is bound.
func (s *Scanner) AtImport(t Token) bool {
	after := Scanner{Data: s.Data, Offset: t.End, Meter: s.Meter}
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
