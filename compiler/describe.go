package compiler

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// This file makes the tables by which a run and generated code speak of the source's definitions.

const (
	mostSpans   = 10_000
	mostNames   = 500
	namedSource = 1 << 20 // bytes
	// A definition names a result if its normal form takes no more than these.
	namedSteps = 20_000
	namedBytes = 16 << 10
)

// spans returns launch.Program.Spans.
func spans(parsed *frontend.Source) string {
	var table strings.Builder
	all := parsed.Reading.Spans
	for _, s := range all[:min(len(all), mostSpans)] {
		file, line, _ := parsed.Position(cmp.Or(s.UsedAt, s.Start))
		label := fmt.Sprintf("%s, %s:%d", s.Name, file, line)
		if s.UsedAt != 0 {
			label = fmt.Sprintf("the prelude's %s, used at %s:%d", s.Name, file, line)
		}
		fmt.Fprintf(&table, "%d %d %t %q\n", s.Start, s.End, s.UsedAt == 0, label)
	}
	return table.String()
}

// names returns launch.Program.Names.
func (s Source) names(ctx context.Context) string {
	if len(s.file.Data) > namedSource {
		return ""
	}
	parsed, err := s.parse(true, syntax.Setting{Context: ctx, Want: syntax.Names})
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
	parsed, err := s.parse(true, syntax.Setting{MaxMemory: 16 << 20})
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

// definitionAt returns codegen.Input.DefinitionAt.
func definitionAt(parsed *frontend.Source) func(uint32) string {
	all := slices.SortedFunc(slices.Values(parsed.Reading.Spans), func(a, b syntax.Span) int { return cmp.Compare(a.Start, b.Start) })
	return func(pos uint32) string {
		const mostInside = 100 // definitions before pos, within the one that it is in
		after := sort.Search(len(all), func(i int) bool { return all[i].Start > pos })
		for _, s := range slices.Backward(all[max(after-mostInside, 0):after]) {
			if pos < s.End {
				return s.Name
			}
		}
		return ""
	}
}

// lineAt returns codegen.Input.LineAt. Of a long line it gives the part that starts there.
func lineAt(parsed *frontend.Source) func(uint32) string {
	return func(pos uint32) string {
		const longest = 110
		if parsed.Format != frontend.Lam {
			return ""
		}
		text, offset := parsed.Reading.Locate(pos)
		start := offset
		if before := text[max(offset-longest/2, 0):offset]; len(before) == offset || bytes.Contains(before, []byte("\n")) {
			start -= len(before) - (bytes.LastIndexByte(before, '\n') + 1)
		}
		line, _, _ := bytes.Cut(text[start:min(start+longest, len(text))], []byte("\n"))
		return string(line)
	}
}
