package viewer

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/picture"
)

const (
	rowsAround = 2   // the marked one
	rowReach   = 120 // characters, on each side of the mark
)

// A sourcePanel collects the places in the source that a run visits. Only those
// go into the page, however large the source is.
type sourcePanel struct {
	source  *frontend.Source
	lines   *table[string]
	files   map[string][]string
	indices table[uint32]
	places  []place
}

func (s *sourcePanel) place(pos uint32) int {
	i := s.indices.index(pos)
	if i == len(s.places) {
		s.places = append(s.places, s.describe(pos))
	}
	return i
}

func (s *sourcePanel) describe(pos uint32) place {
	file, line, column := s.source.Position(pos)
	if line == 0 {
		return place{Name: "no place is known"}
	}
	p := place{Name: picture.Printable(fmt.Sprintf("%s:%d:%d", file, line, column))}
	rows, first := s.file(file), 1
	if line > len(rows) {
		rows, column = s.excerpt(pos)
		first = line
	}
	for number := max(first, line-rowsAround); number <= min(first+len(rows)-1, line+rowsAround); number++ {
		text, at := []rune(picture.Printable(strings.ReplaceAll(rows[number-first], "\t", " "))), 0
		if number == line {
			at = min(column-1, len(text))
		}
		before, after := string(text[max(at-rowReach, 0):at]), text[at:min(at+rowReach, len(text))]
		if at > rowReach {
			before = "…" + before
		}
		if number == line {
			p.Row, p.From = len(p.Rows), utf16Length(before)
			p.To = p.From + utf16Length(firstToken(after))
		}
		if at+rowReach < len(text) {
			after = append(after, '…')
		}
		p.Rows = append(p.Rows, row{number, s.lines.index(before + string(after))})
	}
	return p
}

// file returns the lines of a file of the program, if it was saved as UTF-8.
func (s *sourcePanel) file(name string) []string {
	if s.files == nil {
		s.files = map[string][]string{}
		layout := strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n")
		for _, f := range s.source.Files {
			if utf8.Valid(f.Data) && !slices.Contains(f.Data, 0) {
				s.files[f.Name] = strings.Split(strings.TrimSuffix(layout.Replace(string(f.Data)), "\n"), "\n")
			}
		}
	}
	return s.files[name]
}

// excerpt serves the prelude, and other encodings: it takes the line and the caret of an error.
func (s *sourcePanel) excerpt(pos uint32) (rows []string, column int) {
	const indent = "    "
	err, ok := errors.AsType[*frontend.Error](s.source.ErrorAt(pos, ""))
	if !ok {
		return nil, 0
	}
	lines := strings.Split(err.Error(), "\n")
	text, caret := lines[len(lines)-2], lines[len(lines)-1]
	return []string{strings.TrimPrefix(text, indent)}, len(caret) - len(indent)
}

// firstToken is a name, a λ with its first name, or else one character.
func firstToken(text []rune) string {
	inName := func(r rune) bool {
		return r != 'λ' && (unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '\'')
	}
	end := min(1, len(text))
	if end == 1 && (inName(text[0]) || text[0] == '\\' || text[0] == 'λ') {
		for end < len(text) && inName(text[end]) {
			end++
		}
	}
	return string(text[:end])
}
