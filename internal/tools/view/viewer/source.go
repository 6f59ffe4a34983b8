package viewer

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/tools/view/picture"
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
	if s.files == nil {
		s.files = map[string][]string{}
	}
	if s.files[file] == nil {
		s.files[file] = strings.Split(strings.TrimSuffix(string(s.source.TextAround(pos)), "\n"), "\n")
	}
	rows := s.files[file]
	for number := max(1, line-rowsAround); number <= min(len(rows), line+rowsAround); number++ {
		text, at := []rune(picture.Printable(strings.ReplaceAll(rows[number-1], "\t", " "))), 0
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
