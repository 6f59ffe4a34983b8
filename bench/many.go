package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/bench/measure"
)

// many measures the two commands that run many small terms. The path of an earlier dgoimc may be empty.
func (r *reporter) many(ctx context.Context, before string) error {
	if err := r.grading(ctx); err != nil {
		return err
	}
	if err := r.testGrowth(ctx); err != nil {
		return err
	}
	return r.verdicts(ctx, before)
}

// best runs a job several times, and returns the fastest run. Each must end well, or with one of the statuses.
func (r *reporter) best(ctx context.Context, job measure.Job, statuses ...int) (measure.Result, error) {
	var best outcome
	job.Timeout = r.timeout
	for range r.runs {
		result, err := measure.Run(ctx, job)
		if err != nil {
			return result, err
		} else if result.Failure != "" && !slices.Contains(statuses, result.Status) {
			return result, fmt.Errorf("%s: %s %s", strings.Join(job.Args, " "), result.Failure, result.Stderr)
		}
		best.record(result)
	}
	return best.run, nil
}

// homework is a submission. Each has a name of its own, and its own predecessor function.
const homework = `student%d = \x.x
succ n f x = f (n f x)
add m n = m succ n
mul m n = m (add n) 0
pair a b k = k a b
pred n = %s
sub m n = n pred m
isZero n = n (\_ a b.b) (\a b.a)
`

// grading runs dgoimc test --each on a class in which every fifth student has pred wrong.
func (r *reporter) grading(ctx context.Context) error {
	const students, failed = 200, 4
	tests := "-- dgoimc: --numerals church\n"
	for n := 1; n <= 4; n++ {
		tests += fmt.Sprintf("-- test: add %[1]d 3 = %d\n-- test: mul %[1]d 3 = %[3]d\n-- test: succ %[1]d = %[4]d\n", n, n+3, 3*n, n+1) +
			fmt.Sprintf("-- test: pred %d = %d\n-- test: isZero (sub %[1]d %[1]d)\n", n, n-1)
	}
	class, paper, out := filepath.Join(r.scratch, "class"), filepath.Join(r.scratch, "tests.lam"), filepath.Join(r.scratch, "scores")
	err := errors.Join(os.Mkdir(class, 0o777), os.WriteFile(paper, []byte(tests), 0o666))
	for i := 0; i < students && err == nil; i++ {
		pred := `n (\p.p (\a b.pair b (succ b))) (pair 0 0) (\a b.a)`
		if i%5 == 0 {
			pred = "n"
		}
		err = os.WriteFile(filepath.Join(class, fmt.Sprintf("%03d.lam", i)), fmt.Appendf(nil, homework, i, pred), 0o666)
	}
	if err != nil {
		return err
	}
	run, err := r.best(ctx, measure.Job{Args: []string{r.engines[0].(*dgoimc).path, "test", paper, "--each", class}, Stdout: out}, failed)
	if err != nil {
		return err
	}
	scores, err := os.ReadFile(out)
	if bytes.Count(scores, []byte(" 20/20 ")) != students*4/5 || bytes.Count(scores, []byte(" 12/20 ")) != students/5 {
		r.failed = append(r.failed, "grading")
	}
	fmt.Fprint(r.w, "### Grading\n\n")
	markdown(r.w, [][]string{{"submissions", "tests in each", "seconds", "MiB"}, {fmt.Sprint(students), "20", figure(run.Time.Seconds()), figure(float64(run.Peak) / (1 << 20))}})
	return err
}

// largeTests are files that grow in one way each. A file is the start, and then a part for each number up to the size.
var largeTests = []struct {
	name, start, part string
	size              int
}{
	{"tests with a definition each", "", "f%[1]d x = x + %[1]d\n-- test: f%[1]d 0 = %[1]d\n", 5000},
	{"blocks", "let id = \\x -> x\n", "eval b%[1]d :\n  id c%[1]d\n  =d> (\\x -> x) c%[1]d\n  =b> c%[1]d\n", 3000},
	{"steps of one block", "conf long :\n  (\\x -> x x) (\\x -> x x)\n", "  =b> (\\x%[1]d -> x%[1]d x%[1]d) (\\x -> x x)\n", 10000},
}

