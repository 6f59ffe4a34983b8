package engine

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/tools/compare"
	"github.com/dgoim/dgoimc/internal/tools/view/viewer"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// The limits of the exact gear, as the page uses it.
const (
	fewFrames    = 100
	mostRecorded = 2_000     // frames
	mostNodes    = 2_000     // in one picture
	mostMeasured = 1_000_000 // transitions
)

// parseForRun parses the source, and gives a run the size of integers and the kind of
// arguments that it was read with.
func (j *job) parseForRun() (*frontend.Source, launch.Options, error) {
	parsed, err := j.source().Parse(j.budget, j.note)
	if err != nil {
		return nil, launch.Options{}, err
	}
	o, stated := j.runOptions(), parsed.Reading.Unit.Defaults()
	o.Text, o.Integers = stated.Text, stated.Integers
	o.Seed = new(int64(1)) // so that a step in a link is always the same state
	o.Pass = strings.Fields(strings.ReplaceAll(j.Pass, ",", " "))
	if o.MaxNodes, err = nodes("the most live nodes", j.MaxNodes); err == nil {
		o.MaxCopy, err = nodes("the largest box to copy", j.MaxCopy)
	}
	return parsed, o, err
}

// nodes reads a field of Options that is a number of nodes, or is empty for 0.
func nodes(what, text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if text != "" && (err != nil || n < 1) {
		return 0, fmt.Errorf("%s, in Options, must be a whole number above 0, and not %.20q", what, text)
	}
	return n, nil
}

// machine records a run as view does.
func (j *job) machine() error {
	parsed, run, err := j.parseForRun()
	if err != nil {
		return err
	}
	o := watch.Options{
		Strategy: j.Strategy, Seed: run.Seed, MaxDrawn: mostNodes, Fold: true, Words: words,
		NormalForm: j.NormalForm && !j.Strategy.Passes(),
		GoOn:       "To see the rest, tick “Go on to the normal form”, by need or by value.",
	}
	if o.Arguments, err = run.Values(); err != nil {
		return err
	}
	switch j.Strategy {
	case strategy.Hybrid:
		o.MaxNodes = cmp.Or(run.MaxNodes, 2*int64(len(frontend.Translate(parsed.Term).Words)/graph.NodeWords-1)) // as in compare
	case strategy.Mixed:
		o.MaxNodes, o.MaxCopy, o.Pass, o.PassAt, o.ByHand = run.MaxNodes, run.MaxCopy, run.Pass, j.PassAt, true
	case strategy.Need, "":
		// To pass a redex changes the strategy to mixed, which must come to the same step.
		o.ByHand = !o.NormalForm && run.MaxNodes == 0 && run.MaxCopy == 0 && len(run.Pass) == 0
	}
	o.MaxSteps, o.Input, o.BeforeStep = mostMeasured, strings.NewReader(j.Input), j.pace()
	page, err := viewer.Within(j.budget, sourceName, parsed, o)
	if err != nil {
		return err
	}
	j.reply.Page = string(page.HTML)
	return nil
}

// A Cut is where a recording ended for want of time.
type Cut struct {
	Step   uint64 `json:"step"`
	Record uint64 `json:"record"` // for the request that records more
}

// pace returns the function that ends a recording in good time, because one that runs out of time
// gives no page. A recording has a quarter of the time, or a half while it is short or has not reached
// the step in a link. It is measured in frames, since all the transitions by which print reads
// its operand are one frame.
func (j *job) pace() func(made uint64) error {
	var linked, frames uint64
	fmt.Sscanf(j.Frame, "step=%d", &linked)
	start := time.Now()
	return func(made uint64) error {
		if frames == mostRecorded {
			return gear.Limit(fault.Error{Message: fmt.Sprintf("step limit of %d reached", mostRecorded), Advice: fault.RaiseSteps})
		}
		allowed := j.budget.Time / 4
		if made <= linked || frames < fewFrames {
			allowed = j.budget.Time / 2
		}
		late := allowed > 0 && time.Since(start) > allowed
		if late || j.Record > 0 && frames >= j.Record && made > linked {
			j.reply.Cut = &Cut{Step: made, Record: max(2*frames, fewFrames)}
			return &gear.LimitError{Reason: "it is slow to draw"}
		}
		frames++
		return nil
	}
}

// costs measures the program as compare does. There each strategy has limits of its own, and
// has them again for its curve, so here they are a part of the request's.
func (j *job) costs() error {
	parsed, o, err := j.parseForRun()
	if err != nil {
		return err
	}
	o.MaxSteps, o.Timeout = mostMeasured, j.budget.Time/5
	rows, err := compare.Run(context.Background(), parsed, compare.Options{Options: o, Curves: true, Words: words}, strings.NewReader(j.Input))
	if err != nil {
		return err
	}
	if advice := compare.Advice(rows); advice != "" {
		j.note(advice)
	}
	io := o.Over(parsed.Reading.Unit.Defaults()).IO
	for i, row := range rows {
		if row.Strategy == strategy.Name && row.Outcome == "refused" && (io == "bits" || io == "bytes") {
			rows[i].Message = "passes alone cannot read a stream" // the command's message is about its flags
		}
	}
	j.reply.Plot = string(compare.Plot(sourceName, rows))
	j.reply.Costs = rows
	return nil
}
