// Package compare runs one program in the exact gear under several evaluation strategies, and
// reports the costs as a table, as JSON Lines, as CSV or as a plot. Each run gets a budget
// of its own, so that one which never ends leaves time for the rest.
package compare

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/passes"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A Row is what one strategy cost.
type Row struct {
	Strategy    strategy.Strategy `json:"strategy"`
	MaxNodes    int64             `json:"max_nodes,omitempty"`
	MaxCopy     int64             `json:"max_copy,omitempty"`
	Pass        []string          `json:"pass,omitempty"`
	Outcome     string            `json:"outcome"`           // ended, limit, refused or error
	Message     string            `json:"message,omitempty"` // unless it ended
	B           uint64            `json:"b"`
	Transitions uint64            `json:"transitions"`
	PeakNodes   int64             `json:"peak_nodes"`
	PeakToken   int64             `json:"peak_token"`          // the longest history, or the most symbols
	PeakLive    int64             `json:"peak_live,omitempty"` // without garbage; 0 unless it was measured
	Declined    uint64            `json:"declined,omitempty"`
	Seconds     float64           `json:"seconds,omitempty"`

	curve           []point
	appliedArgument bool // the run failed by applying an integer argument as a function
}

// A point is the most space taken since the point before.
type point struct {
	step  uint64
	space int64
}

// Options are the run flags that all strategies share, the runs to make, and what to measure.
type Options struct {
	launch.Options
	Sweep
	Time, Curves bool
	Live         bool        // measure PeakLive
	Words        fault.Words // of the advice in a Row
}

// maxInput bounds the input, which is kept so that each strategy can read it.
const maxInput = 64 << 20

type comparison struct {
	Options
	program launch.Program
	input   func() ([]byte, error)
}

// Run returns a row for each run of the sweep. They all get the same input and make the
// same choices, and their output is dropped. Flags that the source states are defaults for o.
func Run(ctx context.Context, s *frontend.Source, o Options, in io.Reader) ([]Row, error) {
	g := frontend.Translate(s.Term)
	c := comparison{Options: o, input: sync.OnceValues(func() ([]byte, error) { return readAll(in, o.Budget(ctx)) })}
	c.program = launch.Program{Graph: func() (*graph.Graph, error) { return g, nil }, Input: string(s.Input)}
	c.Options.Options = o.Over(driver.StatedBy(s))
	if c.Seed == nil {
		c.Seed = new(rand.Int64())
	}
	err := strategy.CheckPass(g, c.Pass)
	if err == nil && s.Reading.Unit != nil && s.Reading.Unit.Church && !c.Text {
		c.Arguments, err = applyNumerals(o.Budget(ctx), g, c.Arguments)
	}
	if err != nil {
		return nil, err
	}
	runs, err := c.runs(int64(len(g.Words)/graph.NodeWords - 1))
	if err != nil {
		return nil, err
	}
	var rows []Row
	for _, run := range runs {
		row, err := c.measure(ctx, run)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (c *comparison) measure(ctx context.Context, o launch.Options) (Row, error) {
	s := strategy.Strategy(o.Strategy)
	debug.FreeOSMemory() // so that no strategy pays for the one before
	start := time.Now()
	m, err := c.run(ctx, o, nil)
	row := Row{Strategy: s, MaxNodes: o.MaxNodes, MaxCopy: o.MaxCopy, Pass: o.Pass}
	row.Outcome = [...]string{"ended", "error", "refused", "limit"}[launch.Status(err)]
	if ctx.Err() != nil || m == nil && s == strategy.Need { // the others would fare no better
		return row, errors.Join(context.Cause(ctx), err)
	}
	if err != nil {
		parts := fault.Of(err)
		row.appliedArgument = parts.Kind == fault.Argument
		if row.appliedArgument {
			parts.Advice, parts.Context = "", "" // Advice says it once for all rows
		}
		row.Message = parts.Text(c.Words)
	}
	if errors.As(err, new(*passes.Unsupported)) {
		row.Outcome = "refused"
	}
	if c.Time {
		row.Seconds = time.Since(start).Seconds()
	}
	if m == nil {
		return row, nil
	}
	stats := m.Stats()
	row.B, row.Transitions, row.Declined = stats.B()+stats.Unwritten, stats.Steps(), stats.Declined
	row.PeakNodes, row.PeakToken = stats.PeakNodes, max(int64(stats.PeakHistory), stats.PeakToken)
	if (c.Curves || c.Live) && row.Transitions > 0 {
		// Watching is slow, so it has a run of its own, which goes as far unless its time runs out.
		o.MaxSteps = row.Transitions
		debug.FreeOSMemory()
		c.watch(ctx, o, &row)
	}
	return row, context.Cause(ctx)
}

// Advice says how to pass a Church numeral if a strategy took an integer argument for one,
// and otherwise returns "".
func Advice(rows []Row) string {
	if !slices.ContainsFunc(rows, func(r Row) bool { return r.appliedArgument }) {
		return ""
	}
	return "an argument is an integer. To make it a Church numeral, give --numerals church"
}

// run returns the machine as well, unless the run could not start.
func (c *comparison) run(ctx context.Context, o launch.Options, watch func(*strategy.Machine)) (m *strategy.Machine, err error) {
	p := c.program
	p.Watch.Start = func(started *strategy.Machine) { m = started }
	if watch != nil {
		p.Watch.Transition = func(exact.Transition) { watch(m) }
	}
	err = launch.Within(o.Budget(ctx), p, o, launch.Streams{In: &replay{load: c.input}})
	return m, err
}

// watch makes a run again, for its curve and its peak of live nodes.
func (c *comparison) watch(ctx context.Context, o launch.Options, row *Row) {
	var p point
	var due uint64
	c.run(ctx, o, func(m *strategy.Machine) { // its error is in the row already
		// To count the live nodes takes time in their number, so a peak may be missed by a hundredth.
		if c.Live && m.Exact().LiveAtMost() > row.PeakLive+row.PeakLive/100 {
			row.PeakLive = max(row.PeakLive, m.Exact().Live())
		}
		// The curve has points at steps that grow by a fixed ratio, as the plot's axis does.
		nodes, token := m.Space()
		p = point{p.step + 1, max(p.space, nodes+token)}
		if c.Curves && (p.step >= due || p.step == o.MaxSteps) {
			row.curve, due = append(row.curve, p), p.step+p.step/24
			p.space = 0
		}
	})
}

func readAll(in io.Reader, b *budget.Budget) ([]byte, error) {
	const copies = 2 // that exist while the buffer grows
	data, err := io.ReadAll(io.LimitReader(in, min(maxInput, max(b.Heap()/copies, 1<<20))+1))
	if len(data) > maxInput {
		err = fmt.Errorf("compare keeps no more than %d MiB of it", maxInput>>20)
	}
	return data, cmp.Or(err, b.Holds(copies*int64(len(data))))
}

// A replay reads the input from its start. A program that never reads does not wait for it.
type replay struct {
	load func() ([]byte, error)
	rest *bytes.Reader
}

func (r *replay) Read(buffer []byte) (int, error) {
	if r.rest == nil {
		data, err := r.load()
		if err != nil {
			return 0, err
		}
		r.rest = bytes.NewReader(data)
	}
	return r.rest.Read(buffer)
}
