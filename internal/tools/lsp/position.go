package lsp

import (
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/tools/editor"
)

// widths gives, for each encoding, how many units a character of some size in bytes takes.
var widths = map[protocol.PositionEncodingKind]func(r rune, size int) int{
	protocol.PositionEncodingKindUTF8:  func(_ rune, size int) int { return size },
	protocol.PositionEncodingKindUTF16: func(r rune, _ int) int { return utf16.RuneLen(r) },
	protocol.PositionEncodingKindUTF32: func(rune, int) int { return 1 },
}

// A ruler converts between the offsets of a text and the client's positions.
type ruler struct {
	text  []byte
	lines editor.Lines
	width func(r rune, size int) int

	// The latest offset and its position. The next is measured from there if it can be, so
	// that the words of one long line take linear time in all.
	last int
	at   protocol.Position
}

func (w workspace) ruler(text []byte) *ruler {
	return &ruler{text: text, lines: editor.LinesOf(text), width: widths[w.encoding]}
}

func (r *ruler) position(offset int) protocol.Position {
	if line := r.lines.Of(offset); line != int(r.at.Line) || offset < r.last {
		r.last, r.at = r.lines[line], protocol.Position{Line: uint32(line)}
	}
	for r.last < offset {
		c, size := utf8.DecodeRune(r.text[r.last:])
		r.last += size
		r.at.Character += uint32(r.width(c, size))
	}
	return r.at
}

func (r *ruler) span(s syntax.Span) protocol.Range {
	return protocol.Range{Start: r.position(s.Start), End: r.position(s.End)}
}

// offset takes a position that is past the end of its line, or of the text, for that end.
func (r *ruler) offset(p protocol.Position) int {
	if int64(p.Line) >= int64(len(r.lines)) {
		return len(r.text)
	}
	offset := r.lines[p.Line]
	for units := int64(0); units < int64(p.Character) && offset < len(r.text) && r.text[offset] != '\n'; {
		c, size := utf8.DecodeRune(r.text[offset:])
		offset += size
		units += int64(r.width(c, size))
	}
	return offset
}
