// Package gradebook writes the results of dgoimc test to files: a spreadsheet, JUnit's XML,
// Gradescope's results.json, and a text for each student.
package gradebook

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/tools/suite"
)

// A Book says which files to write.
type Book struct {
	Reports  []string // each is written in the format of its extension
	Feedback string   // a folder, or ""
}

var formats = map[string]func([]*suite.Sheet) ([]byte, error){".csv": spreadsheet, ".xml": junit, ".json": gradescope}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// CheckUsage returns an error if a format is unknown, or needs submissions and there are none.
func (b Book) CheckUsage(grading bool) error {
	for _, name := range b.Reports {
		if ext := extension(name); formats[ext] == nil {
			return fmt.Errorf("--report %s: the name must end in .csv, .xml or .json", name)
		} else if ext != ".xml" && !grading {
			return fmt.Errorf("--report %s holds scores, so it needs --students or --each", name)
		}
	}
	if b.Feedback != "" && !grading {
		return errors.New("--feedback needs --students or --each")
	}
	return nil
}

// Check returns an error if a file could not be written, so that this is known before the tests
// run. Class is the folder of --students, or "".
func (b Book) Check(students int, class string, inputs []fs.FileInfo) error {
	for _, name := range b.Reports {
		if extension(name) == ".json" && students != 1 {
			return fmt.Errorf("%s is for Gradescope, which takes one submission, but there are %d", name, students)
		}
		if err := output.Check(name, "--report", inputs); err != nil {
			return err
		}
		if err := checkOutside(class, name, "--report"); err != nil {
			return err
		}
	}
	if b.Feedback == "" {
		return nil
	}
	if info, err := os.Stat(b.Feedback); err == nil && !info.IsDir() {
		return fmt.Errorf("--feedback %s: this is a file, and not a folder", b.Feedback)
	}
	return checkOutside(class, b.Feedback, "--feedback")
}

// checkOutside refuses an output in the folder of the class, where the next run would grade it.
func checkOutside(class, name, flag string) error {
	folder, err := os.Stat(class)
	if err != nil {
		return nil
	}
	path, err := filepath.Abs(name)
	if err != nil {
		return err
	}
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil && os.SameFile(info, folder) {
			return fmt.Errorf("the output %s is in the folder of the students, and would be taken for a submission; "+
				"choose another with %s", name, flag)
		}
	}
	return nil
}

// Write writes the files. Each replaces an older one only when it is whole.
func (b Book) Write(sheets []*suite.Sheet, inputs []fs.FileInfo) error {
	for _, name := range b.Reports {
		data, err := formats[extension(name)](sheets)
		if err != nil {
			return err
		}
		if err := output.Save(name, data, 0o666); err != nil {
			return err
		}
	}
	if b.Feedback == "" {
		return nil
	}
	return writeFeedback(b.Feedback, sheets, inputs)
}

// problems returns what went wrong in the tests of a mark.
func problems(s *suite.Sheet, m suite.Mark) string {
	own := suite.Sheet{Results: s.Results[m.From:m.To]}
	var text strings.Builder
	for i := range own.Results {
		text.WriteString(own.Problem(i))
	}
	return text.String()
}
