package driver

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
)

// This file makes the tables by which a run and generated code speak of places in the source.

const mostSpans = 10_000

// spans returns launch.Program.Spans: as much of the table of definitions as a run needs, as
// text that an executable can embed.
func spans(parsed *frontend.Source) string {
	var table strings.Builder
	all := parsed.Reading.Definitions
	for _, s := range all[:min(len(all), mostSpans)] {
		file, line, _ := parsed.Position(cmp.Or(s.UsedAt, s.Start))
		label := fmt.Sprintf("%s, %s:%d", s.Name, file, line)
		if s.UsedAt != 0 {
			label = fmt.Sprintf("the prelude's %s, used at %s:%d", s.UsedAs, file, line)
		}
		fmt.Fprintf(&table, "%d %d %t %q\n", s.Start, s.End, s.UsedAt == 0, label)
	}
	return table.String()
}

// definitionAt returns codegen.Input.DefinitionAt.
func definitionAt(parsed *frontend.Source) func(uint32) string {
	find := parsed.Reading.Definitions.Finder()
	return func(pos uint32) string {
		if d := find(pos); d != nil {
			return d.Name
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
