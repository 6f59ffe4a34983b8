package roster

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/tools/suite"
)

// A Student is a name, and files that are not yet read.
type Student struct {
	name  string
	files []file
}

// Each returns a student for each of some files, and for each source file under some folders.
func (f *Finder) Each(names []string) (class []Student, err error) {
	teachers := slices.Clip(f.Inputs)
	for found := range sourceFiles(names, f.passOver) {
		if !isAmong(found.name, teachers) {
			class = append(class, Student{found.name, []file{f.admit(found)}})
		}
	}
	if len(class) == 0 {
		return nil, fmt.Errorf("found no submission in %s", strings.Join(names, ", "))
	}
	return class, nil
}

// Students returns a student for each file or folder in a folder.
func (f *Finder) Students(dir string) (class []Student, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the folder %s: %w", dir, errors.Unwrap(err))
	}
	teachers := slices.Clip(f.Inputs)
	names := studentNames(entries)
	for i, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		files := []file{{name: path}}
		switch {
		case isHidden(entry):
			f.passOver(path, hidden)
			continue
		case isAmong(path, teachers):
			f.passOver(path, "it is the teacher's")
			continue
		case entry.IsDir():
			files = filesUnder(path, f.passOver)
		}
		// The sources come last, so that a line of a README hides none of their definitions.
		var others, sources []file
		for _, found := range files {
			switch {
			case isAmong(found.name, teachers):
				f.passOver(found.name, "it is the teacher's")
			case frontend.HasSourceExtension(found.name):
				sources = append(sources, f.admit(found))
			default:
				others = append(others, f.admit(found))
			}
		}
		class = append(class, Student{names[i], append(others, sources...)})
	}
	if len(class) == 0 {
		return nil, fmt.Errorf("found no submission in %s", dir)
	}
	return class, nil
}

// studentNames returns the name of each entry without the extensions of sources and of text.
// Where that would give two students one name, they keep their whole names.
func studentNames(entries []fs.DirEntry) []string {
	names, count := make([]string, len(entries)), map[string]int{}
	for i, entry := range entries {
		name := entry.Name()
		count[name]++
		for !entry.IsDir() && (frontend.HasSourceExtension(name) || strings.EqualFold(filepath.Ext(name), ".txt")) {
			name = strings.TrimSuffix(name, filepath.Ext(name))
		}
		if name != entry.Name() {
			count[name]++
		}
		names[i] = name
	}
	for i, name := range names {
		if count[name] > 1 {
			names[i] = entries[i].Name()
		}
	}
	return names
}

func (f *Finder) passOver(name, why string) {
	f.note("passed over " + strconv.QuoteToGraphic(filepath.ToSlash(name)) + ": " + why)
}

func isAmong(name string, files []fs.FileInfo) bool {
	info, err := os.Lstat(name)
	return err == nil && slices.ContainsFunc(files, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}

// admit counts a student's file as an input, and refuses one that is not regular. A link could
// lead to the reference solution, or to a private file that an error would quote.
func (f *Finder) admit(found file) file {
	info, err := os.Lstat(found.name)
	switch {
	case err != nil || found.err != nil:
	case info.Mode().IsRegular():
		f.Inputs = append(f.Inputs, info)
	default:
		found.err = fmt.Errorf("%s: a submission must be a regular file, and not a link or a device", found.name)
	}
	return found
}

// Graded returns the tests of some papers once for each student. It reads a student's files only when their turn comes.
func (f *Finder) Graded(papers []*suite.Paper, class []Student) suite.Tests {
	return func(yield func(suite.Test) bool) {
		for _, student := range class {
			submission := suite.Submission{Name: student.name}
			for _, in := range student.files {
				if s, err := f.read(f.start(), in); err == nil {
					submission.Files = append(submission.Files, s)
				} else {
					submission.Unread = append(submission.Unread, err)
				}
			}
			for _, test := range suite.Grade(f.start, papers, submission) {
				if !yield(test) {
					return
				}
			}
		}
	}
}
