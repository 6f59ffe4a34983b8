package gradebook

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/tools/suite"
)

// writeFeedback writes a text for each student, or none if any would replace an input.
func writeFeedback(dir string, sheets []*suite.Sheet, inputs []fs.FileInfo) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return output.Failed(dir, err)
	}
	var paths []string
	taken := map[string]bool{} // in lower case, since a file system may ignore case
	for _, s := range sheets {
		base := fileName(s.Student.Name)
		name := base
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprintf("%s-%d", base, n)
		}
		taken[strings.ToLower(name)] = true
		path := filepath.Join(dir, name+".txt")
		if err := output.Check(path, "--feedback", inputs); err != nil {
			return err
		}
		paths = append(paths, path)
	}
	for i, path := range paths {
		// Rename replaces a symbolic link, where Save would follow it out of the folder.
		if err := output.Rename(path, feedback(sheets[i]), 0o666); err != nil {
			return output.Failed(path, err)
		}
	}
	return nil
}

// fileName turns a student's name, which may be a path, into one short name that is not hidden.
func fileName(student string) string {
	const longest = 200 // bytes
	name := strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, norm.NFC.String(student))
	name = strings.ToValidUTF8(name[:min(len(name), longest)], "")
	if strings.HasPrefix(name, ".") || !filepath.IsLocal(name) { // Windows keeps names such as "nul" for devices
		return "_" + name
	}
	return name
}

// feedback returns a student's score, what could not be read, and what failed and why.
func feedback(s *suite.Sheet) []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "%s: %v points\n", s.Name(), s.Total())
	if notes := s.Notes(); len(notes) > 0 {
		fmt.Fprintf(&text, "\n%s\n", strings.Join(notes, "\n"))
	}
	for _, m := range s.Marks() {
		if m.IsExercise {
			fmt.Fprintf(&text, "\n%s: %v\n%s", m.Name, m.Score, problems(s, m))
		} else if problem := s.Problem(m.From); problem != "" {
			fmt.Fprintf(&text, "\n%s", problem)
		}
	}
	if s.Diagnosis != nil {
		fmt.Fprintf(&text, "\n%s", s.Diagnosis)
	}
	return text.Bytes()
}
