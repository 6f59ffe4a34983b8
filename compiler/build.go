package compiler

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/dgoim/dgoimc/compiler/internal/progress"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/toolchain"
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

// Outputs say what Build writes. If both are empty, it writes an executable in
// the current directory, named after the source.
type Outputs struct {
	Executable string // for GOOS and GOARCH
	Module     string // a directory, for a module that plain "go build" builds
}

// Build compiles a closed program. It never overwrites a source, and replaces
// an executable only with a complete one. An executable needs "go" on the PATH.
func Build(ctx context.Context, s Source, out Outputs, opts Options) error {
	if out == (Outputs{}) {
		out.Executable = s.programName() + toolchain.Suffix(cmp.Or(os.Getenv("GOOS"), runtime.GOOS))
	}
	var goCommand toolchain.Go
	if out.Executable != "" {
		err := checkOutput(out.Executable, s)
		if err == nil {
			goCommand, err = toolchain.Find()
		}
		if err != nil {
			return err
		}
	}
	meter := progress.Start(opts.Terminal, progress.Quiet)
	defer meter.Stop()
	m, err := module(ctx, s, opts, meter)
	if err == nil && out.Module != "" {
		err = m.Emit(out.Module)
	}
	if err == nil && out.Executable != "" {
		err = goCommand.Build(ctx, m, out.Executable)
	}
	return err
}

// Run compiles a closed program into the user's cache, unless it is there, and
// then becomes it, with args as its arguments. It returns only an error.
func Run(ctx context.Context, s Source, opts Options, args []string) error {
	meter := progress.Start(opts.Terminal, progress.Quiet)
	opts.Terminal = nil
	key := [][]byte{s.file.Data, fmt.Appendf(nil, "%q %v %#v", s.file.Name, s.text, opts)}
	path, err := toolchain.Cached(ctx, key, func() (toolchain.Module, error) { return module(ctx, s, opts, meter) })
	meter.Stop()
	if err != nil {
		return err
	}
	return toolchain.Exec(path, append([]string{s.programName()}, args...))
}

// programName is the source's name without directory and extension.
func (s Source) programName() string {
	base := filepath.Base(s.file.Name)
	name := strings.TrimSuffix(base, filepath.Ext(base))
	if name == "" || strings.HasPrefix(name, "<") {
		return "program"
	}
	return name
}

func checkOutput(name string, s Source) error {
	if err := toolchain.CheckOutput(name, s.file.Info); err != nil {
		return err
	}
	if _, err := os.Stat(name); err == nil && frontend.HasSourceExtension(name) {
		return fmt.Errorf("the output %s would overwrite a source file; choose another with -o", name)
	}
	return nil
}

// module runs the stages from the source to Go. They touch no files, so if ctx
// ends it need not wait for them.
func module(ctx context.Context, s Source, opts Options, meter *progress.Meter) (toolchain.Module, error) {
	var m toolchain.Module
	done := make(chan error, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				done <- fmt.Errorf("internal error while compiling %s, a fault in dgoimc: %v", s.file.Name, fault)
			}
		}()
		var err error
		m, err = generate(s, opts, meter)
		meter.Enter(progress.Compile)
		done <- err
	}()
	select {
	case err := <-done:
		return m, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
