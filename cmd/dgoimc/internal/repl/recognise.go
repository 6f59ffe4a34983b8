package repl

import (
	"bytes"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A normal form names its binders by depth, so equal terms have equal text.

// knownSteps is how long a definition may take to reach its normal form, and still be recognised.
const knownSteps = 20_000

// recognise says what a normal form is equal to, apart from the input itself.
func (s *Session) recognise(ctx context.Context, normalForm, input string) (equals []string) {
	if n, ok := numeral(normalForm); ok {
		equals = append(equals, "the numeral "+strconv.Itoa(n))
	}
	for _, name := range s.names() {
		if name != strings.TrimSpace(input) && ctx.Err() == nil && s.normalForm(ctx, name) == normalForm {
			equals = append(equals, name)
		}
	}
	return equals
}

func numeral(normalForm string) (n int, ok bool) {
	n = strings.Count(normalForm, "x0 ")
	body := "x1"
	if n > 0 {
		body = strings.Repeat("x0 (", n-1) + "x0 x1" + strings.Repeat(")", n-1)
	}
	return n, normalForm == `\x0.\x1.`+body
}

// names lists what is defined: by the user, and then by the prelude.
func (s *Session) names() []string {
	var names []string
	for _, d := range s.Reading.With.Visible() {
		names = append(names, d.Name)
	}
	slices.Sort(names)
	for _, d := range frontend.Prelude() {
		if !s.Reading.NoPrelude && !s.Reading.With.Defines(d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

// A meaning is a name of the prelude, or one of the user's definitions.
type meaning struct {
	name       string
	definition *syntax.Definition
}

// normalForm returns that of a name, or "" if it has an effect or none is found.
func (s *Session) normalForm(ctx context.Context, name string) string {
	m := meaning{name: name}
	if u := s.Reading.With; u != nil {
		m.definition = u.Find(name, len(u.Code))
	}
	if text, ok := s.normalForms[m]; ok {
		return text
	}
	source := s.source(name)
	source = source.Like(compiler.Source{NoPrelude: source.NoPrelude, With: source.With})
	var out bytes.Buffer
	parsed, err := source.Parse(nil)
	if err != nil || ground.HasEffects(parsed.Term.Origins) ||
		compiler.Eval(ctx, source, launch.Options{MaxSteps: knownSteps, MaxMemory: 64 << 20}, launch.Streams{Out: &out}, nil) != nil {
		out.Reset()
	}
	if ctx.Err() == nil {
		s.normalForms[m] = strings.TrimSuffix(out.String(), "\n")
	}
	return s.normalForms[m]
}
