package frontend

import (
	"bytes"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// HasSourceExtension reports whether a file's name says that it holds a program.
func HasSourceExtension(name string) bool { return extensions[extension(name)] }

var extensions = map[string]bool{".lam": true, ".blc": true, ".blc8": true}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// decode is the one place where a file as it was saved becomes what a parser
// reads: packed bits as they are, or else UTF-8. Plain text is not copied.
//
// The content chooses between the two binary formats, because files of both are
// found under either extension.
func decode(name string, data []byte, isLam bool) (Format, []byte) {
	isLam = isLam || extension(name) == ".lam"
	text, marked := toUTF8(data, isLam)
	code := withoutShebang(text)
	switch {
	case isLam:
	case isASCIIBinary(text) && (HasSourceExtension(name) || !startsWithInteger(text)):
		return BLC, text
	case isASCIIBinary(code) && onlyDigitsAndBlanks(code):
		return BLC, code
	case HasSourceExtension(name) && marked:
		return BLC, text // to be told what is wrong with it
	case HasSourceExtension(name) || !marked && !isText(code):
		return BLC8, data
	}
	code = bytes.TrimSuffix(code, []byte("\x1a")) // the end of a file in DOS
	if bytes.IndexByte(code, '\r') >= 0 {
		code = bytes.ReplaceAll(bytes.ReplaceAll(code, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return Lam, code
}

// Text returns a file as UTF-8 with plain newlines, unless it is binary λ-calculus.
func (f File) Text() (text []byte, ok bool) {
	format, text := decode(f.Name, f.Data, false)
	return text, format == Lam
}

// marks are the byte-order marks. As packed bits each would start an open term.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)},
	{"\xfe\xff", utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)},
}

// toUTF8 returns data in UTF-8 with no byte-order mark, and whether it showed
// an encoding, and so cannot be packed bits.
func toUTF8(data []byte, isLam bool) (text []byte, marked bool) {
	convert := func(e encoding.Encoding, data []byte) ([]byte, bool) {
		text, _ := e.NewDecoder().Bytes(data) // these replace what is wrong, and do not fail
		return text, true
	}
	for _, m := range marks {
		if rest, ok := bytes.CutPrefix(data, []byte(m.mark)); ok && (isLam || data[0] != 0) {
			return convert(m.encoding, rest)
		}
	}
	// Unmarked, UTF-16 shows in its first character. Packed bits may start alike,
	// so they need more to be mistaken.
	sample := 16
	if isLam {
		sample = 2
	}
	for low, order := range []utf16.Endianness{utf16.LittleEndian, utf16.BigEndian} {
		if len(data) >= sample && looksWide(data[:sample], low) {
			return convert(utf16.UTF16(order, utf16.IgnoreBOM), data)
		}
	}
	return bytes.CutPrefix(data, []byte("\ufeff"))
}

// looksWide reports whether every pair of bytes is Latin text or λ, given which
// of the two is the low one.
func looksWide(sample []byte, low int) bool {
	for ; len(sample) > 0; sample = sample[2:] {
		if r := rune(sample[1-low])<<8 | rune(sample[low]); r != 'λ' && (r > unicode.MaxLatin1 || isControl(r)) {
			return false
		}
	}
	return true
}

func isControl(r rune) bool { return unicode.IsControl(r) && !isLayout(r) }

// withoutShebang empties a first line that starts with #!.
func withoutShebang(text []byte) []byte {
	if !bytes.HasPrefix(text, []byte("#!")) {
		return text
	}
	if end := bytes.IndexAny(text, "\r\n"); end >= 0 {
		return text[end:]
	}
	return nil
}

// startsWithInteger tells text such as 1 + 2 from ASCII binary λ-calculus, where
// a closed term starts with 0 and has four digits or more.
func startsWithInteger(text []byte) bool {
	rest := bytes.TrimLeft(text, "01 \t\r\n")
	digits := len(bytes.Join(bytes.Fields(text[:min(len(text)-len(rest), 64)]), nil))
	return len(rest) > 0 && (text[0] == '1' || digits < len("0010"))
}

// isText looks no further than the first comment, which may hold anything.
func isText(data []byte) bool {
	code, _, _ := bytes.Cut(data, []byte("--"))
	return utf8.Valid(code) && !bytes.ContainsFunc(code, isControl)
}
