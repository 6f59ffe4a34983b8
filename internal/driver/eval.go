package driver

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/back/image"
	"github.com/dgoim/dgoimc/internal/back/rehearsal"
	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// An Evaluation says how Eval runs a program.
type Evaluation struct {
	Options launch.Options // of its limits, only MaxSteps counts: the budget has the rest
	Streams launch.Streams
	Note    func(string) // if not nil, it is told of free variables and likely slips
	Inspection

	// ExactFirst is for running many small terms. Each then gets a few thousand steps
	// of the exact gear before time is spent on optimising it.
	ExactFirst bool

	// AnyLoop makes every loop that the fused gear finds an error, even one that the exact
	// gear would go round until a limit.
	AnyLoop bool

	watch launch.Watch
}

// Eval runs a program at once, as an executable would but with no Go toolchain. Free variables
// are constants. A run that reaches a Go function fails: only Build and Run link them.
func Eval(b *budget.Budget, s Source, e Evaluation) (err error) {
	defer asError(&err)
	if err := e.Options.Check(); err != nil {
		return err
	}
	parsed, err := s.open(e.Note, runSetting(b, e.Options))
	if err != nil {
		return err
	}
	e.Options = e.Options.Over(StatedBy(parsed))
	if e.tracks() {
		return e.runInspected(b, s, parsed)
	}
	g, err := frontend.TranslateWithin(b, parsed.Term)
	if err != nil {
		return err
	}
	parsed.Term = nil // hundreds of megabytes, in a large program
	release(b, g)
	return e.hinted(s.evalGraph(b, parsed, g, e), e.Options)
}

// Normalise is Eval, and also returns the last normal form that it printed. That is nil if
// the result was decoded or streamed, or was too large to keep.
func Normalise(b *budget.Budget, s Source, e Evaluation) (form *readback.Form, err error) {
	e.watch.Form = func(f *readback.Form) { form = f }
	err = Eval(b, s, e)
	return form, err
}

// evalGraph runs a program in the gear that suits it.
func (s Source) evalGraph(b *budget.Budget, parsed *frontend.Source, g *graph.Graph, e Evaluation) error {
	opts, streams := e.Options, e.Streams
	if opts.Seed == nil && ground.HasEffects(g.Origins) {
		opts.Seed = new(rand.Int64()) // a second run must choose alike
	}
	in := &watchedReader{Reader: streams.In}
	if streams.In != nil {
		streams.In = in
	}
	p, optimised := s.launchable(b, g, parsed), false
	p.Strategy, p.Watch = fusedStrategy(opts), e.watch
	p.Fused = func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		if endsSoon(b, p, g, opts, e.ExactFirst) {
			return nil, launch.Declined("optimising would take longer than the run")
		}
		start, err := interpreted(b, g, optimise.Options{Route: routes[p.Strategy], IO: opts.IO})
		release(b, g)
		if errors.Is(err, optimise.ErrTooLarge) {
			return nil, launch.Declined("optimising the program would take more memory than the limit")
		} else if err != nil {
			return nil, err
		}
		optimised = true
		return start(host, maxMemory)
	}
	err := launch.Within(b, p, opts, streams)
	if !errors.Is(err, gear.ErrLoop) || !optimised || in.used || e.AnyLoop {
		return err
	}
	// The fused gear detects some loops, such as Ω, that the paper's machine goes round
	// until a limit stops it. So the term runs again, silently, to see which kind it is.
	p.Fused = func(gear.Host, int64) (gear.Gear, error) {
		return nil, launch.Declined("the fused gear found that the term loops")
	}
	return launch.Within(b.Aside(), p, opts, launch.Streams{})
}

// release follows a stage whose garbage grows with the graph.
func release(b *budget.Budget, g *graph.Graph) {
	headroom.Release(b, headroom.GarbagePerGraphWord*int64(len(g.Words)))
}

// runSetting is how a source is read in order to be run with opts.
func runSetting(b *budget.Budget, opts launch.Options) syntax.Setting {
	return syntax.Setting{Budget: b, Want: syntax.AllTerms, Flags: syntax.Flags{Run: launch.Options{Integers: opts.Integers}}}
}

// StatedBy returns the run flags that a source states, or that its format implies.
func StatedBy(parsed *frontend.Source) launch.Options {
	u := parsed.Reading.Unit
	if u == nil {
		return launch.Options{IO: parsed.Format.IO()}
	}
	return u.Defaults()
}

