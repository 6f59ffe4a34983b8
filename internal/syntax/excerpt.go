package syntax

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Excerpt returns the line around an offset, and under it a caret.
func Excerpt(text []byte, offset int) string {
	before, after := Around(text, offset)
	return fmt.Sprintf("    %s%s\n    %s^", before, after, indent(before))
}

// indent returns blanks that a terminal shows as wide as text.
func indent(text string) string {
	var blanks strings.Builder
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case r == '\t':
			blanks.WriteRune(r)
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			blanks.WriteString("  ")
		default:
			blanks.WriteByte(' ')
		}
	}
	return blanks.String()
}

// Around returns the line on each side of offset, clipped and safe to print.
func Around(text []byte, offset int) (before, after string) {
	const reach = 80
	left := text[bytes.LastIndexByte(text[:offset], '\n')+1 : offset]
	right, _, _ := bytes.Cut(text[offset:], []byte("\n"))
	right = bytes.TrimSuffix(right, []byte("\r"))
	if len(left) > reach {
		left, before = bytes.ToValidUTF8(left[len(left)-reach:], nil), "…"
	}
	if len(right) > reach {
		right, after = bytes.ToValidUTF8(right[:reach], nil), "…"
	}
	return before + printable(left), printable(right) + after
}

func printable(text []byte) string {
	return string(bytes.Map(func(r rune) rune {
		if r == '\t' || unicode.IsGraphic(r) {
			return r
		}
		return utf8.RuneError
	}, text))
}
