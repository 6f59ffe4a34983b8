package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
)

// inspected is dgoimc eval with --explain, or with --profile.
type inspected struct {
	inProcess
	profile bool
}

func (e inspected) prepare(ctx context.Context, c *benchCase, dir string) (prepared, error) {
	p, err := e.inProcess.prepare(ctx, c, dir)
	if p.args = append(p.args, e.label); e.profile {
		p.args = append(p.args, filepath.Join(dir, "profile"))
	}
	return p, err
}

// inspection measures how much slower --explain and --profile make dgoimc eval, on some
// programs and on a function of integers.
func (r *reporter) inspection(ctx context.Context, programs []benchCase) error {
	path := r.engines[0].(*dgoimc).path
	race := r.race
	race.engines = []engine{inProcess{"eval", path}, inspected{inProcess{"--explain", path}, false}, inspected{inProcess{"--profile", path}, true}}
	rows, err := r.rows(ctx, race, append(slices.Clone(programs), integerCases[0])...)
	if err != nil {
		return err
	}
	table := [][]string{{"Run time", "eval", "--explain", "--profile"}}
	for _, row := range rows {
		cells, plain := []string{row.name}, row.outcomes[0]
		for i, o := range row.outcomes {
			cell := fmt.Sprintf("%.2f s", o.run.Time.Seconds())
			if o.failure != "" {
				cell, r.failed = o.failure, append(r.failed, row.name+" "+race.engines[i].name())
			} else if i > 0 && plain.failure == "" {
				cell += fmt.Sprintf(" (%.1f times eval)", o.run.Time.Seconds()/plain.run.Time.Seconds())
			}
			cells = append(cells, cell)
		}
		table = append(table, cells)
	}
	fmt.Fprint(r.w, "### Explaining and profiling\n\n")
	markdown(r.w, table)
	return nil
}
