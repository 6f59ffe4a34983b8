package main

import (
	"cmp"
	"errors"
	"flag"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/internal/tools/suite/gradebook"
	"github.com/dgoim/dgoimc/internal/tools/suite/roster"
	"github.com/dgoim/dgoimc/internal/wildcard"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func testCommand() *cobra.Command {
	var p program
	var book gradebook.Book
	var students string
	report := suite.Report{Note: note}
	limits := launch.Options{Timeout: suite.DefaultLimits.Time, MaxMemory: suite.DefaultLimits.Memory}
	each := -1 // how many arguments came before --each
	cmd := &cobra.Command{
		Use:   "test FILE... [--students DIR | --each SUBMISSION...]",
		Short: "Run the tests in comments, check reductions, and grade submissions",
		Long: `Test runs the tests of some files, or of the source files under a folder. A test is a comment:

  -- test: add two two = four    holds if the sides are β-equal
  -- test: even 4                holds if the term is true
  -- test fails: head nil        holds if the term ends in an error

An indented comment continues a test. Each "eval" or "conf" block in the notation of elsa
is a test too, whose steps are checked. The limits on time and memory hold for each test.

With --students or --each, the tests run once for each submission, with no prelude, and a
table of scores comes last. A submission can't import, read or call Go. This comment starts
an exercise, whose tests share its points, and names what the student must define:

  -- grade: succ, pred (3 points)

If it names a block, the student fills in the steps between that block's first and last
terms. The file can state rules, as in "-- dgoimc: --pure --no-recursion".

The exit status is 1 after an error, else 4 if a test failed, else 3 if one reached a limit.`,
		Example: `  dgoimc test numerals.lam
  dgoimc test parser.lam --explain
  dgoimc test examples --json
  dgoimc test tests.lam --each submissions/ --timeout 2s
  dgoimc test tests.lam --students class --report grades.csv --feedback feedback`,
		Args: func(cmd *cobra.Command, args []string) error {
			grading := each >= 0 || students != ""
			switch given := cmd.Flags().Changed; {
			case len(args) == 0:
				return errors.New("no FILE given")
			case each == 0 || each == len(args):
				return errors.New("give the tests before --each, and the submissions after it")
			case given("students") && (each >= 0 || students == ""):
				return errors.New("give either --students DIR, or --each and the submissions")
			case !grading && (given("pure") || given("no-recursion")):
				return errors.New("--pure and --no-recursion are rules for submissions, so they need --students or --each")
			}
			return cmp.Or(book.CheckUsage(grading), limits.Check())
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			debug.SetGCPercent(400) // little is live, and much is made
			start := func() *budget.Budget { return limits.Budget(cmd.Context()) }
			if err := p.readLibraries(start()); err != nil {
				return err
			}
			finder := roster.NewFinder(p.reading, start, note)
			tests, graded, err := findTests(finder, args, each, students)
			if err != nil {
				return err
			}
			if err := book.Check(graded, students, finder.Inputs); err != nil {
				return err
			}
			out := budget.New(cmd.Context(), budget.Limits{Output: limits.MaxOutput}).Writer(os.Stdout)
			if err := report.Run(cmd.Context(), out, tests, start().Limits); err != nil {
				return err
			}
			if err := book.Write(report.Sheets, finder.Inputs); err != nil {
				return err
			}
			return verdictOf(report.Counts, args)
		},
	}
	cmd.Flags().StringVar(&students, "students", "", "grade each file or folder in `DIR` as one student")
	cmd.Flags().BoolFunc("each", "run the tests before this flag once for each submission after it", func(string) error {
		each = cmd.Flags().NArg()
		return nil
	})
	var rules flag.FlagSet
	p.reading.RegisterRules(&rules)
	cmd.Flags().AddGoFlagSet(&rules)
	cmd.Flags().StringArrayVar(&book.Reports, "report", nil, "write `FILE`: a .csv of scores, JUnit's .xml or Gradescope's .json; may be repeated")
	cmd.Flags().StringVar(&book.Feedback, "feedback", "", "write a text for each student in `DIR`")
	cmd.Flags().BoolVar(&report.JSON, "json", false, "print a line of JSON for each test")
	cmd.Flags().BoolVar(&report.Explain, "explain", false, "explain the first failure, and list the definitions that are most likely wrong")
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
		return roster.NoTests(args)
	}
	return nil
}

// findTests returns the tests that the arguments ask for, and how many students they grade.
// If each is not -1, the submissions start there.
func findTests(f *roster.Finder, args []string, each int, students string) (suite.Tests, int, error) {
	var submissions []string
	if each >= 0 {
		args, submissions = args[:each], args[each:]
	}
	names, err := wildcard.Expand(args)
	if err != nil {
		return nil, 0, err
	} else if each < 0 && students == "" {
		return f.Tests(names), 0, nil
	}
	papers, err := f.Papers(names)
	if err != nil {
		return nil, 0, err
	}
	var class []roster.Student
	if students != "" {
		class, err = f.Students(students)
	} else if submissions, err = wildcard.Expand(submissions); err == nil {
		class, err = f.Each(submissions)
	}
	return f.Graded(papers, class), len(class), err
}
