package editor

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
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
// before the warnings. After an error, which is a limit, it returns those that it has.
func (d *Document) Problems() ([]Problem, error) {
	findings, definitions, err := d.findings()
	all := d.problems(findings)
	if err == nil {
		var inTests []Problem
		inTests, err = d.testProblems(definitions)
		all = append(all, inTests...)
	}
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

// findings returns vet's findings outside the tests, and the definitions for the tests to use.
// Unlike vet, it goes on after a syntax error in a list of definitions.
func (d *Document) findings() ([]vet.Finding, *syntax.Unit, error) {
	findings, err := vet.Check(d.budget, d.source)
	if err != nil && len(d.Definitions)+len(d.Terms) == 0 && !driver.IsLimit(err) {
		return nil, d.Unit, nil // a text may be empty so far, or have only tests
	} else if len(findings) == 0 || !d.readsOn(findings[0]) {
		return findings, d.Unit, err
	}
	tolerant := d.source
	tolerant.Tolerant = true
	parsed, err := tolerant.Survey(d.budget)
	if err != nil || len(parsed.Reading.Unit.Faults) == 0 {
		return findings, d.Unit, err
	}
	findings, err = vet.CheckSurvey(d.budget, parsed)
	// A broken definition may be the one that uses another.
	findings = slices.DeleteFunc(findings, func(f vet.Finding) bool { return f.Check == "unused" })
	for _, broken := range parsed.Reading.Unit.Faults {
		findings = append(findings, d.syntaxFinding(broken))
	}
	return findings, parsed.Reading.Unit, err
}

// readsOn reports whether a finding is a syntax error that may hide others. After a failed import,
// or in a text that may be one term, the others would mostly follow from the first.
func (d *Document) readsOn(first vet.Finding) bool {
	s := d.Scan(d.Start, len(d.Code))
	inDefinitions := d.Form != syntax.List || s.Peek().Kind == syntax.Name && s.StartsItem()
	return first.Check == "syntax" && first.File == d.Name && d.offset(first.Line, first.Column) >= d.Start && inDefinitions
}

func (d *Document) syntaxFinding(err error) vet.Finding {
	e := fault.Of(err)
	return vet.Finding{File: e.Place.File, Line: e.Place.Line, Column: e.Place.Col, Check: "syntax", Message: e.Sentence(d.source.Words)}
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

// testProblems checks the terms of the tests. It first parses each alone, so that a broken one
// hides nothing in the others. It then gives vet the rest as the elements of one list, because a
// check of each would read the same definitions again and again.
func (d *Document) testProblems(definitions *syntax.Unit) (all []Problem, err error) {
	sound := map[bool][][]syntax.Span{} // by whether the test is meant to fail
	for _, test := range d.Tests {
		for _, side := range d.Sides(test) {
			broken, err := d.syntaxError(side)
			if err != nil {
				return all, err
			} else if len(broken) == 0 {
				sound[test.Fails] = append(sound[test.Fails], side)
			}
			all = append(all, broken...)
		}
	}
	for fails, sides := range sound {
		findings, err := vet.Check(d.budget, d.term(definitions, d.asList(sides)))
		if err != nil {
			return all, err
		}
		for _, p := range d.problems(findings) {
			if p.Check == "call" && !fails || p.Check != "call" && d.inTest(p.Start) {
				all = append(all, p)
			}
		}
	}
	return all, nil
}

func (d *Document) inTest(offset int) bool {
	next, _ := slices.BinarySearchFunc(d.Tests, offset+1, func(c syntax.Claim, offset int) int { return c.Lines[0].Start - offset })
	return next > 0 && slices.ContainsFunc(d.Tests[next-1].Lines, func(line syntax.Span) bool { return touches(line, offset) })
}

// syntaxError parses one side of a test, and no definition. It returns at most one problem.
func (d *Document) syntaxError(side []syntax.Span) ([]Problem, error) {
	line := d.lines.Of(side[0].Start)
	var text strings.Builder
	d.copyPieces(&text, d.lines[line], side)
	u, err := d.term(d.Unit, text.String()).At(d.Name, line+1).Definitions(d.budget)
	if errors.As(err, new(*frontend.Error)) {
		return d.problems([]vet.Finding{d.syntaxFinding(err)}), nil
	} else if err != nil {
		return nil, err
	} else if len(u.Terms) == 0 {
		return []Problem{{syntax.Span{Start: side[0].Start - 1, End: side[0].End}, "syntax", "expected a term after this"}}, nil
	}
	return nil, nil
}

// asList writes some sides as a list, in which each keeps its line and column. The bracket or
// comma before a side takes the place of its ":" or "=".
func (d *Document) asList(sides [][]syntax.Span) string {
	var text strings.Builder
	end, sign := 0, "["
	for _, side := range sides {
		d.copyBlanks(&text, end, side[0].Start-1)
		text.WriteString(sign)
		end, sign = d.copyPieces(&text, side[0].Start, side), ","
	}
	return text.String() + "\n]"
}

// copyPieces writes the text from an offset to the end of some pieces, with blanks for all but those.
func (d *Document) copyPieces(out *strings.Builder, from int, pieces []syntax.Span) (end int) {
	for _, piece := range pieces {
		d.copyBlanks(out, from, piece.Start)
		out.Write(d.Text[piece.Start:piece.End])
		from = piece.End
	}
	return from
}

// copyBlanks writes enough line breaks and spaces to get from one offset to another.
func (d *Document) copyBlanks(out *strings.Builder, from, to int) {
	text := d.Text[from:to]
	out.WriteString(strings.Repeat("\n", bytes.Count(text, []byte("\n"))))
	for range string(text[bytes.LastIndexByte(text, '\n')+1:]) {
		out.WriteByte(' ')
	}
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
