package compiler

import (
	"bytes"
	"context"
	"fmt"

	"github.com/dgoim/dgoimc/compiler/internal/progress"
	"github.com/dgoim/dgoimc/internal/toolchain"
)

// Run compiles a closed program into the user's cache, unless it is there, and
// then becomes it, with args as its arguments. It returns only an error.
func Run(ctx context.Context, s Source, opts Options, args []string) error {
	c := &compilation{source: s, opts: opts, meter: progress.Start(opts.Terminal, progress.Quiet), goCommand: toolchain.Installed().ForHost()}
	path, err := c.cached(ctx)
	c.meter.Stop()
	if err != nil {
		return err
	}
	return toolchain.Exec(path, append([]string{s.programName()}, args...))
}

func (c *compilation) cached(ctx context.Context) (string, error) {
	if err := c.opts.Defaults.Check(); err != nil {
		return "", err
	}
	key, err := c.key(ctx)
	if err != nil {
		return "", err
	}
	return toolchain.Cached(key, func(out string) error {
		err := c.goCommand.Check()
		if err == nil {
			err = c.parse(ctx)
		}
		if err == nil {
			err = c.translate(ctx)
		}
		if err == nil {
			err = c.build(ctx, out)
		}
		return err
	})
}

// key returns all that the executable depends on.
func (c *compilation) key(ctx context.Context) ([][]byte, error) {
	s, o := c.source, c.opts
	flags := []bool{s.text, s.NoPrelude, s.FullLaziness, o.NoOptimise, o.NoFuse, o.Checked}
	key := [][]byte{s.file.Data, fmt.Appendf(nil, "%q %v %q", s.file.Name, flags, o.Defaults.Args())}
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
