package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A reporter runs the cases of each section and prints its tables.
type reporter struct {
	w io.Writer
	race
	failed []string // the cases that dgoimc failed
}

func report(ctx context.Context, w io.Writer, o options) error {
	own, outside, err := selectCases(o)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "dgoimc-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	engines, err := selectEngines(ctx, o, scratch)
	if err != nil {
		return err
	}

	r := reporter{w: w, race: race{engines, o.runs, o.timeout, scratch}}
	fmt.Fprintf(w, "Best of %d on %s/%s, %d cores, %s. A ratio above 1 is in dgoimc's favour.\n\n",
		o.runs, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	err = r.comparison(ctx, "Programs", own)
	if err == nil {
		err = r.comparison(ctx, "Outside cases", outside)
	}
	if err == nil && o.integers {
		err = r.integers(ctx)
	}
	if err == nil && o.language {
		err = r.language(ctx)
	}
	if err == nil && o.inspect {
		err = r.inspection(ctx, own)
	}
	if err == nil && o.value {
		err = r.byValue(ctx)
	}
	if err == nil && o.equal {
		err = r.conversion(ctx)
	}
	if err == nil && o.many {
		err = r.many(ctx, o.before)
	}
	if err == nil && o.lsp {
		err = r.editing(ctx)
	}
	if err == nil && o.overhead {
		err = r.overhead(ctx)
	}
	if err == nil && o.scale {
		err = r.scale(ctx)
	}
	if err == nil && o.limits != nil {
		err = r.limits(ctx, o.limits, scratch)
	}
	if err == nil && len(r.failed) > 0 {
		err = fmt.Errorf("dgoimc failed on %s", strings.Join(r.failed, ", "))
	}
	return err
}

func selectCases(o options) (own, outside []benchCase, err error) {
	for _, p := range programs {
		if o.only.MatchString(p.name) {
			c, err := p.sized(cmp.Or(o.sizes[p.name], p.size))
			if err != nil {
				return nil, nil, err
			}
			own = append(own, c)
		}
	}
	if o.cases != "" {
		if outside, err = loadCases(o.cases); err != nil {
			return nil, nil, err
		}
		outside = slices.DeleteFunc(outside, func(c benchCase) bool { return !o.only.MatchString(c.name) })
	}
	if len(own)+len(outside) == 0 && !o.integers && !o.language && !o.equal && !o.many && !o.value && !o.inspect && !o.overhead && !o.scale && !o.lsp && o.limits == nil {
		return nil, nil, errors.New("-only matches no case")
	}
	return own, outside, nil
}

func selectEngines(ctx context.Context, o options, scratch string) ([]engine, error) {
	work, err := filepath.Abs(cmp.Or(o.work, scratch))
	if err != nil {
		return nil, err
	}
	log.Print("building dgoimc and warming a Go cache")
	ours, err := buildDgoimc(ctx, scratch, work, strings.Fields(o.flags))
	if err != nil {
		return nil, err
	}
	engines := []engine{ours}
	if o.trained {
		engines = append(engines, &dgoimc{"trained", ours.path, ours.warmCache, ours.flags, true})
	}
	if o.eval {
		engines = append(engines, inProcess{"eval", ours.path})
	}
	if o.before != "" {
		before := &dgoimc{"before", o.before, ours.warmCache, ours.flags, false}
		if err := before.warm(ctx, scratch); err != nil {
			return nil, err
		}
		if engines = append(engines, before); o.eval {
			engines = append(engines, inProcess{"eval before", o.before})
		}
	}
	if o.ghc {
		engines = append(engines, findGHC(ctx, work))
	}
	for _, in := range o.interpreters {
		engines = append(engines, in)
	}
	return engines, nil
}

func (r *reporter) rows(ctx context.Context, race race, cases ...benchCase) ([]row, error) {
	var rows []row
	for _, c := range cases {
		log.Print(c.name)
		row, err := race.run(ctx, &c)
		if err != nil {
			return nil, err
		}
		if row.outcomes[0].failure != "" {
			r.failed = append(r.failed, c.name)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (r *reporter) comparison(ctx context.Context, title string, cases []benchCase) error {
	rows, err := r.rows(ctx, r.race, cases...)
	if len(rows) == 0 {
		return err
	}
	fmt.Fprintf(r.w, "### %s\n\n", title)
	for _, m := range []metric{runTime, runPeak, buildTime} {
		markdown(r.w, m.compare(r.names(), rows))
	}
	return nil
}

// section prints the time and the memory of some cases.
func (r *reporter) section(ctx context.Context, title string, race race, cases ...benchCase) error {
	rows, err := r.rows(ctx, race, cases...)
	if err != nil {
		return err
	}
	fmt.Fprintf(r.w, "### %s\n\n", title)
	for _, m := range []metric{runTime, runPeak} {
		markdown(r.w, m.compare(race.names(), rows))
	}
	return nil
}

// alone is the race without the peers.
func (r *reporter) alone() race {
	alone := r.race
	alone.engines = r.engines[:1]
	return alone
}

// overhead measures the identity program, which leaves only the runtime.
func (r *reporter) overhead(ctx context.Context) error {
	idle := benchCase{name: "start-up", ext: ".lam", source: []byte(`\x.x`), io: "bytes"}
	busy := idle
	busy.name, busy.input = "identity, 100 MB", randomText(seeded(), 100_000_000, letters+" \n")
	busy.expected = busy.input

	often := r.ours()
	often.runs = max(often.runs, 50) // a millisecond is easily disturbed
	first, err := r.rows(ctx, often, idle)
	if err != nil {
		return err
	}
	second, err := r.rows(ctx, r.ours(), busy)
	if err != nil {
		return err
	}
	fmt.Fprint(r.w, "### Overhead\n\n")
	for _, m := range []metric{runTime, runPeak} {
		markdown(r.w, m.compare(often.names(), append(first, second...))[:3])
	}
	return nil
}

func (r *reporter) scale(ctx context.Context) error {
	table := [][]string{costHeader("Shape and nodes")}
	for _, s := range shapes {
		rows, err := r.rows(ctx, r.alone(), s.sized(100_000), s.sized(1_000_000))
		if err != nil {
			return err
		}
		table = append(table, costs(rows[0]), costs(rows[1]), growth(rows[0], rows[1]))
	}
	fmt.Fprint(r.w, "### Scale\n\n")
	markdown(r.w, table)
	return nil
}
