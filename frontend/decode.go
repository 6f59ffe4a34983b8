package frontend

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// HasSourceExtension reports whether a file's name says that it holds a program.
func HasSourceExtension(name string) bool { return extensions[extension(name)] }

var extensions = map[string]bool{".lam": true, ".blc": true, ".blc8": true, ".lc": true, ".lambda": true}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// decode finds the format of a file, and returns what its parser reads: packed bits
// as they are, and anything else as UTF-8. Plain text is not copied.
//
// The content chooses between the two binary formats, because files of both are
// found under either extension.
func decode(m *meter, name string, data []byte, isLam bool) (Format, []byte) {
	ext := extension(name)
	isLam = isLam || ext == ".lam" || (ext == ".lc" || ext == ".lambda") && !onlyDigitsAndBlanks(m, data)
	text, marked := toUTF8(m, data, isLam)
	code := withoutShebang(text)
	switch {
	case isLam:
	case isASCIIBinary(m, text) && (HasSourceExtension(name) || !startsWithInteger(text)):
		return BLC, text
	case isASCIIBinary(m, code) && onlyDigitsAndBlanks(m, code):
		return BLC, code
	case HasSourceExtension(name) && marked:
		return BLC, text // to be told what is wrong with it
	case HasSourceExtension(name) || !marked && !isText(m, code):
		return BLC8, data
	}
	code = bytes.TrimSuffix(code, []byte("\x1a")) // the end of a file in DOS
	return Lam, withPlainNewlines(m, code)
}

// withPlainNewlines replaces each CRLF and each CR with LF.
func withPlainNewlines(m *meter, text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	plain := make([]byte, 0, len(text))
	for {
		m.tick()
		line, rest, found := bytes.Cut(text, []byte("\r"))
		if plain = append(plain, line...); !found {
			return plain
		}
		plain, text = append(plain, '\n'), bytes.TrimPrefix(rest, []byte("\n"))
	}
}

// Text returns a file as UTF-8 with plain newlines, unless it is binary λ-calculus.
func (f File) Text() (text []byte, ok bool) {
	format, text := decode(unlimited(), f.Name, f.Data, false)
	return text, format == Lam
}

// A wide encoding is UTF-16 or UTF-32.
type wide struct {
	mark  string // as packed bits, each would start an open term
	size  int
	order binary.ByteOrder
}

var wides = []wide{
	{"\xff\xfe\x00\x00", 4, binary.LittleEndian}, {"\x00\x00\xfe\xff", 4, binary.BigEndian},
	{"\xff\xfe", 2, binary.LittleEndian}, {"\xfe\xff", 2, binary.BigEndian},
}

// damaged replaces code units that make no character. It is a surrogate encoded as
// UTF-8, which is invalid, so it is skipped in a comment and is an error anywhere else.
const damaged = "\xed\xa0\x80"

func (w wide) toUTF8(m *meter, data []byte) []byte {
	text := make([]byte, 0, len(data)/w.size)
	for ; len(data) >= w.size; data = data[w.size:] {
		m.tick()
		r := rune(w.order.Uint16(data))
		if w.size == 4 {
			r = rune(w.order.Uint32(data))
		} else if len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(w.order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if utf8.ValidRune(r) {
			text = utf8.AppendRune(text, r)
		} else {
			text = append(text, damaged...)
		}
	}
	if len(data) > 0 {
		text = append(text, damaged...)
	}
	return text
}

// toUTF8 returns data in UTF-8 with no byte-order mark, and whether it showed
// an encoding, and so cannot be packed bits.
func toUTF8(m *meter, data []byte, isLam bool) (text []byte, marked bool) {
	for _, w := range wides {
		if rest, ok := bytes.CutPrefix(data, []byte(w.mark)); ok && (isLam || data[0] != 0) {
			return w.toUTF8(m, rest), true
		}
	}
	// Unmarked, UTF-16 shows in its first character. Packed bits may start alike,
	// so they need more to be mistaken.
	sample := 16
	if isLam {
		sample = 2
	}
	for low, w := range wides[2:] {
		if len(data) >= sample && looksWide(data[:sample], low) {
			return w.toUTF8(m, data), true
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

// isText looks no further than the first comment, which may hold anything, or the first "=".
func isText(m *meter, data []byte) bool {
	code, _, _ := bytes.Cut(data, []byte("--"))
	for _, sign := range []string{"# ", "// ", "/*", "{-", "(*", ";;", " = ", " := "} {
		m.Poll()
		code, _, _ = bytes.Cut(code, []byte(sign))
	}
	return utf8.Valid(code) && !m.contains(code, isControl)
}
