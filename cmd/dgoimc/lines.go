package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/dgoim/dgoimc/internal/tools/lines"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// checkLines refuses the flags that eval --lines has no use for.
func checkLines(opts launch.Options) error {
	switch {
	case opts.Stats || opts.Trace:
		return errors.New("--lines conflicts with --stats and --trace: each term has only one line")
	case opts.JSON && (opts.WHNF || opts.IO == "bits" || opts.IO == "bytes"):
		return errors.New("--lines with --json conflicts with --whnf and a stream: its verdicts are about normal forms")
	}
	return nil
}

func evalLines(ctx context.Context, p *program, opts launch.Options) error {
	if err := p.readLibraries(opts.Budget(ctx)); err != nil {
		return err
	}
	job, in := lines.Job{Name: "<stdin>", Options: opts, Reading: p.reading}, io.Reader(os.Stdin)
	if p.inline {
		job.Name, in = "<term>", strings.NewReader(p.text)
	} else if p.file != "-" {
		f, err := os.Open(p.file)
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", p.file, errors.Unwrap(err))
		}
		defer f.Close()
		job.Name, in = p.file, f
	}
	debug.SetGCPercent(400) // little is live, and much is made
	return job.Run(ctx, transform.NewReader(in, unicode.BOMOverride(transform.Nop)), os.Stdout)
}
