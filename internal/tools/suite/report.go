package suite

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"runtime"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/dgoim/dgoimc/runtime/budget"
)

// Tests is a series of tests, which may be loaded as they are needed.
type Tests = iter.Seq[Test]

// A Report runs tests on every core, and prints their results in order.
type Report struct {
	JSON    bool
	Explain bool           // each sheet with a failure ends with a Diagnosis
	Counts  map[Status]int // of the tests that have been printed

	Sheets []*Sheet // one for each student, or a single one if nobody is graded

	Note func(string) // with JSON it is told what could not be read of a submission, unless it is nil

	printed bool // something comes before the summary
	doctor  doctor
}

// Run runs the tests, each with the given limits. As text, it prints those that did not pass,
// and then a summary or a table of scores. An error means that the report is not complete.
func (r *Report) Run(ctx context.Context, w io.Writer, tests Tests, limits budget.Limits) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	const ahead = 1 << 14 // how many tests may end while an earlier one still runs
	inOrder, cores := make(chan chan Result, ahead), make(chan struct{}, runtime.GOMAXPROCS(0))
	go func() {
		defer close(inOrder)
		for t := range tests {
			result := make(chan Result, 1)
			select {
			case inOrder <- result:
			case <-ctx.Done():
				return
			}
			cores <- struct{}{}
			go func() {
				outcome := t.Run(budget.New(ctx, limits))
				if r.Explain && outcome.evaluated != nil {
					outcome.trace = outcome.evaluated.trace(budget.New(ctx, limits), outcome.Status)
				}
				result <- outcome
				<-cores
			}()
		}
	}()
	r.Counts = map[Status]int{}
	for result := range inOrder {
		if text := r.add(<-result); len(text) == 0 {
			continue
		} else if _, err := w.Write(text); err != nil {
			return err
		}
	}
	if len(r.Counts) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	var text bytes.Buffer
	r.diagnose(&text)
	if !r.JSON {
		text.Write(r.summary())
	}
	_, err := text.WriteTo(w)
	return err
}

// diagnose ends the latest sheet with its diagnosis, if it has one.
func (r *Report) diagnose(text *bytes.Buffer) {
	d := r.doctor.finish()
	if d == nil {
		return
	}
	r.Sheets[len(r.Sheets)-1].Diagnosis = d
	if r.JSON {
		writeJSON(text, d)
	} else {
		text.WriteString(d.String())
	}
}

func writeJSON[T Result | *Diagnosis](text *bytes.Buffer, line T) {
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(false)
	encoder.Encode(line) // which cannot fail on strings and integers
}

// add counts a result, and returns what is printed for it.
func (r *Report) add(result Result) []byte {
	var text bytes.Buffer
	if n := len(r.Sheets); n == 0 || r.Sheets[n-1].Student != result.student {
		r.diagnose(&text)
		r.Sheets = append(r.Sheets, &Sheet{Student: result.student})
		for _, note := range r.Sheets[n].Notes() {
			if !r.JSON {
				fmt.Fprintln(&text, note)
			} else if r.Note != nil {
				r.Note(note)
			}
		}
	}
	if result.trace != nil {
		r.doctor.add(result)
	}
	result.evaluated, result.trace = nil, nil
	sheet := r.Sheets[len(r.Sheets)-1]
	sheet.Results = append(sheet.Results, result)
	r.Counts[result.Status]++
	if r.JSON {
		writeJSON(&text, result)
	} else {
		text.WriteString(sheet.Problem(len(sheet.Results) - 1))
	}
	r.printed = r.printed || text.Len() > 0
	return text.Bytes()
}

// String returns the test's place, status and text on one line, and under it what went wrong.
func (r Result) String() string {
	text := fmt.Sprintf("%s:%d: %s: %s", r.File, r.Line, r.Status, r.Test)
	if r.Submission != "" {
		text = oneLine(r.Submission) + ": " + text
	}
	if r.Left != "" {
		text += "\nleft:  " + r.Left + "\nright: " + r.Right
	}
	if r.Message != "" {
		text += "\n" + r.Message
	}
	return printable(text) + "\n"
}

// printable indents every line but the first, and replaces control characters. A submission
// chooses its own error messages, and must not be able to forge a line of the report.
func printable(text string) string {
	return strings.ReplaceAll(strings.Map(func(r rune) rune {
		if r == '\n' || r == '\t' || unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text), "\n", "\n    ")
}

func oneLine(name string) string {
	return printable(strings.NewReplacer("\n", " ", "\t", " ").Replace(name))
}

func total(counts map[Status]int) int {
	return counts[Pass] + counts[Fail] + counts[Limit] + counts[Error]
}

func (r *Report) summary() []byte {
	var text bytes.Buffer
	if r.Sheets[0].Student == nil {
		fmt.Fprintf(&text, "%d of %d passed", r.Counts[Pass], total(r.Counts))
		for i, status := range []Status{Fail, Limit, Error} {
			if n := r.Counts[status]; n > 0 {
				fmt.Fprintf(&text, ", %d %s", n, []string{"failed", "reached a limit", "had an error"}[i])
			}
		}
		return append(text.Bytes(), '\n')
	}
	if r.printed {
		text.WriteByte('\n')
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	header, points := "submission\tscore\tfail\tlimit\terror", r.Sheets[0].HasExercises()
	if points {
		header += "\tpoints"
	}
	fmt.Fprintln(table, header)
	for _, s := range r.Sheets {
		counts := map[Status]int{}
		for _, result := range s.Results {
			counts[result.Status]++
		}
		fmt.Fprintf(table, "%s\t%d/%d\t%d\t%d\t%d", s.Name(), counts[Pass], total(counts), counts[Fail], counts[Limit], counts[Error])
		if points {
			fmt.Fprintf(table, "\t%v", s.Total())
		}
		fmt.Fprintln(table)
	}
	table.Flush()
	return text.Bytes()
}
