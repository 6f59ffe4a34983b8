package driver

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/dgoim/dgoimc/internal/back/rehearsal"
	"github.com/dgoim/dgoimc/internal/progress"
)

// Training is what the user gives a build to rehearse on, in place of inputs that it makes up.
type Training struct {
	Files     []string // each is the standard input of one run
	Arguments []string // of the program, in each run. With no Files, there is one run, with no input
}

// maxSample bounds what is read of one file. A run within the bound on steps cannot use much more.
const maxSample = 64 << 20

// readSamples reads the files to train on, unless it has done so already.
func (c *compilation) readSamples() error {
	t := c.opts.Training
	if len(t.Files) == 0 && len(t.Arguments) > 0 {
		c.samples = [][]byte{nil}
	}
	for _, name := range t.Files[min(len(c.samples), len(t.Files)):] {
		sample, err := readStart(name)
		if err != nil {
			return fmt.Errorf("cannot train: %w", err)
		}
		c.samples = append(c.samples, sample)
	}
	return nil
}

func readStart(name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, maxSample))
}

// rehearse gives codegen its trace, unless it has one already.
func (c *compilation) rehearse(ctx context.Context) error {
	if c.in.Blocks == nil || c.in.Trace != nil {
		return nil
	}
	t := c.opts.Training
	o := rehearsal.Options{Steps: rehearsal.ForBuild, Embedded: c.in.Embedded, Samples: c.samples, Arguments: t.Arguments}
	o.Text = c.opts.Defaults.Over(StatedBy(c.parsed)).Text
	if len(c.samples) > 0 {
		o.Steps = rehearsal.ForTraining
	}
	o.Failed = func(sample int, err error) {
		name := "its arguments"
		if len(t.Files) > 0 {
			name = t.Files[sample]
		}
		c.note("training on %s counts only up to where the program failed: %v", name, err)
	}
	return c.stage(ctx, func() (err error) {
		c.meter.Enter(progress.Rehearse)
		c.in.Trace, err = rehearsal.Run(c.budget, c.in.Blocks, o)
		return err
	})
}
