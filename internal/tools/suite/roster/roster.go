// Package roster finds the files of dgoimc test, which are sources with tests or the submissions
// of a class, and loads them as package suite's tests.
package roster

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Finder finds and loads files.
type Finder struct {
	Inputs []fs.FileInfo // of the files that have been found, which no report may replace

	reading driver.Source
	start   func() *budget.Budget
	note    func(string)
}

// NewFinder returns a finder that reads each file with the options of reading, within a budget from start.
func NewFinder(reading driver.Source, start func() *budget.Budget, note func(string)) *Finder {
	f := &Finder{reading: reading, start: start, note: note}
	for library := range reading.With.Outward {
		f.Inputs = append(f.Inputs, library.Info)
	}
	return f
}

// NoTests returns the error for some files and folders that hold no test.
func NoTests(names []string) error {
	return fmt.Errorf(`found no test in %s; a test is a comment such as "-- test: not false = true"`, strings.Join(names, ", "))
}

// Tests returns the tests of some files and folders. It loads each file only when its turn comes.
func (f *Finder) Tests(names []string) suite.Tests {
	files := slices.Collect(sourceFiles(names, func(string, string) {}))
	for _, file := range files {
		f.addInput(file.name)
	}
	return func(yield func(suite.Test) bool) {
		for _, file := range files {
			b := f.start()
			var tests []suite.Test
			s, err := f.read(b, file)
			if err == nil {
				tests, err = suite.Load(b, s)
			}
			if err != nil {
				tests = []suite.Test{suite.Broken(file.name, err)}
			}
			for _, test := range tests {
				if !yield(test) {
					return
				}
			}
		}
	}
}

// Papers loads the teacher's files. Call it before looking for submissions, among which they may lie.
func (f *Finder) Papers(names []string) (papers []*suite.Paper, err error) {
	for file := range sourceFiles(names, func(string, string) {}) {
		b := f.start()
		s, err := f.read(b, file)
		if err != nil {
			return nil, err
		}
		paper, err := suite.LoadPaper(b, s)
		if err != nil {
			return nil, err
		}
		f.addInput(file.name)
		for _, library := range paper.Libraries() {
			f.Inputs = append(f.Inputs, library.Info)
		}
		for _, note := range paper.Notes {
			f.note(note)
		}
		if !paper.Empty() {
			papers = append(papers, paper)
		}
	}
	if len(papers) == 0 {
		return nil, NoTests(names)
	}
	return papers, nil
}

func (f *Finder) addInput(name string) {
	if info, err := os.Stat(name); err == nil {
		f.Inputs = append(f.Inputs, info)
	}
}

// A file is a name, and perhaps why it cannot be read.
type file struct {
	name string
	err  error
}

func (f *Finder) read(b *budget.Budget, in file) (driver.Source, error) {
	if in.err != nil {
		return driver.Source{}, in.err
	}
	return f.reading.Read(b, in.name)
}

// sourceFiles yields each name, or for a folder the source files under it.
func sourceFiles(names []string, passOver func(name, why string)) iter.Seq[file] {
	return func(yield func(file) bool) {
		for _, root := range names {
			if info, err := os.Stat(root); err != nil || !info.IsDir() {
				if !yield(file{name: root}) {
					return
				}
				continue
			}
			for _, found := range filesUnder(root, passOver) {
				if found.err == nil && !frontend.HasSourceExtension(found.name) {
					passOver(found.name, "its extension is not that of a source")
				} else if !yield(found) {
					return
				}
			}
		}
	}
}

// filesUnder returns the files under a folder in lexical order, except for hidden ones.
func filesUnder(root string, passOver func(name, why string)) (files []file) {
	entries, err := os.ReadDir(root)
	if err != nil {
		return []file{{root, fmt.Errorf("cannot read %s: %w", root, errors.Unwrap(err))}}
	}
	for _, entry := range entries {
		switch name := filepath.Join(root, entry.Name()); {
		case isHidden(entry):
			passOver(name, hidden)
		case entry.IsDir():
			files = append(files, filesUnder(name, passOver)...)
		default:
			files = append(files, file{name: name})
		}
	}
	return files
}

const hidden = "it is hidden"

func isHidden(entry fs.DirEntry) bool { return strings.HasPrefix(entry.Name(), ".") }
