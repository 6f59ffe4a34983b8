package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/dgoim/dgoimc/bench/measure"
)

const buildTimeout = 10 * time.Minute

// dgoimc is the compiler in this checkout.
//
// Each measured build gets its own copy of a Go build cache that has seen only
// trivial programs. So the runtime is warm, and the program never is.
type dgoimc struct {
	label, path, warmCache string
	flags                  []string
	trains                 bool
}

// buildDgoimc builds the compiler in scratch, and warms a Go cache in work.
func buildDgoimc(ctx context.Context, scratch, work string, flags []string) (*dgoimc, error) {
	d := &dgoimc{"dgoimc", filepath.Join(scratch, "dgoimc.exe"), filepath.Join(work, "gocache"), flags, false}
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", d.path, "github.com/dgoim/dgoimc/cmd/dgoimc").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building dgoimc, which needs a working directory inside its checkout: %w\n%s", err, out)
	}
	return d, d.warm(ctx, scratch)
}

func (d *dgoimc) warm(ctx context.Context, scratch string) error {
	for _, io := range []string{"term", "bytes"} {
		// A failure here shows again, with its message, on the first case.
		if _, err := d.compile(ctx, &benchCase{ext: ".lam", source: []byte(`\warm\up.up warm`), io: io}, scratch, d.warmCache); err != nil {
			return err
		}
	}
	return os.MkdirAll(d.warmCache, 0o777)
}

func (d *dgoimc) name() string { return d.label }

// inProcess is dgoimc eval, or equal. Its time includes parsing and optimising.
type inProcess struct{ label, path string }

func (e inProcess) name() string { return e.label }

func (e inProcess) prepare(_ context.Context, c *benchCase, dir string) (prepared, error) {
	source := filepath.Join(dir, "program"+c.ext)
	args := append([]string{e.path, "eval", source, c.resultFlag()}, c.flags...)
	if c.io == "equal" {
		args = []string{e.path, "equal", "--with", source, "-e", "left", "-e", "right"}
	}
	return prepared{args: args}, os.WriteFile(source, c.source, 0o666)
}

func (c *benchCase) resultFlag() string {
	if c.io == "int" || c.io == "nat" {
		return "--as=" + c.io
	}
	return "--io=" + c.io
}

func (d *dgoimc) prepare(ctx context.Context, c *benchCase, dir string) (prepared, error) {
	if d.trains && c.training == nil {
		return unable("–"), nil
	}
	cache := filepath.Join(dir, "gocache")
	warm, err := linkTree(d.warmCache, cache)
	if err != nil {
		return prepared{}, err
	}
	p, err := d.compile(ctx, c, dir, cache)
	if entries, _ := filepath.Glob(filepath.Join(cache, "*", "*")); err == nil && p.build.Failure == "" && len(entries) <= warm {
		log.Printf("%s: the build added nothing to the Go cache, so its time may be too low", c.name)
	}
	return p, err
}

func (d *dgoimc) compile(ctx context.Context, c *benchCase, dir, cache string) (prepared, error) {
	source, executable := filepath.Join(dir, "program"+c.ext), filepath.Join(dir, "program.exe")
	if err := os.WriteFile(source, c.source, 0o666); err != nil {
		return prepared{}, err
	}
	flags := slices.Concat(d.flags, c.flags)
	if d.trains {
		sample := filepath.Join(dir, "sample")
		if err := os.WriteFile(sample, c.training, 0o666); err != nil {
			return prepared{}, err
		}
		flags = append(flags, "--train", sample)
	}
	build, err := measure.Run(ctx, measure.Job{
		Args:    slices.Concat([]string{d.path, source, c.resultFlag(), "-o", executable}, flags),
		Env:     []string{"GOCACHE=" + cache},
		Timeout: buildTimeout,
	})
	return prepared{build: build, args: []string{executable}}, err
}

// linkTree copies a Go cache by hard links where it can, and counts its entries.
func linkTree(from, to string) (entries int, err error) {
	err = fs.WalkDir(os.DirFS(from), ".", func(path string, entry fs.DirEntry, err error) error {
		source, target := filepath.Join(from, path), filepath.Join(to, path)
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.Mkdir(target, 0o777)
		case filepath.Dir(path) != ".":
			entries++
		}
		if os.Link(source, target) == nil {
			return nil
		}
		content, err := os.ReadFile(source)
		return errors.Join(err, os.WriteFile(target, content, 0o666))
	})
	return entries, err
}
