package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"regexp"
	"slices"
	"time"

	"github.com/dgoim/dgoimc/bench/internal/crossing"
)

// An overshoot is one table of how far runs go past a limit. Each table leaves room in the
// other limits, since a run that stops at one says nothing of the rest.
type overshoot struct {
	title    string
	limits   crossing.Limits
	scale    int  // of the explosions
	longOnly bool // only those with a long source
	aim      float64
	of       func(run, idle crossing.Outcome) (value float64, ok bool)
}

var littleMemory = crossing.Limits{Time: time.Second, Memory: 32 << 20, Output: 16 << 20}

var overshoots = []overshoot{
	{
		title: "Seconds past --timeout 250ms", of: secondsLate, aim: 0.5, scale: 21,
		limits: crossing.Limits{Time: 250 * time.Millisecond, Memory: 2 << 30, Output: 256 << 20},
	},
	{title: "(Peak − idle) ÷ --max-memory 32MiB", of: memoryRatio, aim: 1.5, scale: 21, limits: littleMemory},
	// Above, the parser refuses the long sources. These get past it, to the later stages.
	{title: "The same, for sources that fit", of: memoryRatio, aim: 1.5, scale: 16, limits: littleMemory, longOnly: true},
}

// buildScale bounds the explosions that become executables, so that Go builds each in seconds.
const buildScale = 17

func secondsLate(run, _ crossing.Outcome) (float64, bool) {
	return max(run.Time-run.Allowed.Time, 0).Seconds(), run.Allowed.Time > 0
}

func memoryRatio(run, idle crossing.Outcome) (float64, bool) {
	return quotient(float64(max(run.Peak-idle.Peak, 0)), float64(run.Allowed.Memory)), run.Allowed.Memory > 0 && run.Peak > 0
}

func (m overshoot) explosions(scale int) []crossing.Explosion {
	return slices.DeleteFunc(crossing.Explosions(scale), func(e crossing.Explosion) bool { return m.longOnly && !e.Long })
}

// limits prints a table for each overshoot, with a cell for each pair whose name matches only.
func (r *reporter) limits(ctx context.Context, only *regexp.Regexp, scratch string) error {
	runner, err := crossing.NewRunner(ctx, r.engines[0].(*dgoimc).path, scratch)
	if err != nil {
		return err
	}
	fmt.Fprint(r.w, "### Limits\n\nEach pair runs once. A table leaves out the commands that do not take its limit. ",
		"The idle process is the same command on the numeral 1.\n\n")
	total := 0
	for _, m := range overshoots {
		measured, err := r.overshoot(ctx, runner, m, only)
		if err != nil {
			return err
		}
		total += measured
	}
	if total == 0 {
		return errors.New("-limits matches no pair that has a limit")
	}
	return nil
}

// overshoot prints one table and its worst cell, and returns how many cells it has.
func (r *reporter) overshoot(ctx context.Context, runner *crossing.Runner, m overshoot, only *regexp.Regexp) (measured int, err error) {
	toRun, toBuild := m.explosions(m.scale), m.explosions(min(m.scale, buildScale))
	table := [][]string{{m.title}}
	for _, e := range toRun {
		table[0] = append(table[0], e.Name)
	}
	var worst float64
	var worstPair string
	var missed int
	for _, w := range crossing.Ways {
		explosions := toRun
		if w.Builds() {
			explosions = toBuild
		}
		wanted := func(e crossing.Explosion) bool { return only.MatchString(crossing.Pair{Way: w, Explosion: e}.String()) }
		if !slices.ContainsFunc(explosions, wanted) {
			continue
		}
		log.Print(w.Label())
		idle, err := runner.Run(ctx, crossing.Pair{Way: w, Explosion: crossing.Idle}, m.limits)
		if err != nil {
			return 0, err
		} else if _, limited := m.of(idle, idle); !limited {
			continue
		}
		line := append([]string{w.Label()}, make([]string, len(explosions))...)
		for i, e := range explosions {
			if !wanted(e) {
				continue
			}
			pair := crossing.Pair{Way: w, Explosion: e}
			run, err := runner.Run(ctx, pair, m.limits)
			if err != nil {
				return 0, err
			}
			value, _ := m.of(run, idle)
			cell := fmt.Sprintf("%.2f", value)
			if measured++; value >= m.aim {
				cell, missed = "**"+cell+"**", missed+1
			}
			if value >= worst {
				worst, worstPair = value, pair.String()
			}
			if run.Fault != "" {
				log.Printf("%v: %s", pair, run.Fault)
				cell, r.failed = cell+" failed", append(r.failed, pair.String())
			}
			line[1+i] = cell
		}
		table = append(table, line)
	}
	if measured > 0 {
		markdown(r.w, table)
		fmt.Fprintf(r.w, "The worst is %.2f, for %s. The aim is under %g, and %d of %d pairs miss it.\n\n", worst, worstPair, m.aim, missed, measured)
	}
	return measured, nil
}
