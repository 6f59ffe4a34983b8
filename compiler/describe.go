package compiler

import (
	"context"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// This file makes the tables by which a run and generated code speak of the source's definitions.

const (
	mostNames   = 500
	namedSource = 1 << 20 // bytes
	// A definition names a result if its normal form takes no more than these.
	namedSteps = 20_000
	namedBytes = 16 << 10
)

// names returns launch.Program.Names.
func (s Source) names(b *budget.Budget) string {
	if len(s.file.Data) > namedSource {
		return ""
	}
	parsed, err := s.parse(true, syntax.Setting{Budget: b, Want: syntax.Names})
	if err != nil || parsed.Format != frontend.Lam {
		return ""
	}
	u := parsed.Reading.Unit
	var table strings.Builder
	visible := u.Visible()
	for _, d := range visible[max(len(visible)-mostNames, 0):] {
		// A result that is called by the very name that was asked for tells nothing.
		if d.Name == "main" || slices.ContainsFunc(u.Terms, func(t *syntax.Definition) bool { return t.Source() == d.Name }) {
			continue
		}
		d.Once.Do(func() { d.NormalForm = Source{NoPrelude: s.NoPrelude || u.NoPrelude, With: u}.normalForm(d.Name) })
		if d.NormalForm != "" {
			table.WriteString(d.Name + " " + d.NormalForm)
		}
	}
	if u.Church {
		table.WriteString("0 \\x0.\\x1.x1\n")
	}
	return table.String()
}

// normalForm returns that of a name, or "" if it has an effect or none is found.
func (s Source) normalForm(name string) string {
	s.file, s.text = frontend.File{Data: []byte(name)}, true
	parsed, err := s.parse(true, syntax.Setting{Budget: budget.New(context.Background(), budget.Limits{Memory: 16 << 20})})
	if err != nil || ground.HasEffects(parsed.Term.Origins) {
		return ""
	}
	var out strings.Builder
	p := launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(parsed.Term), nil }}
	if launch.Embedded(context.Background(), p, launch.Options{MaxSteps: namedSteps, MaxOutput: namedBytes}, launch.Streams{Out: &out}) != nil {
		return ""
	}
	return out.String()
}
