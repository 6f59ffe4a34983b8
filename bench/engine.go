package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/dgoim/dgoimc/bench/measure"
)

// An engine is a way to run λ-terms: dgoimc, or one of its peers.
type engine interface {
	name() string

	// prepare builds a case, and may use the empty directory dir for that.
	prepare(ctx context.Context, c *benchCase, dir string) (prepared, error)
}

// prepared is a case ready to run, unless build.Failure says why not.
type prepared struct {
	build  measure.Result // with no time if there is nothing to build
	args   []string
	prefix []byte // goes before the case's input

	tunings [][]string // more arguments, of which the fastest are taken
	idle    []string   // a command whose time is start-up, and is left out
}

func unable(why string) prepared { return prepared{build: measure.Result{Failure: why}} }

// An outcome is how one engine did on one case.
type outcome struct {
	build, run measure.Result // run is the best time, with the highest peak
	failure    string
	ours       bool // the engine is some way to run dgoimc, and no peer
}

// A row has an outcome for each engine, dgoimc first.
type row struct {
	name     string
	outcomes []outcome
}

// A race runs cases on several engines.
type race struct {
	engines []engine
	runs    int
	timeout time.Duration
	scratch string
}

// run builds c for every engine and then lets them take turns, so that a slow
// spell of the machine falls on all alike.
func (r race) run(ctx context.Context, c *benchCase) (row, error) {
	caseDir, err := os.MkdirTemp(r.scratch, "case")
	if err != nil {
		return row{}, err
	}
	defer os.RemoveAll(caseDir)

	outcomes, jobs := make([]outcome, len(r.engines)), make([]measure.Job, len(r.engines))
	startUp := make([]time.Duration, len(r.engines))
	fail := func(i int, why, detail string) {
		outcomes[i].fail(why)
		log.Printf("%s: %s: %s %s", c.name, r.engines[i].name(), why, detail)
	}
	for i, e := range r.engines {
		outcomes[i].ours = !isPeer(e)
		dir := filepath.Join(caseDir, fmt.Sprint(i))
		if err := os.Mkdir(dir, 0o777); err != nil {
			return row{}, err
		}
		p, err := e.prepare(ctx, c, dir)
		if err != nil {
			return row{}, err
		}
		if p.build.Failure != "" {
			why := p.build.Failure
			if p.build.Time > 0 {
				why = "build failed: " + why
			}
			fail(i, why, p.build.Stderr)
			continue
		}
		outcomes[i].build = p.build
		jobs[i] = measure.Job{Args: slices.Concat(p.args, c.args), Stdin: filepath.Join(dir, "in"), Stdout: filepath.Join(dir, "out"), Limit: c.limit(), Timeout: r.timeout}
		if err := os.WriteFile(jobs[i].Stdin, slices.Concat(p.prefix, c.input), 0o666); err != nil {
			return row{}, err
		}
		if jobs[i], _, err = fastest(ctx, jobs[i], p.tunings); err != nil {
			return row{}, err
		}
		if p.idle != nil {
			if _, startUp[i], err = fastest(ctx, measure.Job{Args: p.idle, Timeout: r.timeout}, make([][]string, 10)); err != nil {
				return row{}, err
			}
		}
	}

	for round := range r.runs {
		// An engine finds memory as the one before it left it, so the order alternates.
		turns := slices.All(jobs)
		if round%2 == 1 {
			turns = slices.Backward(jobs)
		}
		for i, job := range turns {
			if outcomes[i].failure != "" {
				continue
			}
			result, runErr := measure.Run(ctx, job)
			output, readErr := os.ReadFile(job.Stdout)
			if err := errors.Join(runErr, readErr); err != nil {
				return row{}, err
			}
			if result.Failure != "" {
				fail(i, "run failed: "+result.Failure, result.Stderr)
			} else if err := c.check(output); err != nil {
				fail(i, "wrong output", err.Error())
			} else {
				result.Time = max(result.Time-startUp[i], time.Millisecond)
				outcomes[i].record(result)
			}
		}
	}
	return row{c.name, outcomes}, nil
}

// fastest runs a job once with each list of further arguments, and returns the quickest.
func fastest(ctx context.Context, job measure.Job, tunings [][]string) (best measure.Job, least time.Duration, err error) {
	best = job
	for _, more := range tunings {
		tuned := job
		tuned.Args = slices.Concat(job.Args, more)
		result, err := measure.Run(ctx, tuned)
		if err != nil {
			return job, 0, err
		} else if result.Failure == "" && (least == 0 || result.Time < least) {
			best, least = tuned, result.Time
		}
	}
	return best, least, nil
}

// fail discards the runs that went well, but not the cost of the build.
func (o *outcome) fail(why string) { o.run, o.failure = measure.Result{}, why }

func (o *outcome) record(run measure.Result) {
	if o.run.Time == 0 || run.Time < o.run.Time {
		o.run.Time = run.Time
	}
	o.run.Peak = max(o.run.Peak, run.Peak)
}

func isPeer(e engine) bool {
	switch e.(type) {
	case *dgoimc, inProcess:
		return false
	}
	return true
}

// ours is the race without the peers.
func (r race) ours() race {
	r.engines = slices.DeleteFunc(slices.Clone(r.engines), isPeer)
	return r
}

func (r race) names() (names []string) {
	for _, e := range r.engines {
		names = append(names, e.name())
	}
	return names
}
