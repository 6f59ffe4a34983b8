package compiler

import (
	"context"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// Eval runs a program at once, as an executable would but with no Go toolchain. The
// limits in opts cover parsing and optimising too. Free variables are constants; if
// there are any, it first calls note, unless that is nil. A run that reaches a Go
// function fails: only Build and Run link them.
//
// The program can import any file that the process can read, and an error quotes that
// file. For a term that you do not trust, use [Load].
func Eval(ctx context.Context, s Source, opts launch.Options, streams launch.Streams, note func(string)) error {
	return Inspection{}.Eval(ctx, s, opts, streams, note)
}

// An Inspection asks a run to help find a program's mistakes. With Explain or Profile, the
// program runs on a slower evaluator that tracks where values come from, and that runs only by need.
type Inspection struct {
	// Explain adds lines to an error or a limit of the run. They say what was needed, what
	// came, where that was made, and which definitions led there.
	Explain bool

	// Profile names a file for a profile in the format of pprof. A summary goes to Streams.Err.
	// Both are written however the run ends.
	Profile string

	// Hint is added as a last line to an error that Explain could explain, if that is not set.
	Hint string
}

// Check returns an error if the inspection cannot be done in a run with these options.
func (in Inspection) Check(o launch.Options) error { return driver.Inspection(in).Check(o) }

// Eval is the function Eval, with the inspection.
func (in Inspection) Eval(ctx context.Context, s Source, opts launch.Options, streams launch.Streams, note func(string)) error {
	return driver.Eval(opts.Budget(ctx), s.forDriver(), driver.Evaluation{
		Options: opts, Streams: streams, Note: note, Inspection: driver.Inspection(in), ExactFirst: s.ExactFirst,
	})
}

// IsLimit reports whether an error is a limit: on memory, output, steps or time, or on
// the size of a source. A context's deadline is one.
func IsLimit(err error) bool { return driver.IsLimit(err) }
