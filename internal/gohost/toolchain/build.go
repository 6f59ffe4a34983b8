package toolchain

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/dgoim/dgoimc/internal/headroom"
	"github.com/dgoim/dgoimc/internal/output"
	"github.com/dgoim/dgoimc/runtime/gear"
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

// Go is the go command.
type Go struct {
	path string // empty if there is none
	env  []string
	dir  string // where it is asked, or empty for anywhere
	home *Home  // where it builds, or nil for a module of the program's own
}

// Installed returns the go command on the PATH. It builds for GOOS and GOARCH.
func Installed() Go {
	path, err := exec.LookPath("go")
	if err != nil {
		path = ""
	}
	return Go{path: path, env: append(os.Environ(), isolation...)}
}

// Check returns an error if no go command was found.
func (g Go) Check() error {
	if g.path == "" {
		return errors.New(`compiling needs Go ` + goVersion + ` or later, and there is no "go" on the PATH; install it, or use "dgoimc eval", which needs none`)
	}
	return nil
}

// ForHost returns a go command that builds for this machine.
func (g Go) ForHost() Go { return g.with("GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH) }

// Build compiles a module of g's Layout into an executable. It leaves no file behind.
// It calls compiled for each package that is not in Go's cache.
func (g Go) Build(ctx context.Context, m Module, compiled func()) (executable []byte, err error) {
	err = inScratch(m, func(scratch, dir string) (err error) {
		built, target := filepath.Join(scratch, "executable"), []string{"."}
		if g.home != nil {
			if target, err = g.home.overlay(m, dir, filepath.Join(scratch, "overlay.json")); err != nil {
				return err
			}
			dir = g.home.root
		}
		target = append([]string{"-o", built}, target...)
		tuned, gcflags := g.tuned(m)
		output, err := tuned.build(ctx, scratch, dir, gcflags, target, compiled)
		if err != nil && regexp.MustCompile("memcombine|disablenil").Match(output) {
			output, err = g.build(ctx, scratch, dir, "", target, compiled)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			return buildFailure(err, output)
		}
		executable, err = os.ReadFile(built)
		return err
	})
	return executable, err
}

// buildFailure returns the error of a failed go build, with its output. A crash for lack of
// memory is reported as a limit, without the stack trace.
func buildFailure(err error, output []byte) error {
	if regexp.MustCompile(`(?m)^fatal error: .*(out of memory|allocate memory|failed to reserve)|^runtime/cgo: pthread_create failed`).Match(output) {
		return &gear.LimitError{Reason: "go build ran out of memory; --no-fuse needs less, and dgoimc eval builds nothing"}
	}
	return fmt.Errorf("go build failed (%w):\n%s", err, bytes.TrimSpace(output))
}

// inScratch calls f with a temporary directory, and one inside it that holds m.
func inScratch(m Module, f func(scratch, dir string) error) error {
	scratch, err := os.MkdirTemp("", "dgoimc-")
	if err == nil {
		defer os.RemoveAll(scratch)
		scratch, err = filepath.Abs(scratch)
	}
	dir := filepath.Join(scratch, "module")
	if err == nil {
		err = m.write(dir)
	}
	if err != nil {
		return cannotWriteScratch(err)
	}
	return f(scratch, dir)
}

func cannotWriteScratch(err error) error {
	return output.Failed("to the temporary directory "+os.TempDir(), err)
}

// tuned returns the go command and the compiler flags for a generated package. A later Go may
// reject the flags, and Build then tries again without.
//
// Generated code has no pointer that could be nil. Go's memcombine pass joins two 32-bit loads
// into one, which stalls on words that were just stored separately, and can take a fifth of a
// small program's run time. But turning a pass off makes Go compile one function at a time,
// so a large program keeps it. There the compiler also trades memory for time, if there is plenty.
func (g Go) tuned(m Module) (_ Go, gcflags string) {
	const large, plenty = 1 << 20, 4 << 30 // bytes of code, and of memory
	size := 0
	for name, data := range m {
		if strings.HasPrefix(path.Base(name), "blocks") {
			size += len(data)
		}
	}
	if gcflags = "-dwarf=false -d=disablenil"; size < large {
		return g, gcflags + ",ssa/memcombine/off"
	} else if headroom.AtHand() >= plenty && os.Getenv("GOGC") == "" {
		g = g.with("GOGC=300")
	}
	return g, gcflags
}

// linkerFlags strips the executable. Where Go can, it also starts each function on a cache line,
// because a dispatch loop runs up to a tenth slower when unrelated code shifts it by half a line.
func (g Go) linkerFlags(ctx context.Context) string {
	if version.Compare(g.Setting(ctx, "GOVERSION"), "go1.25") < 0 {
		return "-s -w"
	}
	return "-s -w -funcalign=64"
}

func (g Go) build(ctx context.Context, scratch, dir, gcflags string, target []string, compiled func()) ([]byte, error) {
	args := []string{"build", "-v", "-trimpath", "-gcflags=" + gcflags, "-ldflags=" + g.linkerFlags(ctx)}
	cmd := exec.CommandContext(ctx, g.path, append(args, target...)...)
	cmd.Dir = dir
	// A killed go cannot clean up, so its own scratch files go among ours.
	cmd.Env = append(g.env[:len(g.env):len(g.env)], "GOTMPDIR="+scratch, "PWD="+dir)
	cancelAsGroup(cmd)
	log := &buildLog{compiled: compiled}
	cmd.Stdout, cmd.Stderr = log, log
	err := cmd.Run()
	return append(log.messages, log.line...), err
}

// A buildLog separates the output of "go build -v" into the names of compiled packages, which
// it counts, and error messages, which it keeps.
type buildLog struct {
	compiled       func()
	messages, line []byte
}

func (l *buildLog) Write(data []byte) (int, error) {
	for piece := range bytes.Lines(data) {
		if l.line = append(l.line, piece...); !bytes.HasSuffix(piece, []byte("\n")) {
			break
		}
		if module.CheckImportPath(string(l.line[:len(l.line)-1])) == nil {
			l.compiled()
		} else {
			l.messages = append(l.messages, l.line...)
		}
		l.line = l.line[:0]
	}
	return len(data), nil
}

// Setting returns one of go's variables, whether the environment or "go env -w" set it.
// It is empty if go fails, which the next use of it will report.
func (g Go) Setting(ctx context.Context, name string) string {
	value, _ := g.output(ctx, "env", name)
	return strings.TrimSpace(string(value))
}

func (g Go) output(ctx context.Context, args ...string) ([]byte, error) {
	if err := g.Check(); err != nil {
		return nil, err
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, g.path, args...)
	cmd.Env, cmd.Stderr = g.env, &stderr
	cmd.Dir = g.dir
	cancelAsGroup(cmd)
	output, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, fmt.Errorf("go %s failed (%w): %s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return output, nil
}

func (g Go) in(dir string) Go {
	g.dir = dir
	return g.with("PWD=" + dir)
}

func (g Go) with(settings ...string) Go {
	g.env = slices.Concat(g.env, settings)
	return g
}

// withOwn undoes the isolation of the named variables, so that the user's values apply.
func (g Go) withOwn(names ...string) Go {
	for _, name := range names {
		g = g.with(name + "=" + os.Getenv(name))
	}
	return g
}
