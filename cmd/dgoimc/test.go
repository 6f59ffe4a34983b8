package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/internal/wildcard"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func testCommand() *cobra.Command {
	var p program
	var report suite.Report
	limits := launch.Options{Timeout: suite.DefaultLimits.Time, MaxMemory: suite.DefaultLimits.Memory}
	each := -1 // how many arguments came before --each
	cmd := &cobra.Command{
		Use:   "test FILE... [--each SUBMISSION...]",
		Short: "Run the tests in comments, check reductions, and grade submissions",
		Long: `Test runs the tests of some files, or of the source files under a folder. A test is a comment:

  -- test: add two two = four    holds if the sides are β-equal
  -- test: even 4                holds if the term is true
  -- test fails: head nil        holds if the term ends in an error

An indented comment continues a test. Each "eval" or "conf" block in the notation of elsa
is a test too, whose steps are checked. The limits on time and memory hold for each test.

With --each, the tests run once for each submission, with its definitions in scope and
no prelude. A submission can't import, read or call Go. A table of scores comes last.

The exit status is 1 after an error, else 4 if a test failed, else 3 if one reached a limit.`,
		Example: `  dgoimc test numerals.lam
  dgoimc test examples --json
  dgoimc test tests.lam --each submissions/ --timeout 2s`,
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) == 0:
				return errors.New("no FILE given")
			case each == 0 || each == len(args):
				return errors.New("give the tests before --each, and the submissions after it")
			}
			return limits.Check()
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			debug.SetGCPercent(400) // little is live, and much is made
			t := tester{program: &p, start: func() *budget.Budget { return limits.Budget(cmd.Context()) }}
			if err := p.readLibraries(t.start()); err != nil {
				return err
			}
			tests, err := t.find(args, each)
			if err != nil {
				return err
			}
			out := budget.New(cmd.Context(), budget.Limits{Output: limits.MaxOutput}).Writer(os.Stdout)
			if err := report.Run(cmd.Context(), out, tests, t.start().Limits); err != nil {
				return err
			}
			return verdictOf(report.Counts, args)
		},
	}
	cmd.Flags().BoolFunc("each", "run the tests before this flag once for each submission after it", func(string) error {
		each = cmd.Flags().NArg()
		return nil
	})
	cmd.Flags().BoolVar(&report.JSON, "json", false, "print a line of JSON for each test")
	p.addLanguageFlags(cmd)
	addLimitFlags(cmd, &limits)
	cmd.Flag("max-memory").Usage = "stop a test at `SIZE` of memory, such as 512MiB"
	return cmd
}

// verdictOf returns the error that gives the exit status.
func verdictOf(counts map[suite.Status]int, args []string) error {
	switch {
	case counts[suite.Error] > 0:
		return errors.New("a source or a test had an error")
	case counts[suite.Fail] > 0:
		return errDifferent
	case counts[suite.Limit] > 0:
		return &gear.LimitError{Reason: "a test reached a limit"}
	case counts[suite.Pass] == 0:
		return noTests(args)
	}
	return nil
}

func noTests(names []string) error {
	return fmt.Errorf(`found no test in %s; a test is a comment such as "-- test: not false = true"`, strings.Join(names, ", "))
}

// A tester finds and loads the files of the test command.
type tester struct {
	*program
	start func() *budget.Budget // for reading one file
}

// find returns the tests that the arguments ask for. If each is not -1, the submissions start there.
func (t tester) find(args []string, each int) (suite.Tests, error) {
	if each < 0 {
		names, err := wildcard.Expand(args)
		return t.all(names), err
	}
	names, err := wildcard.Expand(args[:each])
	if err != nil {
		return nil, err
	}
	submissions, err := wildcard.Expand(args[each:])
	if err != nil {
		return nil, err
	}
	return t.graded(names, submissions)
}

// all returns the tests of some files and folders. It loads each file only when its turn comes.
func (t tester) all(names []string) suite.Tests {
	return func(yield func(suite.Test) bool) {
		for name, err := range sourceFiles(names) {
			var tests []suite.Test
			if err == nil {
				_, tests, err = t.load(name)
			}
			if err != nil {
				tests = []suite.Test{suite.Broken(name, err)}
			}
			for _, test := range tests {
				if !yield(test) {
					return
				}
			}
		}
	}
}

func (t tester) load(name string) (s driver.Source, tests []suite.Test, err error) {
	b := t.start()
	if s, err = t.reading.Read(b, name); err == nil {
		tests, err = suite.Load(b, s)
	}
	return s, tests, err
}

// graded returns the tests of some files, once for each submission.
func (t tester) graded(names, submissions []string) (suite.Tests, error) {
	var papers []suite.Paper
	var own []fs.FileInfo // the teacher's files, which may lie among the submissions
	for name, err := range sourceFiles(names) {
		var paper suite.Paper
		if err == nil {
			paper.Source, paper.Tests, err = t.load(name)
		}
		if err != nil {
			return nil, err
		} else if len(paper.Tests) > 0 {
			papers = append(papers, paper)
		}
		if info, err := os.Stat(name); err == nil {
			own = append(own, info)
		}
	}
	if len(papers) == 0 {
		return nil, noTests(names)
	}
	type found struct {
		name string
		err  error
	}
	var files []found
	for name, err := range sourceFiles(submissions) {
		info, statErr := os.Lstat(name)
		if statErr == nil && slices.ContainsFunc(own, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
			continue
		} else if statErr == nil && err == nil && !info.Mode().IsRegular() {
			// A link could lead to the reference solution, or to a private file that an error would quote.
			err = fmt.Errorf("%s: a submission must be a regular file, and not a link or a device", name)
		}
		files = append(files, found{name, err})
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("found no submission in %s", strings.Join(submissions, ", "))
	}
	return func(yield func(suite.Test) bool) {
		for _, f := range files {
			var submission driver.Source
			b := t.start()
			if f.err == nil {
				submission, f.err = t.reading.Read(b, f.name)
			}
			for _, paper := range papers {
				for _, test := range paper.Against(t.start(), f.name, submission, f.err) {
					if !yield(test) {
						return
					}
				}
			}
		}
	}, nil
}

// sourceFiles yields each name, or for a folder the source files under it, in lexical order.
// It passes over the hidden files and folders in a folder.
func sourceFiles(names []string) func(yield func(string, error) bool) {
	return func(yield func(string, error) bool) {
		more := true
		for _, root := range names {
			if info, err := os.Stat(root); err != nil || !info.IsDir() {
				more = more && yield(root, nil)
				continue
			}
			fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
				name := filepath.Join(root, path)
				switch hidden := path != "." && strings.HasPrefix(entry.Name(), "."); {
				case !more:
					return fs.SkipAll
				case err != nil:
					more = yield(name, fmt.Errorf("cannot read %s: %w", name, errors.Unwrap(err)))
				case hidden && entry.IsDir():
					return fs.SkipDir
				case !hidden && !entry.IsDir() && frontend.HasSourceExtension(name):
					more = yield(name, nil)
				}
				return nil
			})
		}
	}
}
