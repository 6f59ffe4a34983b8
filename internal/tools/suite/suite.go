// Package suite runs the tests of a source: the comments that start with "test:", and the
// reductions in elsa's notation. Load finds them, and Test.Run runs one within its own
// limits. For grading, LoadPaper reads a teacher's file once, and a Submission then only supplies values
// for the names that it asks for. The package opens no file but
// those that a source imports, so it also works in a browser.
package suite

import (
	"context"
	"errors"
	"time"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/driver/inspect"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// DefaultLimits hold for each test, unless the user gives others.
var DefaultLimits = budget.Limits{Time: 10 * time.Second, Memory: 256 << 20}

// A Status says how a test ended.
type Status string

const (
	Pass  Status = "pass"
	Fail  Status = "fail"
	Limit Status = "limit"
	Error Status = "error"
)

// A Result is the outcome of one test.
type Result struct {
	Submission string `json:"submission,omitempty"`
	File       string `json:"file"`
	Line       int    `json:"line"`
	Test       string `json:"test"` // its text on one line; empty if the whole source is at fault
	Status     Status `json:"status"`
	Exercise   string `json:"exercise,omitempty"`

	// Left and Right are the sides of a failed comparison, in pretty form.
	Left  string `json:"left,omitempty"`
	Right string `json:"right,omitempty"`

	// Message is the error, the limit, or why the test failed. It may have several lines.
	Message string `json:"message,omitempty"`

	unloaded bool // the test did not run, because its source or the submission could not be loaded

	// These are for --explain, until the report has taken the result.
	evaluated *evaluation // nil for a reduction, and for a test that was refused before it ran
	trace     *inspect.Trace

	student  *Student  // or nil
	exercise *Exercise // or nil
	worth    float64   // the points of a test that is in no exercise
}

// A Test is ready to run. Several may run at once.
type Test struct {
	Result // with only its place and its text

	Words fault.Words // of the advice in its message

	// check sets the status to Fail if the test does not hold.
	check func(*budget.Budget, *Result) error
}

// Run runs the test with a budget of its own, of which only time and memory count.
func (t Test) Run(b *budget.Budget) Result {
	r := t.Result
	r.Status, b.Output = Pass, 0
	if err := t.check(b, &r); err != nil {
		r.Status, r.Message = Error, clip(fault.Of(err).Text(t.Words))
		if driver.IsLimit(err) {
			r.Status = Limit
		} else if errors.As(err, new(refusal)) {
			r.Status = Fail
		}
	}
	return r
}

// A refusal is an error that makes a test fail, since the answer is one that the teacher has ruled out.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// Broken returns a test that stands for a source that could not be loaded, and ends with that error.
func Broken(name string, err error) Test {
	r := Result{File: name, Line: 1, unloaded: true}
	if placed, ok := errors.AsType[*frontend.Error](err); ok && placed.File == name {
		r.Line = placed.Line
	} else if own, ok := errors.AsType[*fault.Error](err); ok && own.Kind == fault.Syntax && own.Place.Line > 0 {
		r.Line = own.Place.Line
	}
	return Test{Result: r, check: func(*budget.Budget, *Result) error { return err }}
}

// Run runs all the tests of a source in turn, each with the given limits. An error means
// that the source could not be loaded.
func Run(ctx context.Context, s driver.Source, limits budget.Limits) (results []Result, err error) {
	tests, err := Load(budget.New(ctx, limits), s)
	for _, t := range tests {
		results = append(results, t.Run(budget.New(ctx, limits)))
	}
	return results, err
}

// longestText bounds what a result shows of a term or a message, in bytes.
const longestText = 2000

func clip(text string) string {
	for at := range text {
		if at >= longestText {
			return text[:at] + "…"
		}
	}
	return text
}