// testGrowth compares dgoimc test on each of the largeTests with a tenth of its size. Linear growth gives 10 or less.
func (r *reporter) testGrowth(ctx context.Context) error {
	const mostGrowth = 20
	table := [][]string{{"file", "seconds at a tenth", "seconds", "growth"}}
	file, out := filepath.Join(r.scratch, "large.lam"), filepath.Join(r.scratch, "passed")
	for _, shape := range largeTests {
		var seconds [2]float64
		for i, size := range []int{shape.size / 10, shape.size} {
			text := []byte(shape.start)
			for n := range size {
				text = fmt.Appendf(text, shape.part, n)
			}
			if err := os.WriteFile(file, text, 0o666); err != nil {
				return err
			}
			run, err := r.best(ctx, measure.Job{Args: []string{r.engines[0].(*dgoimc).path, "test", file}, Stdout: out})
			if err != nil {
				return err
			}
			seconds[i] = run.Time.Seconds()
		}
		name, growth := fmt.Sprint(shape.size, " ", shape.name), seconds[1]/seconds[0]
		if growth > mostGrowth {
			r.failed = append(r.failed, name)
		}
		table = append(table, []string{name, figure(seconds[0]), figure(seconds[1]), figure(growth)})
	}
	fmt.Fprint(r.w, "### Large files of tests\n\n")
	markdown(r.w, table)
	return nil
}

// termsOf returns the terms of binary λ-calculus that have so many bits, and are under so many λs.
func termsOf(bits, lambdas int, known map[[2]int][]string) []string {
	terms, ok := known[[2]int{bits, lambdas}]
	if ok || bits < 2 {
		return terms
	} else if bits-1 <= lambdas {
		terms = append(terms, strings.Repeat("1", bits-1)+"0")
	}
	for _, body := range termsOf(bits-2, lambdas+1, known) {
		terms = append(terms, "00"+body)
	}
	for left := 2; left <= bits-4; left++ {
		for _, fun := range termsOf(left, lambdas, known) {
			for _, arg := range termsOf(bits-2-left, lambdas, known) {
				terms = append(terms, "01"+fun+arg)
			}
		}
	}
	known[[2]int{bits, lambdas}] = terms
	return terms
}

var noVerdict = regexp.MustCompile(`(?m)(^|"status":")(limit|error)`)

// verdicts runs dgoimc eval --lines on all the closed terms of up to 26 bits. The earlier
// dgoimc runs without --json, which it may not have.
func (r *reporter) verdicts(ctx context.Context, before string) error {
	const largest, mostUndecided = 26, 10
	const withError, atLimit = 1, 3 // exit statuses; without --json, some loops are errors
	var terms []string
	for bits, known := 0, map[[2]int][]string{}; bits <= largest; bits++ {
		terms = append(terms, termsOf(bits, 0, known)...)
	}
	in, out := filepath.Join(r.scratch, "terms"), filepath.Join(r.scratch, "verdicts")
	if err := os.WriteFile(in, []byte(strings.Join(terms, "\n")), 0o666); err != nil {
		return err
	}
	table := [][]string{{fmt.Sprintf("%d closed terms", len(terms)), "seconds", "terms per second", "no verdict"}}
	for i, command := range [][]string{{r.engines[0].(*dgoimc).path, "eval", "--json"}, {before, "eval"}} {
		if command[0] == "" {
			continue
		}
		run, err := r.best(ctx, measure.Job{Args: append(command, "--lines", in, "--timeout=100ms"), Stdout: out}, withError, atLimit)
		if err != nil {
			return err
		}
		answers, err := os.ReadFile(out)
		if err != nil {
			return err
		}
		undecided := len(noVerdict.FindAllIndex(answers, -1))
		if i == 0 && (undecided > mostUndecided || bytes.Count(answers, []byte("\n")) != len(terms)) {
			r.failed = append(r.failed, "verdicts")
		}
		seconds := run.Time.Seconds()
		table = append(table, []string{[]string{"dgoimc", "before"}[i], figure(seconds), figure(float64(len(terms)) / seconds), fmt.Sprint(undecided)})
	}
	fmt.Fprint(r.w, "### Verdicts\n\n")
	markdown(r.w, table)
	return nil
}
