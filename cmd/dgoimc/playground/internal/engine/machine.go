package engine

import (
	"context"
	"strings"

	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/compare"
	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/view/viewer"
	"github.com/dgoim/dgoimc/cmd/dgoimc/internal/view/watch"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// The limits of the exact gear, in transitions and in nodes.
const (
	mostRecorded = 2_000
	mostNodes    = 2_000 // in one picture
	mostMeasured = 1_000_000
)

// parseForRun parses the source, and gives a run the size of integers and the kind of
// arguments that it was read with.
func (j *job) parseForRun() (*frontend.Source, launch.Options, error) {
	parsed, err := j.source().Parse(j.note)
	if err != nil {
		return nil, launch.Options{}, err
	}
	o, stated := j.runOptions(), parsed.Reading.Unit.Defaults()
	o.Text, o.Integers = stated.Text, stated.Integers
	o.Seed = new(int64(1)) // so that a step in a link is always the same state
	return parsed, o, nil
}

// machine records a run as view does.
func (j *job) machine() error {
	parsed, run, err := j.parseForRun()
	if err != nil {
		return err
	}
	o := watch.Options{
		Strategy: j.Strategy, Seed: run.Seed, Input: strings.NewReader(j.Input), MaxSteps: mostRecorded, MaxDrawn: mostNodes, Fold: true,
		NormalForm: j.NormalForm && j.Strategy != strategy.Name && j.Strategy != strategy.Hybrid,
		GoOn:       "To see the rest, tick “Go on to the normal form”, by need or by value.",
	}
	if o.Arguments, err = run.Values(); err != nil {
		return err
	}
	page, err := viewer.Within(j.budget, sourceName, parsed, o)
	if err == nil {
		j.reply.Page = reword(string(page.HTML))
	}
	return err
}

// costs measures the program as compare does. There each strategy has limits of its own, and
// has them again for its curve, so here they are a part of the request's.
func (j *job) costs() error {
	parsed, o, err := j.parseForRun()
	if err != nil {
		return err
	}
	o.Strategy, o.MaxSteps, o.Timeout = string(strategy.Hybrid), mostMeasured, j.budget.Time/5
	rows, err := compare.Run(context.Background(), parsed, compare.Options{Options: o, Curves: true}, strings.NewReader(j.Input))
	if err != nil {
		return err
	}
	if advice := compare.Advice(rows); advice != "" {
		j.note(advice)
	}
	j.reply.Plot = string(compare.Plot(sourceName, rows))
	for _, row := range rows {
		row.Message = reword(row.Message)
		j.reply.Costs = append(j.reply.Costs, row)
	}
	return nil
}