// routes are the strategies, other than need, that the fused gear can stand for.
var routes = map[string]exact.Route{string(strategy.Value): exact.LeftToRight, string(strategy.ValueRL): exact.RightToLeft}

func fusedStrategy(opts launch.Options) string {
	if routes[opts.Strategy] == exact.ByNeed {
		return ""
	}
	return opts.Strategy
}

// endsSoon reports whether the exact gear finishes a term in less time than optimising
// it would take. It tries only where that is likely: on a large term, which may be mostly
// data, and when the caller has asked.
func endsSoon(b *budget.Budget, p launch.Program, g *graph.Graph, opts launch.Options, asked bool) bool {
	const large, fewSteps = 1 << 18, 5000 // words of the graph, and transitions
	repeatable := (opts.IO == "" || opts.IO == "term") && !ground.HasEffects(g.Origins)
	if len(g.Words) < large && !asked || !repeatable || opts.Shared { // only the fused gear reads sharing back
		return false
	}
	opts.MaxSteps = max(2*uint64(len(g.Words)), fewSteps)
	// One step may copy much of the graph, as each call in a large group of mutual
	// recursion does. So the trial's time is bounded too.
	limits := b.Limits
	limits.Time = 20*time.Millisecond + time.Duration(len(g.Words))*50*time.Nanosecond
	p.Watch = launch.Watch{}
	return launch.Within(b.Part(limits), p, opts, launch.Streams{}) == nil
}

type watchedReader struct {
	io.Reader
	used bool
}

func (r *watchedReader) Read(buffer []byte) (int, error) {
	r.used = true
	return r.Reader.Read(buffer)
}

// launchable returns a program that has only the exact gear.
func (s Source) launchable(b *budget.Budget, g *graph.Graph, parsed *frontend.Source) launch.Program {
	p := s.gearless(b, parsed)
	p.Graph, p.Constants = func() (*graph.Graph, error) { return g, nil }, g.Constants
	return p
}

// gearless returns all of a program but its code and its constants.
func (s Source) gearless(b *budget.Budget, parsed *frontend.Source) launch.Program {
	return launch.Program{
		Input: string(parsed.Input), Results: parsed.Reading.Results, Parameters: parsed.Reading.Parameters,
		Names: sync.OnceValue(func() string { return s.names(b) }), Spans: func() string { return spans(parsed) },
	}
}

// interpreted returns a function that starts a graph in the fused gear's interpreter, for one run.
func interpreted(b *budget.Budget, g *graph.Graph, opts optimise.Options) (func(gear.Host, int64) (gear.Gear, error), error) {
	opts.Optimise = true
	p, err := optimise.Compile(b, g, opts)
	if err != nil {
		return nil, err
	}
	start, err := rehearsal.Learning(b, p)
	return start, assemblyError(b, err)
}

// blocksOf returns a term as the fused gear interprets it, for many short runs. Those could not
// learn much from themselves, so it is rehearsed.
func blocksOf(b *budget.Budget, t *term.Term) (*fused.Program, error) {
	g, err := frontend.TranslateWithin(b, t)
	if err != nil {
		return nil, err
	}
	p, err := optimise.Compile(b, g, optimise.Options{Optimise: true})
	if err != nil {
		return nil, err
	}
	forManyCalls(p)
	seen, err := rehearsal.Run(b, p, rehearsal.Options{Steps: int(min(rehearsal.ForLoad, b.Heap()/headroom.PerRehearsedStep))})
	if err != nil {
		return nil, assemblyError(b, err)
	}
	im, err := image.New(b, p, image.Options{Trace: seen})
	if err != nil {
		return nil, assemblyError(b, err)
	}
	return &im.Program, nil
}

// assemblyError returns what an error of package image means: the time is up, or the program is too large.
func assemblyError(b *budget.Budget, err error) error {
	if stopped := b.Poll(); stopped != nil || err == nil {
		return stopped
	}
	return fmt.Errorf("%w: %v", optimise.ErrTooLarge, err)
}

// IsLimit reports whether an error is a limit: on memory, output, steps or time, or on
// the size of a source. A context's deadline is one.
func IsLimit(err error) bool { return launch.Status(err) == 3 }
