package frontend

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// This file guesses what was meant by a character or a name that means nothing.
// A hint is empty, or continues a message.

// An advised is a text and the advice that follows it.
type advised struct {
	text   string
	advice fault.Advice
}

// meant gives our spelling of signs that come from a word processor, a textbook or another language.
var meant = map[rune]string{
	'–': `"--" for a comment, or "-"`, '—': `"--" for a comment`, '−': `"-"`, '↦': `"->"`, '·': `"."`,
	'×': `"*"`, '÷': `"/"`, '≤': `"<="`, '≥': `">="`, '≠': `"!="`, '′': `'`, '´': `'`, '¥': `"\" or "λ"`,
	'←': `"=" for a definition`,
}

func characterHint(text []byte) string {
	r, size := utf8.DecodeRune(text)
	plain := norm.NFKC.Bytes(text)
	switch {
	case r == utf8.RuneError && size == 1:
		return "; save the file as UTF-8"
	case r == utf8.RuneError:
		return "; it marks text that was damaged when its encoding was changed"
	case r == '\x1b':
		return "; it starts a terminal's colour code, which must be deleted"
	case r == 0:
		return "; this is not text, or it is UTF-16 without a byte-order mark"
	case strings.ContainsRune("“”„«»", r):
		return `; it is a curly quote, and a string takes straight ones: "`
	case strings.ContainsRune("‘’", r):
		return `; it is a curly quote: write ' in a name, or " around a string`
	case meant[r] != "":
		return "; write " + meant[r]
	case unicode.Is(unicode.Cf, r):
		return "; it is invisible, and must be deleted"
	case size > 1 && len(plain) == 1:
		return fmt.Sprintf(`; write "%s"`, plain)
	}
	return ""
}

func (p *parser) unclosedString(t syntax.Token) error {
	if t.Kind == syntax.Byte {
		return p.file.errorAt(t.Start, "this backquote is not closed; a character is written as `a`")
	} else if at := bytes.IndexAny(p.Text(t), "“”"); at >= 0 {
		return p.illegal(syntax.Token{Kind: syntax.Illegal, Start: t.Start + at, End: t.Start + at + len("”")})
	}
	return p.file.errorAt(t.Start, `this string is not closed on its line; write \n for a line break`)
}

// runTogether recognises the textbooks' λxy.x and λx.λy.xy, given the unbound name.
// In the first case it also returns the λ.
func (p *parser) runTogether(name string) (hint advised, lambda *frame) {
	const longest = 8
	if len(name) > longest*utf8.UTFMax || utf8.RuneCountInString(name) > longest {
		return advised{}, nil
	}
	letters := strings.Split(name, "")
	if !slices.ContainsFunc(letters, func(l string) bool { return !p.defines(l) }) {
		text := fmt.Sprintf(`; it is read as one name: write "%s" for an application`, spaced(name))
		return advised{text, fault.Letters}, nil
	}
	most := 3 // of a longer binder, an anagram is more likely a typo
	if len(letters) == 1 {
		most = 4
	}
	for _, f := range slices.Backward(p.stack) {
		if p.meter.tick(); f.kind != inLambda || p.used[f.binder] && !f.joined {
			continue
		}
		binder := p.term.Names[p.term.Binders[f.binder]]
		short := utf8.RuneCountInString(binder) <= most && !strings.ContainsFunc(binder, func(r rune) bool {
			return !unicode.IsLetter(r) || strings.Count(binder, string(r)) > 1
		})
		if short && strings.ContainsAny(name, binder) &&
			!slices.ContainsFunc(letters, func(l string) bool { return !strings.Contains(binder, l) && !p.defines(l) }) {
			return advised{"; " + severalBinders(binder), fault.Letters}, &f
		}
	}
	return advised{}, nil
}

// defines reports whether a λ, a definition or the prelude gives a name a meaning here.
func (p *parser) defines(name string) bool {
	i, ok := p.names[name]
	return ok && p.innermost[i] != none || p.Unit.Defines(name) || !p.opts.NoPrelude && inPrelude(name) != nil
}

