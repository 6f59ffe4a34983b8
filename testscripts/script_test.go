// Package testscripts tests dgoimc from outside, as a user meets it. Each
// .txtar file is one topic; a new case needs no Go.
package testscripts

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestScripts(t *testing.T) {
	bin := t.TempDir()
	goCommand(t, "build", "-buildvcs=false", "-o", bin, "../cmd/dgoimc")
	goCache := goCommand(t, "env", "GOCACHE")
	dependOnSources(t)
	testscript.Run(t, testscript.Params{
		Dir:                 ".",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "entries": entries},
		Condition:           condition,
		Setup: func(env *testscript.Env) error {
			env.Setenv("BIN", bin)
			env.Setenv("PATH", bin+string(filepath.ListSeparator)+env.Getenv("PATH"))
			env.Setenv("HOME", filepath.Join(env.WorkDir, ".home"))
			env.Setenv("XDG_CACHE_HOME", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv("GOCACHE", goCache) // or each script would compile the standard library

			// Go's telemetry would write to that home after the script has ended.
			env.Setenv("XDG_CONFIG_HOME", os.DevNull)
			return nil
		},
	})
}

// condition adds [race]: the race detector needs a 64-bit machine, and cgo.
func condition(name string) (bool, error) {
	if name != "race" {
		return false, errors.New("unknown condition " + name)
	}
	cgo, err := exec.Command("go", "env", "CGO_ENABLED").Output()
	return strconv.IntSize == 64 && strings.TrimSpace(string(cgo)) == "1", err
}

func goCommand(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.Command("go", args...)
	cmd.Stderr = t.Output()
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s: %v", args[0], err)
	}
	return strings.TrimSpace(string(output))
}

// dependOnSources lists the project's directories. The test cache notices that,
// whereas it cannot see what the child process has compiled.
func dependOnSources(t *testing.T) {
	t.Helper()
	err := filepath.WalkDir("..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// exits is exec, for a command that must end with a given status:
//
//	exits STATUS COMMAND [ARG...]
func exits(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS COMMAND [ARG...]")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// entries checks how many files a directory holds:
//
//	entries COUNT DIR
func entries(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) != 2 {
		ts.Fatalf("usage: entries COUNT DIR")
	}
	list, err := os.ReadDir(ts.MkAbs(args[1]))
	ts.Check(err)
	if strconv.Itoa(len(list)) != args[0] {
		ts.Fatalf("%s holds %v, want %s entries", args[1], list, args[0])
	}
}
