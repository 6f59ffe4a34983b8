package editor

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/internal/tools/vet"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// A Problem is an error or a warning to underline.
type Problem struct {
	syntax.Span
	Check   string // as in vet.Finding, or "test" for a test that did not pass
	Message string
}

// IsError reports whether the problem is sure to be one. The rest are warnings.
func (p Problem) IsError() bool {
	return p.Check == "syntax" || p.Check == "unbound" || p.Check == "test"
}

// MostProblems is how many an editor is given for one text.
const MostProblems = 100

// Problems returns the first of vet's findings in the text and in its tests, with the errors
// before the warnings. The error is for a limit.
func (d *Document) Problems() ([]Problem, error) {
	findings, err := d.findings()
	all := d.problems(findings)
	rank := func(p Problem) int {
		if p.IsError() {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(all, func(a, b Problem) int { return cmp.Or(rank(a)-rank(b), a.Start-b.Start) })
	all = slices.CompactFunc(all, func(a, b Problem) bool { return a.Start == b.Start && a.Check == b.Check })
	return all[:min(len(all), MostProblems)], err
}

// findings returns vet's findings and the syntax errors. Unlike vet, it goes on after one of those.
func (d *Document) findings() ([]vet.Finding, error) {
	tolerant := d.source
	tolerant.Tolerant = true
	parsed, err := tolerant.Survey(d.budget)
	if err != nil || parsed.Format != frontend.Lam {
		return nil, err
	}
	var broken []vet.Finding
	inCode := false
	for _, err := range parsed.Reading.Unit.Faults {
		e := fault.Of(err)
		broken = append(broken, vet.Finding{
			File: e.Place.File, Line: e.Place.Line, Column: e.Place.Col, Check: "syntax", Message: e.Sentence(d.source.Words),
		})
		if len(broken) > MostProblems {
			break
		}
		offset := d.offset(e.Place.Line, e.Place.Col)
		if e.Place.File == d.Name && d.inTest(offset) {
			continue
		}
		// After a failed import, or in a text that may be one term, the rest would mostly follow from the first.
		if e.Place.File != d.Name || offset < d.Start || d.mayBeOneTerm() {
			return vet.Check(d.budget, d.source)
		}
		inCode = true
	}
	findings, err := vet.CheckSurvey(d.budget, parsed)
	if inCode { // a broken definition may be the one that uses another
		findings = slices.DeleteFunc(findings, func(f vet.Finding) bool { return f.Check == "unused" })
	}
	return append(broken, findings...), err
}

// mayBeOneTerm reports whether the text starts as a single term could.
func (d *Document) mayBeOneTerm() bool {
	s := d.Scan(d.Start, len(d.Code))
	return s.Peek().Kind != syntax.Name || !s.StartsItem()
}

// problems gives findings their spans. Of those in other files it keeps only the errors,
// which it puts on an import.
func (d *Document) problems(findings []vet.Finding) (all []Problem) {
	for _, f := range findings {
		p := Problem{Check: f.Check, Message: f.Message}
		switch {
		case d.budget.Poll() != nil:
			return all
		case f.File == d.Name:
			p.Span = d.tokenAt(d.offset(f.Line, f.Column))
		case p.IsError():
			p.Span, p.Message = d.importOf(f.File), f.String()
		default:
			continue
		}
		all = append(all, p)
	}
	return all
}

// tokenAt returns the token that starts at an offset, up to the end of its line. If none does,
// the span is empty.
func (d *Document) tokenAt(offset int) syntax.Span {
	end := len(d.Text)
	if next := d.lines.Of(offset) + 1; next < len(d.lines) {
		end = d.lines[next] - 1
	}
	s := syntax.Scanner{Data: d.Text[:end], Offset: offset, Unit: d.Unit}
	if t := s.Next(); t.Start == offset {
		return spanOf(t)
	}
	return syntax.Span{Start: offset, End: offset}
}

// inTest reports whether an offset is in a side of a test, or on the ":" or "=" before one.
func (d *Document) inTest(offset int) bool {
	next, _ := slices.BinarySearchFunc(d.Tests, offset+1, func(s syntax.Side, offset int) int { return s.Start - 1 - offset })
	return next > 0 && offset <= d.Tests[next-1].End
}

// Failure returns the problem of a test that did not pass. It covers the test's first line.
func (d *Document) Failure(r suite.Result) Problem {
	start := d.offset(r.Line, 1)
	line, _, _ := bytes.Cut(d.Text[start:], []byte("\n"))
	indent := len(line) - len(bytes.TrimLeft(line, " \t"))
	message := map[suite.Status]string{
		suite.Fail:  "the test fails",
		suite.Limit: "the test reached a limit",
		suite.Error: "the test has an error",
	}[r.Status]
	if r.Left != "" {
		message += ": the left is " + r.Left + ", and the right is " + r.Right
	}
	if r.Message != "" {
		message += ": " + r.Message
	}
	return Problem{syntax.Span{Start: start + indent, End: start + len(line)}, "test", message}
}