func spaced(name string) string { return strings.Join(strings.Split(name, ""), " ") }

func severalBinders(name string) string {
	return fmt.Sprintf(`"λ%s" binds one name: write "λ%s." for several binders`, name, spaced(name))
}

func (p *parser) nameHint(name string) advised {
	if hint, _ := p.runTogether(name); hint.text != "" {
		return hint
	}
	if inPrelude(name) != nil {
		return advised{advice: fault.NoPrelude}
	}
	return advised{text: p.slipHint(name)}
}

func (p *parser) slipHint(name string) string {
	if len(name) == len("'a'") && name[0] == '\'' && name[2] == '\'' {
		return "; a character is written as `" + name[1:2] + "`"
	}
	if name == "import" {
		return `; write the path in quotes, as in import "lists.lam"`
	}
	if hint := keywordHint(name); hint != "" {
		return hint
	}
	if hint := p.definedLater(name); hint != "" {
		return hint
	}
	if near := p.nearest(name); near != "" {
		return fmt.Sprintf(`; did you mean "%s"?`, near)
	}
	return ""
}

// definedLater recognises an attempt at mutual recursion, or definitions out of order.
func (p *parser) definedLater(name string) string {
	if !bytes.Contains(p.Unit.Code[p.Offset:], []byte("=")) {
		return ""
	}
	ahead := p.meter.scan(p.Unit, p.Offset, len(p.Unit.Code))
	for t, next := ahead.Next(), ahead.Next(); t.Kind != syntax.EOF; t, next = next, ahead.Next() {
		if t.Kind == syntax.Name && next.Kind == syntax.Equals && string(ahead.Text(t)) == name {
			return fmt.Sprintf("; it is defined on line %d, and a definition in a \"let\" sees only itself and the earlier ones, unless that is a \"let rec\"", p.file.at(t.Start).Line)
		}
	}
	return ""
}

// nearest returns the name that text is most likely a slip for, or "". Of equally near
// ones it prefers the innermost variable, then the source's definitions, then the prelude's.
func (p *parser) nearest(text string) (best string) {
	const longest = 64 // the distance takes quadratic time
	if len(text) > longest {
		return ""
	}
	distance := func(candidate string) int {
		if p.meter.tick(); len(candidate) > longest {
			return math.MaxInt
		}
		return levenshtein.ComputeDistance(text, candidate)
	}
	limit, bestBinder := max(2, utf8.RuneCountInString(text)/2), uint32(0)
	for name, binder := range p.innermost {
		if binder == none {
			continue
		}
		if d := distance(p.term.Names[name]); d < limit || d == limit && binder >= bestBinder {
			best, bestBinder, limit = p.term.Names[name], binder, d
		}
	}
	if best != "" {
		limit--
	}
	// A definition must be nearer than a variable need be: among so many, one is always near.
	limit = min(limit, len(text)/3, 2)
	search := func(u *syntax.Unit) {
		for _, d := range u.Definitions {
			if n := distance(d.Name); n <= limit && n > 0 {
				best, limit = d.Name, n-1
			}
		}
	}
	for u := range p.Unit.Outward {
		search(u)
	}
	if !p.opts.NoPrelude {
		search(prelude())
	}
	return best
}

// conditionalAhead returns the hint for "then" and "else", if the rest of the text uses them as keywords.
func (p *parser) conditionalAhead() string {
	ahead := p.Scanner
	for _, word := range []string{"then", "else"} {
		t := ahead.Next()
		for t.Kind != syntax.EOF && string(ahead.Text(t)) != word {
			t = ahead.Next()
		}
		if t.Kind == syntax.EOF || p.defines(word) {
			return ""
		}
	}
	return keywordHint("then")
}

func keywordHint(name string) string {
	switch name {
	case "then", "else":
		return `; "then" and "else" are not keywords: write if c a b, with brackets around each`
	case "where":
		return "; " + noWhere
	case "define", "defun", "defmacro":
		return "; it is no keyword: write a definition as name = term"
	}
	return ""
}
