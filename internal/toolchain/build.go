package toolchain

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// isolation overrides the settings that would make a build depend on where it
// runs. GOFLAGS is not empty, or go would fall back on the one from "go env -w".
var isolation = []string{
	"GOFLAGS=-buildvcs=false",
	"GO111MODULE=on",
	"GOWORK=off",
	"GOTOOLCHAIN=local",
	"GOPROXY=off",
	"CGO_ENABLED=0",
}

// Go is the installed go command.
type Go struct {
	path string
	env  []string
}

// Find returns the go command on the PATH. It builds for GOOS and GOARCH.
func Find() (Go, error) {
	path, err := exec.LookPath("go")
	if err != nil {
		return Go{}, errors.New(`compiling needs Go 1.22 or later, and there is no "go" on the PATH; install it, or use "dgoimc eval", which needs none`)
	}
	return Go{path, append(os.Environ(), isolation...)}, nil
}

// Build compiles a module into the executable out. Unless it succeeds, it
// leaves out as it was, and no other file behind.
func (g Go) Build(ctx context.Context, m Module, out string) error {
	scratch, err := os.MkdirTemp("", "dgoimc-")
	if err == nil {
		defer os.RemoveAll(scratch)
		scratch, err = filepath.Abs(scratch)
	}
	dir, built := filepath.Join(scratch, "module"), filepath.Join(scratch, "executable")
	if err == nil {
		err = m.write(dir)
	}
	if err != nil {
		return fmt.Errorf("cannot write to the temporary directory: %w", err)
	}

	output, err := g.build(ctx, scratch, dir, built, tuning)
	if err != nil && bytes.Contains(output, []byte("memcombine")) {
		output, err = g.build(ctx, scratch, dir, built, "")
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("go build failed (%w):\n%s", err, bytes.TrimSpace(output))
	}
	data, err := os.ReadFile(built)
	if err != nil {
		return err
	}
	return replace(out, data, 0o777)
}

// tuning is for the generated package alone, and a later Go may not know it.
// The memcombine pass joins two 32-bit loads into one, which stalls on words
// that were just stored one by one: up to a fifth of the run time.
const tuning = "-dwarf=false -d=ssa/memcombine/off"

func (g Go) build(ctx context.Context, scratch, dir, out, gcflags string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, g.path, "build", "-trimpath", "-gcflags="+gcflags, "-ldflags=-s -w", "-o", out, ".")
	cmd.Dir = dir
	// A killed go cannot clean up, so its own scratch files go among ours.
	cmd.Env = append(g.env[:len(g.env):len(g.env)], "GOTMPDIR="+scratch, "PWD="+dir)
	cancelAsGroup(cmd)
	return cmd.CombinedOutput()
}
