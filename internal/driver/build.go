package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/token"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/codegen"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/internal/progress"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// Options say how to compile. The zero value gives the fastest executable.
type Options struct {
	NoOptimise bool // fuse, but do not optimise
	NoFuse     bool // carry only the graph and the exact gear
	Checked    bool // do without package unsafe

	Defaults launch.Options // the executable's run flags, unless it is given others

	Training Training

	// Terminal, if not nil, is where a build of more than two seconds shows its progress.
	Terminal io.Writer
	// Notes, if not nil, gets what the user must hear of even with no terminal.
	Notes io.Writer
}

// Outputs say what Build writes. If all are empty, it writes an executable in
// the current directory, named after the source.
type Outputs struct {
	Executable string // for GOOS and GOARCH
	Module     string // a directory, for Go that plain "go build" builds
	Package    string // if not empty, that Go is a package of this name, with the functions Load and Run
}

// Check returns an error for outputs that do not go together.
func (out Outputs) Check() error {
	switch {
	case out.Package == "":
	case !token.IsIdentifier(out.Package) || slices.Contains([]string{"_", "main", "init", "documentation"}, out.Package) || strings.HasSuffix(out.Package, "_test"):
		return fmt.Errorf("%q cannot be the name of a Go package that others import", out.Package)
	case out.Module == "":
		return errors.New("--package needs --emit-go DIR")
	}
	return nil
}

// Build compiles a closed program. It never overwrites a source, and replaces
// an executable only with a complete one. An executable needs "go" on the PATH,
// and so does a program that calls Go.
func Build(b *budget.Budget, s Source, out Outputs, opts Options) error {
	if err := cmp.Or(out.Check(), opts.Defaults.Check()); err != nil {
		return err
	}
	ctx, cancel := b.Context() // for the go command
	defer cancel()
	c := &compilation{budget: b, source: s, opts: opts, meter: progress.Start(opts.Terminal, progress.Quiet), goCommand: toolchain.Installed()}
	defer c.meter.Stop()
	if out == (Outputs{}) {
		out.Executable = s.programName() + toolchain.Suffix(c.goCommand.Setting(ctx, "GOOS"))
	}
	if out.Package != "" {
		runs, err := c.makeLoadable(ctx)
		if err != nil {
			return err
		} else if !runs && out.Executable == "" {
			return c.emit(ctx, out)
		}
	}
	err := c.parse(ctx)
	if err == nil && out.Executable != "" {
		err = cmp.Or(checkOutput(out.Executable, c.parsed), c.goCommand.Check())
	}
	if err == nil {
		err = c.translate(ctx)
	}
	if err == nil && out.Module != "" {
		err = c.emit(ctx, out)
	}
	if err != nil || out.Executable == "" {
		return err
	}
	executable, err := c.build(ctx)
	if err != nil {
		return err
	}
	return output.Save(out.Executable, executable, 0o777)
}

func (c *compilation) emit(ctx context.Context, out Outputs) error {
	layout, err := c.goCommand.LayoutAt(out.Module, out.Package)
	if err != nil {
		return err
	}
	if c.loadable != nil {
		declared := toolchain.Declared(out.Module, out.Package)
		for _, name := range c.loadable.Names() {
			if file, taken := declared[name]; taken {
				c.loadable.Taken = append(c.loadable.Taken, name)
				c.note("the generated code leaves out %s, which %s declares", name, filepath.Join(out.Module, file))
			}
		}
	}
	m, err := c.generate(ctx, layout, out.Package)
	if err != nil {
		return err
	}
	return m.Emit(out.Module)
}

func (c *compilation) note(format string, args ...any) {
	if c.opts.Notes != nil {
		fmt.Fprintf(c.opts.Notes, "dgoimc: note: "+format+"\n", args...)
	}
}

func (c *compilation) build(ctx context.Context) (executable []byte, err error) {
	c.in.Unread = true
	c.in.Flat = !c.opts.Checked && slices.Contains([]string{"amd64", "arm64"}, c.goCommand.Setting(ctx, "GOARCH"))
	m, err := c.generate(ctx, c.goCommand.Layout(), "")
	if err != nil {
		return nil, err
	}
	c.in = codegen.Input{} // Go needs the memory more
	return c.goCommand.Build(ctx, m, c.meter.Compiled)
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

func checkOutput(name string, parsed *frontend.Source) error {
	var inputs []fs.FileInfo
	for _, f := range parsed.Files {
		inputs = append(inputs, f.Info)
	}
	if err := output.Check(name, "-o", inputs); err != nil {
		return err
	}
	isSource := frontend.HasSourceExtension(name) || filepath.Ext(name) == ".go" || filepath.Base(name) == "go.mod"
	if _, err := os.Stat(name); err == nil && isSource {
		return fmt.Errorf("the output %s would overwrite a source file; choose another with -o", name)
	}
	return nil
}
