// Bench measures dgoimc's executables against GHC -O2 and against interpreters
// of binary λ-calculus. It checks every output, and prints Markdown tables of
// run time, peak memory and build time. Run it inside the checkout:
//
//	go run ./bench
//	go run ./bench -blc-bits 'uni -xx -b' -blc-bytes 'uni -xx' -cases DIR
//	go run ./bench -work DIR -only 'queens|trie' -size queens=10
//	go run ./bench -only '^$' -integers -language -equal -overhead -scale
//	go run ./bench -only '^$' -ghc=false -limits .
//
// A ratio is a peer's cost divided by dgoimc's, so above 1 dgoimc is ahead. The
// exit status is 1 if dgoimc fails a case; a peer's failure is only reported.
//
// # Outside cases
//
// The directory given to -cases holds a NAME.json for each case:
//
//	{"program": "primes.lam", "io": "bits", "input": "primes.in", "expected": "primes.out", "take": 8192}
//
// Paths are relative to the directory. The program is in any format that
// dgoimc reads, and io is bits, bytes or term. With term, the expected file is
// the normal form, in which names do not matter. Input is optional. So are take,
// the number of bytes to read of an endless output, and train, another input
// for the column of trained executables.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/bench/internal/crossing"
)

type options struct {
	runs                                                           int
	timeout                                                        time.Duration
	only, limits                                                   *regexp.Regexp
	sizes                                                          map[string]int
	work, cases, flags, before                                     string
	ghc, eval, trained, overhead, scale, integers, equal, language bool
	many, inspect, value, lsp                                      bool
	interpreters                                                   interpreters
}

func main() {
	crossing.Init()
	log.SetFlags(0)
	o := parseFlags()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := report(ctx, os.Stdout, o); err != nil {
		log.Fatal("bench: ", err)
	}
}

func parseFlags() options {
	o := options{only: regexp.MustCompile(""), sizes: map[string]int{}}
	flag.IntVar(&o.runs, "runs", 3, "take the best time of `N` runs")
	flag.DurationVar(&o.timeout, "timeout", time.Minute, "limit on each run")
	flag.StringVar(&o.work, "work", "", "keep GHC's builds and a warm Go cache in `DIR`, for the next time")
	flag.StringVar(&o.cases, "cases", "", "add the outside cases in `DIR`; see go doc ./bench")
	flag.StringVar(&o.flags, "dgoimc-flags", "", "pass `FLAGS` to the compiler, such as -O0")
	flag.BoolVar(&o.ghc, "ghc", true, "compare with GHC; -ghc=false leaves it out")
	flag.BoolVar(&o.eval, "eval", true, "add dgoimc eval, with its start-up; -eval=false leaves it out")
	flag.BoolVar(&o.trained, "trained", false, "add executables that are trained on another input than the timed one")
	flag.StringVar(&o.before, "before", "", "add the executables and the eval of another dgoimc, at `PATH`")
	flag.BoolVar(&o.overhead, "overhead", false, "add start-up, and 100 MB through the identity program")
	flag.BoolVar(&o.integers, "integers", false, "add programs on integers, against the same functions in Go")
	flag.BoolVar(&o.language, "language", false, "add the counting of words, big integers and call-by-value")
	flag.BoolVar(&o.value, "value", false, "add programs that run by value, against Chez Scheme and ocamlopt")
	flag.BoolVar(&o.equal, "equal", false, "add dgoimc equal on large numerals and trees")
	flag.BoolVar(&o.many, "many", false, "add the grading of 200 submissions, and verdicts on all closed terms of up to 26 bits")
	flag.BoolVar(&o.inspect, "inspect", false, "add how much slower eval is with --explain and --profile, on fib and the programs that -only matches")
	flag.BoolVar(&o.lsp, "lsp", false, "add the time from an edit to the language server's diagnostics")
	flag.BoolVar(&o.scale, "scale", false, "add generated terms of 100,000 and 1,000,000 nodes")
	flag.Func("only", "run the programs and outside cases whose names match `REGEXP`", func(s string) (err error) {
		o.only, err = regexp.Compile(s)
		return err
	})
	flag.Func("limits", "add how far commands go past their limits, for the pairs whose \"command: explosion\" matches `REGEXP`; . for all", func(s string) (err error) {
		o.limits, err = regexp.Compile(s)
		return err
	})
	flag.Func("size", "change the size of a program's input, as `NAME=N`", o.setSize)
	for _, io := range []string{"bits", "bytes"} {
		flag.Func("blc-"+io, "add an interpreter by its `COMMAND` for "+io+"; it reads the term and then the input", func(s string) error {
			return o.interpreters.add(io, s)
		})
	}
	flag.Parse()
	if flag.NArg() > 0 || o.runs < 1 || o.timeout <= 0 {
		fmt.Fprintln(os.Stderr, "bench takes only flags, and -runs and -timeout must be positive")
		flag.Usage()
		os.Exit(2)
	}
	return o
}

func (o *options) setSize(assignment string) error {
	name, number, _ := strings.Cut(assignment, "=")
	if !slices.ContainsFunc(programs, func(p program) bool { return p.name == name }) {
		return fmt.Errorf("no program is called %q", name)
	}
	size, err := strconv.Atoi(number)
	if err != nil || size < 1 {
		return errors.New("the size must be a positive number")
	}
	o.sizes[name] = size
	return nil
}
