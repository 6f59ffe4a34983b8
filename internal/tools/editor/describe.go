package editor

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A Description is what the editor shows of a name. Only the Signature is always there.
type Description struct {
	Signature  string // the name and its parameters
	Comment    string
	NormalForm string
}

// Describe returns the description of a name, unless that is unbound.
func (x *Index) Describe(w Word) (Description, bool) {
	s := w.Symbol
	if s == nil {
		name := x.spelling(w)
		i := slices.IndexFunc(effects, func(c Completion) bool { return c.Name == name })
		if i < 0 {
			return Description{}, false
		}
		return Description{Signature: name + " " + effects[i].Text, Comment: "It is built in."}, true
	}
	if s.Parameter {
		return Description{Signature: s.Name, Comment: "A parameter."}, true
	}
	return Description{strings.Join(append([]string{s.Name}, s.Parameters()...), " "), s.comment(), x.normalForm(s)}, true
}

// Parameters returns the first few names that a definition binds before its "=", and with the λs after that.
func (s *Symbol) Parameters() (names []string) {
	const most = 16
	end := len(s.Unit.Code)
	if s.Definition != nil {
		end = s.Definition.End
	}
	scanner := s.Unit.Scan(s.End, end)
	// run reads some names and the token after them.
	run := func() (found []string, after syntax.Kind) {
		t := scanner.Next()
		for ; t.Kind == syntax.Name && len(found) < most; t = scanner.Next() {
			found = append(found, string(scanner.Text(t)))
		}
		return found, t.Kind
	}
	names, after := run()
	if after != syntax.Equals || s.Unit.DeBruijn {
		return names
	}
	for after = scanner.Next().Kind; after == syntax.Lambda && len(names) < most; {
		var more []string
		more, after = run()
		if after == syntax.Dot {
			after = scanner.Next().Kind
		} else if len(more) > 1 { // with no dot, the rest are the body
			more, after = more[:1], syntax.Name
		}
		names = append(names, more...)
	}
	return names
}

var (
	startOfItem = regexp.MustCompile(`^\s*(let\s+(rec\s+)?|def\s+)?$`)
	lineComment = regexp.MustCompile(`^\s*(?:--+|#+|//+|;+) ?(.*)$`)
	directive   = regexp.MustCompile(`^\s*(test|test fails|dgoimc|grade):`)
	blockStarts = map[string]string{"*/": "/*", "-}": "{-", "*)": "(*"}
)

// comment returns the comment that ends on the line above a definition, without its markers and its tests.
func (s *Symbol) comment() string {
	const longest = 4 << 10 // bytes
	before := s.Unit.Text[max(s.Start-longest, 0):s.Start]
	lineStart := bytes.LastIndexByte(before, '\n') + 1
	if lineStart == 0 || !startOfItem.Match(before[lineStart:]) {
		return ""
	}
	above := strings.TrimRight(strings.ToValidUTF8(string(before[:lineStart-1]), ""), " \t")
	for end, start := range blockStarts {
		if text, ok := strings.CutSuffix(above, end); ok && strings.Contains(text, start) {
			return strings.TrimSpace(text[strings.LastIndex(text, start)+len(start):])
		}
	}
	var lines []string
	for _, line := range slices.Backward(strings.Split(above, "\n")) {
		match := lineComment.FindStringSubmatch(line)
		if match == nil {
			break
		} else if !directive.MatchString(match[1]) {
			lines = append(lines, match[1])
			continue
		}
		for len(lines) > 0 && strings.HasPrefix(lines[len(lines)-1], " ") { // it continues the test
			lines = lines[:len(lines)-1]
		}
	}
	slices.Reverse(lines)
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

// brief bounds the search for a normal form, which the user waits for.
var brief = budget.Limits{Time: time.Second / 2, Memory: 32 << 20, Output: 1 << 10}

// normalForm returns that of a top-level definition in pretty notation, or "" if the definition
// needs an effect, has an error, reaches a limit or is shown by its own name.
func (x *Index) normalForm(s *Symbol) string {
	if s.Definition == nil || s.Unit.Find(s.Name, len(s.Unit.Code)) != s.Definition {
		return ""
	}
	source := driver.Text(x.Name, s.Name).Like(x.source)
	source.NoPrelude, source.Flags = x.Prelude == nil, strings.Fields(x.Dialect.String())
	if s.Unit != x.Prelude {
		source.With = s.Unit
	}
	limits := brief
	if x.budget.Memory > 0 {
		limits.Memory = min(limits.Memory, x.budget.Memory)
	}
	b := x.budget.Part(limits)
	parsed, err := source.Parse(b, nil)
	if err != nil {
		return ""
	}
	for n := range parsed.Term.Needed {
		if n.Kind == term.Prim && parsed.Term.Origins[n.A].Op.IsEffect() {
			return ""
		}
	}
	var out strings.Builder
	run := driver.Evaluation{
		Options: launch.Options{As: "pretty"}, Streams: launch.Streams{Out: &out}, ExactFirst: true, AnyLoop: true,
	}
	if driver.Eval(b, source, run) != nil || out.String() == s.Name+"\n" {
		return ""
	}
	return strings.TrimSpace(out.String())
}
