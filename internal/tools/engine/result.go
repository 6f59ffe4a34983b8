package engine

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// survey returns how the source is read and shown, by its own flags and the page's options,
// and whether it has effects. An error in it is left for the request itself to report.
func (j *job) survey() (d syntax.Dialect, effects bool) {
	if parsed, err := j.source().Survey(j.budget); err == nil {
		d, effects = parsed.Reading.Unit.Dialect, ground.HasEffects(parsed.Term.Origins)
	}
	d.NoPrelude = d.NoPrelude || j.NoPrelude
	return d, effects
}

// result runs the program as eval does. It prints pretty, unless it is told otherwise.
func (j *job) result() error {
	o := j.runOptions()
	if d, effects := j.survey(); j.Print == "" && !statesPrinting(d) {
		o.As, j.reply.Pretty = "pretty", !effects
	}
	var out strings.Builder
	streams := launch.Streams{In: strings.NewReader(j.Input), Out: &out, Err: &out}
	err := driver.Eval(j.budget, j.source(), driver.Evaluation{Options: o, Streams: streams, Note: j.note, AnyLoop: true})
	j.reply.Output = out.String()
	return err
}

// glance is result for a line of the page that is shown only if it is short and comes soon.
func (j *job) glance() error {
	j.budget = j.budget.Part(budget.Limits{Time: 2 * time.Second, Memory: j.budget.Memory, Output: 1 << 10})
	return j.result()
}

// A Test is the outcome of one of the source's tests.
type Test struct {
	Line   int          `json:"line"`
	Test   string       `json:"test"`
	Status suite.Status `json:"status"`
	Detail string       `json:"detail,omitempty"`
}

const (
	mostTests     = 500
	leastTestTime = 20 * time.Millisecond
)

// tests runs the source's tests. Each has a share of the time that is left, so those that loop leave
// some for the rest. Any that ran out of time then have a second turn, if the others left enough.
func (j *job) tests() error {
	end := time.Now().Add(j.budget.Time)
	tests, err := suite.Load(j.budget, j.source())
	if len(tests) > mostTests {
		tests, err = tests[:mostTests], &gear.LimitError{Reason: fmt.Sprintf("the playground runs only the first %d tests", mostTests)}
	}
	share := func(among int) time.Duration {
		even := (time.Until(end) / time.Duration(among)).Truncate(leastTestTime)
		return min(max(even, leastTestTime), j.budget.Time/5)
	}
	var unfinished []int
	had := make([]time.Duration, len(tests))
	for i, t := range tests {
		had[i] = share(len(tests) - i)
		j.reply.Tests = append(j.reply.Tests, j.test(t, had[i]))
		if j.reply.Tests[i].Status == suite.Limit {
			unfinished = append(unfinished, i)
		}
	}
	for n, i := range unfinished {
		if limit := share(len(unfinished) - n); limit > had[i] {
			j.reply.Tests[i] = j.test(tests[i], limit)
		}
	}
	return err
}

func (j *job) test(t suite.Test, limit time.Duration) Test {
	t.Words = words
	r := t.Run(budget.New(context.Background(), budget.Limits{Time: limit, Memory: j.budget.Memory}))
	if r.Left != "" {
		r.Message = strings.TrimSpace("left:  " + r.Left + "\nright: " + r.Right + "\n" + r.Message)
	}
	return Test{r.Line, r.Test, r.Status, r.Message}
}
