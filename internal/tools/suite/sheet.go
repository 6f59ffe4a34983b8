package suite

import (
	"math"
	"slices"
	"strconv"
)

// A Student is who handed in a submission.
type Student struct {
	Name  string
	Notes []string // on what could not be read, or was passed over
}

// A Sheet holds the results of one student.
type Sheet struct {
	Student *Student // nil if nobody is graded
	Results []Result

	Diagnosis *Diagnosis // nil unless failures are to be explained, and there is one
}

// Name returns the student's name, on one line and safe to print.
func (s *Sheet) Name() string {
	if s.Student == nil {
		return ""
	}
	return oneLine(s.Student.Name)
}

// Notes returns the student's notes, safe to print.
func (s *Sheet) Notes() (notes []string) {
	if s.Student == nil {
		return nil
	}
	for _, note := range s.Student.Notes {
		notes = append(notes, printable(note))
	}
	return notes
}

// Problem returns the lines that say what went wrong in one of the results. It returns none if
// the test passed, or could not be loaded for the same reason as the one before it.
func (s *Sheet) Problem(i int) string {
	switch r := s.Results[i]; {
	case r.Status == Pass, r.unloaded && i > 0 && s.Results[i-1].unloaded && s.Results[i-1].Message == r.Message:
		return ""
	case r.unloaded:
		return printable(r.Message) + "\n"
	default:
		return r.String()
	}
}

// HasExercises reports whether any of the tests belongs to an exercise.
func (s *Sheet) HasExercises() bool {
	return slices.ContainsFunc(s.Results, func(r Result) bool { return r.exercise != nil })
}

// A Score is some points out of the most that there are, both rounded to hundredths.
type Score struct{ Points, Most float64 }

func newScore(points, most float64) Score {
	return Score{math.Round(points*100) / 100, math.Round(most*100) / 100}
}

func (s Score) String() string { return Decimal(s.Points) + "/" + Decimal(s.Most) }

// Decimal returns a number of points with no exponent.
func Decimal(points float64) string { return strconv.FormatFloat(points, 'f', -1, 64) }

// A Mark is the score for one exercise, or for one test that is in no exercise.
type Mark struct {
	Score
	Name       string
	IsExercise bool
	Passed     bool // every test did
	From, To   int  // its tests are Results[From:To]
}

// Marks returns the marks in the order of the tests.
func (s *Sheet) Marks() (marks []Mark) {
	for from, to := 0, 0; from < len(s.Results); from = to {
		first := s.Results[from]
		m, most := Mark{Name: first.Test}, first.worth
		to = from + 1
		if e := first.exercise; e != nil {
			m.Name, m.IsExercise, most = e.Name, true, e.Points
			to = min(from+e.tests, len(s.Results))
		}
		passed := 0
		for _, r := range s.Results[from:to] {
			if r.Status == Pass {
				passed++
			}
		}
		m.From, m.To, m.Passed = from, to, passed == to-from
		m.Score = newScore(most*float64(passed)/float64(to-from), most)
		marks = append(marks, m)
	}
	return marks
}

// Total returns the sum of the marks.
func (s *Sheet) Total() (total Score) {
	for _, m := range s.Marks() {
		total = newScore(total.Points+m.Points, total.Most+m.Most)
	}
	return total
}
