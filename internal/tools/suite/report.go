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
	JSON   bool
	Counts map[Status]int // of the tests that have been printed

	scores []score // one for each submission
	last   Result
}

type score struct {
	submission string
	counts     map[Status]int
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
			go func() { result <- t.Run(budget.New(ctx, limits)); <-cores }()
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
	if r.JSON || len(r.Counts) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	_, err := w.Write(r.summary())
	return err
}

// add counts a result, and returns what is printed for it.
func (r *Report) add(result Result) []byte {
	last := r.last
	r.last = result
	if r.Counts[result.Status]++; result.Submission != "" {
		if result.Submission != last.Submission {
			r.scores = append(r.scores, score{result.Submission, map[Status]int{}})
		}
		r.scores[len(r.scores)-1].counts[result.Status]++
	}
	var text bytes.Buffer
	switch {
	case r.JSON:
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		encoder.Encode(result) // which cannot fail on strings and integers
	case result.unloaded && last.unloaded && result.Submission == last.Submission && result.Message == last.Message:
	case result.unloaded:
		fmt.Fprintln(&text, printable(result.Message))
	case result.Status != Pass:
		text.WriteString(result.String())
	}
	return text.Bytes()
}

// String returns the test's place, status and text on one line, and under it what went wrong.
func (r Result) String() string {
	text := fmt.Sprintf("%s:%d: %s: %s", r.File, r.Line, r.Status, r.Test)
	if r.Submission != "" {
		text = r.Submission + ": " + text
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

func total(counts map[Status]int) int {
	return counts[Pass] + counts[Fail] + counts[Limit] + counts[Error]
}

func (r *Report) summary() []byte {
	var text bytes.Buffer
	if len(r.scores) == 0 {
		fmt.Fprintf(&text, "%d of %d passed", r.Counts[Pass], total(r.Counts))
		for i, status := range []Status{Fail, Limit, Error} {
			if n := r.Counts[status]; n > 0 {
				fmt.Fprintf(&text, ", %d %s", n, []string{"failed", "reached a limit", "had an error"}[i])
			}
		}
		return append(text.Bytes(), '\n')
	}
	if r.Counts[Pass] < total(r.Counts) {
		text.WriteByte('\n')
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "submission\tscore\tfail\tlimit\terror")
	for _, s := range r.scores {
		name := printable(strings.NewReplacer("\n", " ", "\t", " ").Replace(s.submission))
		fmt.Fprintf(table, "%s\t%d/%d\t%d\t%d\t%d\n", name, s.counts[Pass], total(s.counts), s.counts[Fail], s.counts[Limit], s.counts[Error])
	}
	table.Flush()
	return text.Bytes()
}
