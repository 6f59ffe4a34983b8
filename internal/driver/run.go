package driver

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/signal"

	"github.com/dgoim/dgoimc/internal/back/rehearsal"
	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
	"github.com/dgoim/dgoimc/internal/progress"
	"github.com/dgoim/dgoimc/internal/version"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// Run compiles a closed program into the user's cache, unless it is there, and
// then becomes it, with args as its arguments. It returns only an error. Where
// the cache cannot be used, it compiles every time. With no Go toolchain it runs the
// program in this process, after a note on standard error.
func Run(b *budget.Budget, s Source, opts Options, args []string) error {
	if err := opts.Defaults.Check(); err != nil {
		return err
	}
	args = append([]string{s.programName()}, args...)
	ctx, cancel := b.Context() // for the go command
	defer cancel()
	c := &compilation{budget: b, source: s, opts: opts, meter: progress.Start(opts.Terminal, progress.Quiet), goCommand: toolchain.Installed().ForHost()}
	key, err := c.key(ctx)
	c.meter.Stop()
	if err != nil {
		return err
	}
	entry := toolchain.CacheEntry(key)
	if path, ok := entry.Find(); ok {
		_ = toolchain.Exec(path, args) // it has lost its permissions, or has just been removed
	}

	if c.goCommand.Check() != nil {
		return c.becomeWithoutGo(ctx, args)
	}
	executable, err := c.fromStart(ctx)
	if err != nil {
		return err
	}
	path, err := entry.Store(executable)
	if err == nil {
		err = toolchain.Exec(path, args)
	}
	if opts.Terminal != nil {
		fmt.Fprintln(opts.Terminal, "dgoimc: note: the cache cannot be used, so every run will compile:", err)
	}
	return toolchain.ExecOnce(ctx, executable, args)
}

func (c *compilation) becomeWithoutGo(ctx context.Context, args []string) error {
	c.meter = nil
	if err := c.parse(ctx); err != nil {
		return err
	} else if len(c.parsed.Functions) > 0 {
		return c.goCommand.Check()
	} else if err := c.translate(ctx); err != nil {
		return err
	}
	p := c.source.launchable(c.budget, c.in.Graph, c.parsed)
	p.Defaults = c.in.Defaults
	if p.Compiler = version.String(); c.in.Blocks != nil {
		start, err := rehearsal.Learning(c.budget, c.in.Blocks)
		if err != nil {
			return err
		}
		p.Fused, p.Strategy = start, c.in.Strategy
	}
	fmt.Fprintln(os.Stderr, `dgoimc: note: there is no "go" on the PATH, so the program is not compiled, and runs a few times slower`)
	signal.Reset() // as a new process would have them
	os.Args = args
	launch.Main(p)
	return nil
}

// fromStart goes through all the stages, and returns the executable.
func (c *compilation) fromStart(ctx context.Context) ([]byte, error) {
	c.meter = progress.Start(c.opts.Terminal, progress.Quiet)
	defer c.meter.Stop()
	err := c.parse(ctx)
	if err == nil {
		err = c.translate(ctx)
	}
	if err != nil {
		return nil, err
	}
	return c.build(ctx)
}

// key returns all that the executable depends on.
func (c *compilation) key(ctx context.Context) ([][]byte, error) {
	s, o := c.source, c.opts
	flags := []bool{s.text, s.NoPrelude, s.FullLaziness, o.NoOptimise, o.NoFuse, o.Checked}
	key := [][]byte{s.file.Data, fmt.Appendf(nil, "%q %v %v %q %q", s.file.Name, flags, s.flags, s.Flags, o.Defaults.Args())}
	if err := c.readSamples(); err != nil {
		return nil, err
	}
	key = append(key, fmt.Appendf(nil, "%q %d", o.Training.Arguments, len(c.samples)))
	key = append(key, c.samples...)
	for u := range s.With.Outward {
		key = append(key, u.Raw, fmt.Appendf(nil, "%q %v", u.Name, u.Dialect))
	}
	// An import and a Go function both need a quote. Without one, a hit is spared the parse.
	if !bytes.Contains(s.file.Data, []byte(`"`)) {
		return key, nil
	}
	if err := c.parse(ctx); err != nil {
		return nil, err
	}
	for _, library := range c.parsed.Files[1:] {
		key = append(key, []byte(library.Name), library.Data)
	}
	goCode, err := c.goCommand.Fingerprint(ctx, packagesOf(c.parsed))
	return append(key, goCode), err
}
