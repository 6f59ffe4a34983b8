// Package launch runs a program. It resolves the run flags into Options, chooses the
// gear, and connects that to the streams and the budget. An executable's main function
// calls it, and so does dgoimc eval.
package launch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/notation"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A Program is a term, ready for either gear.
type Program struct {
	// Graph returns the initial graph. It is called only for the exact gear,
	// which leaves the graph unchanged.
	Graph func() (*graph.Graph, error)

	// Fused starts the fused gear. If it is nil or returns a Declined, the exact gear runs.
	Fused func(host gear.Host, maxMemory int64) (gear.Gear, error)

	// Strategy is the one that Fused stands for: value, value-rl, or if empty need.
	Strategy string

	// Constants are the free variables, for the fused gear.
	Constants []string

	// Results, if more than 1, says that the term is \k.k applied to so many, which are printed in turn.
	Results int

	// Parameters are those that the term is written with, for a note if it gets too few arguments.
	Parameters []string

	// Names and Spans describe the source's definitions, a line for each: a name and the
	// readback.Form.Fingerprint of its normal form; and a range of positions and what to
	// call it. Either may be nil.
	Names, Spans func() string

	// Functions are the Go functions that the program calls, by index.
	Functions []effect.Function

	// Input is read before the input stream.
	Input string

	// Defaults are flags, such as "--io=bytes", that Options can override.
	Defaults []string

	// Compiler is the version of dgoimc that made an executable.
	Compiler string

	Watch Watch
}

// Streams are a run's input, its output, and where traces and counts go. A nil
// stream is empty, or discards.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Run runs a program until it ends, its output is closed, or ctx ends. In that
// last case a Read or Write that blocks is left behind. Runs share no state.
//
// A process whose standard output may be closed must also ignore SIGPIPE.
func Run(ctx context.Context, p Program, o Options, s Streams) error {
	var defaults Options
	if err := defaults.Take(p.Defaults); err != nil {
		return err
	}
	o = o.Over(defaults)
	return Within(o.Budget(ctx), p, o, s)
}

// Within is Run for a caller that has resolved the options, and has spent part of
// the budget on the program already. It ignores p.Defaults and the limits in o,
// other than MaxSteps.
func Within(b *budget.Budget, p Program, o Options, s Streams) error {
	err := cmp.Or(o.Check(), b.Poll())
	if err != nil {
		return err
	}
	if p.Results > 1 && (o.WHNF || o.streams() || len(o.Arguments) > 0) {
		return usageError("the program is several terms, so it takes no arguments, no stream and no --whnf")
	}
	o.MaxMemory = b.Heap()
	h := newHost(b, p.Input, s)
	defer h.close()
	h.terminal = onTerminal(s.Out)
	h.glossed = h.terminal && onTerminal(s.Err)
	h.Functions, h.Budget, h.MaxMemory, h.Random = p.Functions, b, b.Heap(), rand.NewPCG(rand.Uint64(), 0)
	if o.Seed != nil {
		h.Random = rand.NewPCG(uint64(*o.Seed), 0)
	}
	switch fused, why, startErr := chooseGear(h, &p, &o); {
	case startErr != nil:
		return startErr
	case fused != nil:
		err = runFused(h, fused, p, &o)
	default:
		err = why.explain(runExact(h, p, &o))
	}
	if flushErr := h.flush(); err == nil {
		err = flushErr
	}
	if errors.Is(err, errClosedPipe) {
		return nil
	}
	if err != nil && h.midLine && (h.glossed || sameFile(s.Out, s.Err)) {
		io.WriteString(s.Err, "\n") // so that the message has a line of its own
	}
	return err
}

func runFused(h *host, g gear.Gear, p Program, o *Options) error {
	args, err := o.Values()
	if err != nil {
		g.Close()
		return err
	}
	if m, ok := g.(interface{ Origins() []ground.Origin }); ok && o.Integers != "" {
		ground.Bound(m.Origins(), o.Integers == "big")
	}
	for _, arg := range args {
		if err := g.Apply(arg); err != nil {
			g.Close()
			return err
		}
	}
	h.Constants = p.Constants
	if err = printResults(h, g, &p, o); p.Strategy != "" && errors.Is(err, gear.ErrLoop) {
		return &gear.LimitError{Reason: err.Error()} // by value the machine would go on until a limit
	}
	return err
}

func runExact(h *host, p Program, o *Options) error {
	g, err := p.Graph()
	if err != nil {
		return err
	}
	if o.Integers != "" {
		own := *g
		g, own.Origins = &own, slices.Clone(g.Origins)
		ground.Bound(g.Origins, o.Integers == "big")
	}
	config := strategy.Config{
		Strategy: strategy.Strategy(o.Strategy), MaxNodes: o.MaxNodes, MaxCopy: o.MaxCopy, Pass: o.Pass, PassUnused: o.PassUnused,
		Host: h, MaxSteps: o.MaxSteps, MaxMemory: h.budget.Heap(),
	}
	if config.Arguments, err = o.Values(); err != nil {
		return err
	}
	if o.Trace {
		config.Trace = tracer(h.log, o.JSON)
	} else {
		config.Trace = p.Watch.Transition
	}
	h.Constants = g.Constants
	m, err := strategy.New(g, config)
	if err != nil {
		return err
	}
	if p.Watch.Start != nil {
		p.Watch.Start(m)
	}
	if !o.WHNF {
		err = printResults(h, m.Gear(), &p, o)
	} else if err = p.located(m.Run(), m.Gear()); err == nil {
		err = printWeakHead(h, m)
	}
	// The counts come after the result. An error in this flush stays for the next.
	_ = h.flush()
	mixed := config.Strategy == strategy.Mixed
	switch {
	case o.JSON && (o.Stats || !o.Trace):
		writeStatsJSON(h.log, m.Stats(), mixed, h.fullSize)
	case o.Stats:
		writeStats(h.log, m.Stats(), mixed, h.fullSize)
	}
	return err
}

func printWeakHead(h *host, m *strategy.Machine) error {
	g, port, err := m.WeakHead()
	if err != nil {
		return err
	}
	if err := notation.Write(h.out, g, port); err != nil {
		return err
	}
	return h.out.WriteByte('\n')
}

func usageError(message string) error { return &fault.Error{Kind: fault.Usage, Message: message} }

// Status returns the exit status for an error of Run or Check: 0 for none, 2
// for wrong usage, 3 for a limit reached, and 1 for the rest.
func Status(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(effect.FunctionError)):
		return 1
	case fault.Of(err).Kind == fault.Usage:
		return 2
	case errors.As(err, new(*gear.LimitError)), errors.Is(err, context.DeadlineExceeded):
		return 3
	}
	return 1
}
