package driver

import (
	"cmp"
	"context"
	"fmt"

	"github.com/dgoim/dgoimc/codegen"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/progress"
	"github.com/dgoim/dgoimc/internal/version"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

// A compilation takes one source through the stages: parse, translate, generate.
type compilation struct {
	budget *budget.Budget
	source Source
	opts   Options
	meter  *progress.Meter

	goCommand toolchain.Go
	parsed    *frontend.Source
	samples   [][]byte // to train on
	in        codegen.Input
	loadable  *codegen.Loadable // of a package
}

// parse reads the program and its libraries, unless it has done so already. If the program
// calls Go functions, it also finds the Go module that they must come from.
func (c *compilation) parse(ctx context.Context) error {
	if c.parsed != nil {
		return nil
	}
	if err := c.readSamples(); err != nil {
		return err
	}
	err := c.stage(ctx, func() (err error) {
		c.parsed, err = c.source.parse(false, runSetting(c.budget, c.opts.Defaults))
		return err
	})
	if err != nil {
		return err
	}
	for i := 0; c.opts.Terminal != nil && i < len(c.parsed.Notes); i++ {
		fmt.Fprintln(c.opts.Terminal, "dgoimc: note:", c.parsed.Notes[i])
	}
	if len(c.parsed.Functions) == 0 {
		return nil
	}
	c.goCommand, err = reach(ctx, c.goCommand, c.parsed)
	return err
}

// translate prepares the input of codegen: the signatures of the Go functions, the graph, and
// the blocks of the fused gear.
func (c *compilation) translate(ctx context.Context) error {
	if err := c.makeGraph(ctx); err != nil || c.opts.NoFuse {
		return err
	}
	c.in.Strategy = fusedStrategy(c.opts.Defaults)
	return c.stage(ctx, func() (err error) {
		c.in.Blocks, err = optimise.Compile(c.budget, c.in.Graph, c.optimiserOptions())
		return err
	})
}

func (c *compilation) optimiserOptions() optimise.Options {
	return optimise.Options{
		Optimise:  !c.opts.NoOptimise,
		Route:     routes[fusedStrategy(c.opts.Defaults)],
		IO:        c.opts.Defaults.Over(StatedBy(c.parsed)).IO,
		Meter:     c.meter,
		AnyMemory: true,
	}
}

// makeGraph is translate up to the optimiser.
func (c *compilation) makeGraph(ctx context.Context) (err error) {
	if len(c.parsed.Functions) > 0 {
		if c.in.Functions, err = link(ctx, c.goCommand, c.parsed); err != nil {
			return err
		}
	}
	return c.stage(ctx, func() error {
		in, parsed, b := &c.in, c.parsed, c.budget
		c.meter.Enter(progress.Translate)
		if err := c.source.float(parsed, b); err != nil {
			return err
		}
		in.Name, in.Position, in.Embedded = parsed.Name, parsed.Position, parsed.Input
		defaults := c.opts.Defaults.Over(StatedBy(parsed))
		in.Graph, in.Defaults = frontend.Translate(parsed.Term), defaults.Args()
		in.DefinitionAt, in.LineAt = definitionAt(parsed), lineAt(parsed)
		in.Results, in.Names, in.Spans = parsed.Reading.Results, c.source.names(b), spans(parsed)
		in.Parameters = parsed.Reading.Parameters
		parsed.Term = nil // hundreds of megabytes, in a large program
		return strategy.CheckPass(in.Graph, defaults.Pass)
	})
}

// generate returns the Go source of an executable or, if name is not empty, of a package with
// that name.
func (c *compilation) generate(ctx context.Context, layout toolchain.Layout, name string) (toolchain.Module, error) {
	if err := c.rehearse(ctx); err != nil {
		return nil, err
	}
	in, byName := c.in, map[string][]byte{}
	in.Budget = c.budget
	in.Runtime, in.Compiler = layout.Runtime(), version.String()
	if name != "" {
		in.Package = &codegen.Package{Name: name, Load: c.loadable}
		in.Name = cmp.Or(in.Name, c.source.Name())
		in.Package.ProgramDir, in.Package.ProgramPath = layout.Private("program")
	}
	err := c.stage(ctx, func() error {
		c.meter.Enter(progress.Generate)
		files, err := codegen.Generate(in)
		for _, f := range files {
			byName[f.Name] = f.Data
		}
		c.meter.Enter(progress.Compile)
		return err
	})
	if err != nil {
		return nil, err
	}
	return layout.Module(byName, c.opts.Checked)
}

// stage runs work on another goroutine, and turns a panic there into an error. If ctx ends
// first it returns without waiting, so work must write no files.
func (c *compilation) stage(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				done <- fmt.Errorf("internal error while compiling %s, a fault in dgoimc: %v", c.source.file.Name, fault)
			}
		}()
		done <- work()
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
