package suite

import (
	"strings"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Paper is a teacher's file of tests, and what Load returned for it.
type Paper struct {
	Source driver.Source
	Tests  []Test
}

// Against returns the paper's tests for one submission. If that could not be read, as
// unread then says, or cannot be parsed, every test ends with the reason.
func (p Paper) Against(b *budget.Budget, name string, submission driver.Source, unread error) (tests []Test) {
	err := unread
	if err == nil {
		tests, err = grade(b, p.Source, submission)
	}
	if err != nil {
		for _, t := range p.Tests {
			t.unloaded = true
			tests = append(tests, Test{Result: t.Result, check: func(*budget.Budget, *Result) error { return err }})
		}
	}
	for i := range tests {
		tests[i].Submission, tests[i].Words = name, gradingWords
	}
	return tests
}

// grade returns the tests of a source with a submission's definitions in scope. Neither
// gets the prelude. The submission is confined, and sees only the scope tests.With.
func grade(b *budget.Budget, tests, submission driver.Source) ([]Test, error) {
	tests.NoPrelude = true
	own, err := tests.Definitions(b)
	if err != nil {
		return nil, err
	}
	given := tests.With
	submission = submission.Like(tests)
	submission.Confined = true
	submission.With = &syntax.Unit{Dialect: syntax.Dialect{Church: own.Church, Big: own.Big}, With: given}
	answers, err := submission.Definitions(b)
	if err != nil {
		return nil, err
	}
	// A submission could pass any test by redefining the numerals in it.
	tests.With = answers.Only(func(name string) bool {
		_, builtIn := ground.Named(name)
		return !builtIn && !ground.IsNumeral(strings.SplitN(name, "-", 2)[0]) && !given.Defines(name)
	}, given)
	return Load(b, tests)
}

// gradingWords explain the parser's refusals by the rules of grading, and not by the options that enforce them.
var gradingWords = fault.Words{
	fault.NoImports:   "a submission may import nothing",
	fault.NoFunctions: "a submission may call no Go function",
	fault.NoPrelude:   "; a submission does not get the prelude",
}
