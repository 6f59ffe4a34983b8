package driver

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/dgoim/dgoimc/internal/back/plan"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A Stage is a place in the pipeline after which Dump can print the program. It is a flag's value.
type Stage string

// The stages, in order.
const (
	Simplify Stage = "simplify"
	Fuse     Stage = "fuse"
	Lower    Stage = "lower"
)

// Set sets a stage by its name.
func (s *Stage) Set(name string) error {
	*s = Stage(name)
	if *s != Simplify && *s != Fuse && *s != Lower {
		return errors.New("want simplify, fuse or lower")
	}
	return nil
}

// Dump prints a closed program as Build would have it after a stage.
func Dump(b *budget.Budget, s Source, stage Stage, opts Options, to io.Writer) error {
	ctx, cancel := b.Context()
	defer cancel()
	c := &compilation{budget: b, source: s, opts: opts, goCommand: toolchain.Installed()}
	if err := c.parse(ctx); err != nil {
		return err
	}
	w := bufio.NewWriter(b.Writer(to))
	return cmp.Or(c.dump(ctx, stage, w), w.Flush())
}

func (c *compilation) dump(ctx context.Context, stage Stage, w *bufio.Writer) error {
	if err := c.makeGraph(ctx); err != nil {
		return err
	}
	g := c.in.Graph
	if stage == Simplify {
		t, err := optimise.Simplified(c.budget, g, c.optimiserOptions())
		if err != nil {
			return err
		}
		return ir.Print(w, t, g)
	}
	p, err := optimise.Compile(c.budget, g, c.optimiserOptions())
	if err != nil {
		return err
	}
	if stage == Fuse {
		return block.Print(w, block.NamesOf(p, g))
	}
	c.in.Blocks = p
	if err := c.rehearse(ctx); err != nil {
		return err
	}
	return plan.New(p, c.in.Trace).Print(c.budget, w, block.NamesOf(p, g))
}
