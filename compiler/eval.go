package compiler

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"

	"github.com/dgoim/dgoimc/compiler/internal/fuse"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/image"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// Eval runs a program at once, as an executable would but with no Go toolchain. The
// limits in opts cover parsing and optimising too. Free variables are constants; if
// there are any, it first calls note, unless that is nil. A run that reaches a Go
// function fails: only Build and Run link them.
//
// The program can import any file that the process can read, and an error quotes that
// file. For a term that you do not trust, use [Load].
func Eval(ctx context.Context, s Source, opts launch.Options, streams launch.Streams, note func(string)) error {
	if err := opts.Check(); err != nil {
		return err
	}
	set := syntax.Setting{MaxMemory: opts.MaxMemory, Want: syntax.AllTerms}
	ctx, cancel := opts.Limit(ctx)
	defer cancel()
	set.Context = ctx
	parsed, err := s.sized(opts).open(note, set)
	if err != nil {
		return err
	}
	g, in := frontend.Translate(parsed.Term), &watchedReader{Reader: streams.In}
	if streams.In != nil {
		streams.In = in
	}
	parsed.Term = nil // hundreds of megabytes, in a large program
	exact := s.launchable(ctx, g, parsed, launch.Options{})
	both, ranFused := exact, false
	both.Strategy = fusedStrategy(opts)
	both.Fused = func(host gear.Host, maxMemory int64) (gear.Gear, error) {
		if runsBriefly(ctx, exact, g, opts) {
			return nil, errShortRun
		}
		p, err := blocks(ctx, g, fuse.Options{Optimise: true, Route: routes[both.Strategy], MaxMemory: maxMemory})
		if ranFused = true; err != nil {
			return nil, err
		}
		return p.Start(host, maxMemory)
	}
	if opts.Seed == nil && ground.HasEffects(g.Origins) {
		opts.Seed = new(rand.Int64()) // a second run must choose alike
	}
	err = launch.Embedded(ctx, both, opts, streams)
	switch {
	case errors.Is(err, fuse.ErrTooLarge), errors.Is(err, errShortRun):
		return launch.Embedded(ctx, exact, opts, streams)
	case errors.Is(err, gear.ErrLoop) && ranFused && !in.used:
		// The optimiser sees loops, such as Ω, that the machine goes round until a limit
		// stops it. Which of the two ends the run is for the exact gear to say.
		return launch.Embedded(ctx, exact, opts, launch.Streams{})
	}
	return err
}

// routes are the strategies, other than need, that the fused gear can stand for.
var routes = map[string]exact.Route{string(strategy.Value): exact.LeftToRight, string(strategy.ValueRL): exact.RightToLeft}

func fusedStrategy(opts launch.Options) string {
	if routes[opts.Strategy] == exact.ByNeed {
		return ""
	}
	return opts.Strategy
}

var errShortRun = errors.New("optimising would take longer than the run")

// runsBriefly reports whether a large term ends in a few transitions for each node, as
// one that is mostly data does.
func runsBriefly(ctx context.Context, p launch.Program, g *graph.Graph, opts launch.Options) bool {
	const large = 1 << 18 // words
	if len(g.Words) < large || opts.Shared || strings.Contains(fmt.Sprint(p.Defaults, opts.Args()), "--io=b") || ground.HasEffects(g.Origins) {
		return false
	}
	opts.MaxSteps = 2 * uint64(len(g.Words))
	return launch.Embedded(ctx, p, opts, launch.Streams{}) == nil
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
func (s Source) launchable(ctx context.Context, g *graph.Graph, parsed *frontend.Source, opts launch.Options) launch.Program {
	return launch.Program{
		Graph: func() (*graph.Graph, error) { return g, nil }, Constants: g.Constants,
		Input: string(parsed.Input), Defaults: defaults(parsed, opts), Results: parsed.Reading.Results,
		Names: sync.OnceValue(func() string { return s.names(ctx) }), Spans: func() string { return spans(parsed) },
	}
}

// blocks returns a graph as the fused gear interprets it.
func blocks(ctx context.Context, g *graph.Graph, opts fuse.Options) (*fused.Program, error) {
	p, err := fuse.Compile(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	im, err := image.New(p, nil)
	if err != nil {
		return nil, fmt.Errorf("%w: %v", fuse.ErrTooLarge, err)
	}
	return &im.Program, nil
}

// IsLimit reports whether an error is a limit: on memory, output, steps or time, or on
// the size of a source. A context's deadline is one.
func IsLimit(err error) bool { return launch.Status(err) == 3 }

// defaults returns a program's default run flags. Unless opts say how to print
// the result, the source's format does, or the flags that it states.
func defaults(parsed *frontend.Source, opts launch.Options) []string {
	if u := parsed.Reading.Unit; u != nil {
		if opts.Text = opts.Text || u.TextArguments; u.Big {
			opts.Integers = "big"
		}
	}
	if opts.IO == "" && opts.As == "" && !opts.WHNF && !opts.Shared {
		if opts.IO = parsed.Format.IO(); parsed.Reading.Unit != nil {
			_ = opts.Take(parsed.Reading.Unit.Shown) // the parser has checked them
		}
	}
	if reflect.ValueOf(opts).IsZero() {
		return nil // which saves a short run a good part of its time
	}
	return opts.Args()
}
