package compiler

import (
	"context"
	"io"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// Options say how to compile. The zero value gives the fastest executable.
type Options struct {
	NoOptimise bool // fuse, but do not optimise
	NoFuse     bool // carry only the graph and the exact gear
	Checked    bool // do without package unsafe

	Defaults launch.Options // the executable's run flags, unless it is given others

	// Terminal, if not nil, is where a build of more than two seconds shows its progress.
	Terminal io.Writer
}

// Outputs say what Build writes. If all are empty, it writes an executable in
// the current directory, named after the source.
type Outputs struct {
	Executable string // for GOOS and GOARCH
	Module     string // a directory, for Go that plain "go build" builds
	Package    string // if not empty, that Go is a package of this name, with the functions Load and Run
}

// Check returns an error for outputs that do not go together.
func (out Outputs) Check() error { return driver.Outputs(out).Check() }

// Build compiles a closed program. It never overwrites a source, and replaces
// an executable only with a complete one. An executable needs "go" on the PATH,
// and so does a program that calls Go.
func Build(ctx context.Context, s Source, out Outputs, opts Options) error {
	return driver.Build(budget.New(ctx, budget.Limits{}), s.forDriver(), driver.Outputs(out), opts.forDriver())
}

// Run compiles a closed program into the user's cache, unless it is there, and
// then becomes it, with args as its arguments. It returns only an error. Where
// the cache cannot be used, it compiles every time. With no Go toolchain it runs the
// program in this process, after a note on standard error.
func Run(ctx context.Context, s Source, opts Options, args []string) error {
	return driver.Run(budget.New(ctx, budget.Limits{}), s.forDriver(), opts.forDriver(), args)
}

func (o Options) forDriver() driver.Options {
	return driver.Options{
		NoOptimise: o.NoOptimise, NoFuse: o.NoFuse, Checked: o.Checked, Defaults: o.Defaults, Terminal: o.Terminal, Notes: o.Terminal,
	}
}
