package compiler

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
)

// This file makes the tables by which a run and generated code speak of places in the source.

const mostSpans = 10_000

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
