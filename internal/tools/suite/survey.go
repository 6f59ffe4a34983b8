package suite

import (
	"bytes"
	"maps"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A survey finds the names that a file's tests need and that it does not define. A file with
// no exercises does not say which names a submission supplies, so they are chosen among these.
type survey struct{ uses map[string]*use }

// A use says where the tests have an undefined name.
type use struct {
	inComment bool // in a comment, where it cannot be a constant
	passes    bool // in both the first and the last term of one block
	expected  bool // on the right of a comment, or in the last term of a block
}

func (v *survey) take(b *budget.Budget, f *file) error {
	v.uses = map[string]*use{}
	s := &scope{file: f}
	for _, it := range f.items {
		var phrases []phrase
		if it.block == nil {
			phrases = s.sides(it.claim)
		} else {
			for i := range it.block.Terms {
				phrases = append(phrases, s.term(chain{it.block, f.Unit}, i))
			}
		}
		inFirst := map[string]bool{}
		for i, p := range phrases {
			parsed, err := p.Parse(b, nil)
			if stopped := b.Poll(); stopped != nil {
				return stopped
			} else if err != nil {
				continue // its test will say so
			}
			last := i > 0 && i == len(phrases)-1
			for _, name := range freeWords(parsed, f.Letters) {
				if v.uses[name] == nil {
					v.uses[name] = new(use)
				}
				u := v.uses[name]
				inFirst[name] = inFirst[name] || i == 0
				u.inComment = u.inComment || it.block == nil
				u.passes = u.passes || last && inFirst[name]
				u.expected = u.expected || last
			}
		}
	}
	return nil
}

// asked returns the names that a submission supplies, and those of them that an expected side has.
// A name that a block only hands on, as in "first apple banana =~> apple", is the teacher's constant.
// That goes only for names in lower case, since elsa's courses write their definitions in capitals.
func (v *survey) asked() (names, expected []string) {
	for _, name := range slices.Sorted(maps.Keys(v.uses)) {
		u := v.uses[name]
		if first, _ := utf8.DecodeRuneInString(name); u.passes && !u.inComment && !unicode.IsUpper(first) {
			continue
		}
		names = append(names, name)
		if u.expected {
			expected = append(expected, name)
		}
	}
	return names, expected
}

// freeWords returns the free names of a term. If a word was cut into several names and two or
// more of them are free, as in is-zero or under --letters in TWO, it returns the word in their place.
func freeWords(parsed *frontend.Source, letters bool) (names []string) {
	inWord := func(r rune) bool { return syntax.InName(r) || r == '?' || r == '-' && !letters }
	byWord := map[uint32][]string{} // by the position of its start
	for _, n := range parsed.Term.Nodes {
		if n.Kind == term.Free {
			text, offset := parsed.Reading.Locate(n.Pos)
			start := n.Pos - uint32(offset-len(bytes.TrimRightFunc(text[:offset], inWord)))
			byWord[start] = append(byWord[start], parsed.Term.Free[n.A])
		}
	}
	for start, parts := range byWord {
		if len(parts) > 1 {
			text, offset := parsed.Reading.Locate(start)
			word := text[offset : len(text)-len(bytes.TrimLeftFunc(text[offset:], inWord))]
			word, _, _ = bytes.Cut(word, []byte("--"))
			parts[0] = string(bytes.Trim(word, "-"))
		}
		names = append(names, parts[0])
	}
	return names
}
