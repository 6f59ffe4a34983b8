package compiler

import (
	"context"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// Eval runs a program at once, in the exact gear. It needs no Go toolchain.
// Free variables are constants; if there are any, it first calls note, unless
// that is nil. A run that reaches a Go function fails: only Build and Run link them.
func Eval(ctx context.Context, s Source, opts launch.Options, streams launch.Streams, note func(string)) error {
	parsed, err := s.Parse(note)
	if err != nil {
		return err
	}
	g := frontend.Translate(parsed.Term)
	return launch.Embedded(ctx, launch.Program{
		Graph:    func() (*graph.Graph, error) { return g, nil },
		Input:    string(parsed.Input),
		Defaults: defaults(parsed.Format, launch.Options{}),
	}, opts, streams)
}

// defaults returns a program's default run flags. Unless opts say how to print
// the result, the source's format does.
func defaults(format frontend.Format, opts launch.Options) []string {
	if opts.IO == "" && opts.As == "" && !opts.WHNF {
		opts.IO = format.IO()
	}
	return opts.Args()
}
