// Package testscripts tests dgoimc from outside, as a user meets it. Each
// .txtar file is one topic; a new case needs no Go.
package testscripts

import (
	"errors"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dgoim/dgoimc/internal/termtest"
)

// bin holds dgoimc, and goEnv the settings that find the caches and the registries from another home.
var (
	bin   string
	goEnv []string
)

func TestMain(m *testing.M) {
	var err error
	if bin, err = os.MkdirTemp("", "dgoimc-bin-"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	// With -trimpath, a copy of the checkout builds from Go's cache.
	goCommand("build", "-trimpath", "-buildvcs=false", "-o", bin, "../cmd/dgoimc")
	for _, name := range []string{"GOCACHE", "GOMODCACHE"} {
		goEnv = append(goEnv, name+"="+goCommand("env", name))
	}
	// The test of a release runs npm, which must reach its registry as it does outside.
	for _, variable := range os.Environ() {
		if name := strings.ToUpper(variable); strings.HasPrefix(name, "NPM_CONFIG_") || strings.HasPrefix(name, "NODE_EXTRA_CA_CERTS=") {
			goEnv = append(goEnv, variable)
		}
	}
	m.Run()
}

// environment returns the variables of a user who has dgoimc, and a new home in dir.
func environment(dir string) []string {
	return append([]string{
		"BIN=" + bin,
		"PATH=" + bin + string(filepath.ListSeparator) + os.Getenv("PATH"),
		"HOME=" + filepath.Join(dir, ".home"),
		"XDG_CACHE_HOME=" + filepath.Join(dir, ".cache"),
		"XDG_CONFIG_HOME=" + os.DevNull, // or Go's telemetry would write there after the test has ended
	}, goEnv...)
}

func TestScripts(t *testing.T) {
	dependOnSources(t)
	testscript.Run(t, testscript.Params{
		Dir:                 ".",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "entries": entries},
		Condition:           condition,
		Setup: func(env *testscript.Env) error {
			checkout, err := filepath.Abs("..")
			env.Vars = append(append(env.Vars, environment(env.WorkDir)...), "CHECKOUT="+checkout)
			return err
		},
	})
}

// condition adds these:
//
//	[race]     the race detector works: it needs a 64-bit machine, and cgo
//	[root]     no permission stops the user
//	[ci]       DGOIMC_TEST_CI says that the tools are installed, so a test must not skip for lack of one
//	[long]     DGOIMC_TEST_LONG asks for the tests of size and of other platforms
//	[release]  DGOIMC_TEST_RELEASE asks for the tests that take minutes
func condition(name string) (bool, error) {
	switch name {
	case "root":
		return os.Geteuid() == 0, nil
	case "ci":
		return os.Getenv("DGOIMC_TEST_CI") != "", nil
	case "long":
		return termtest.Long(), nil
	case "release":
		return os.Getenv("DGOIMC_TEST_RELEASE") != "", nil
	case "race":
	default:
		return false, errors.New("unknown condition " + name)
	}
	cgo, err := exec.Command("go", "env", "CGO_ENABLED").Output()
	return strconv.IntSize == 64 && strings.TrimSpace(string(cgo)) == "1", err
}

func goCommand(args ...string) string {
	cmd := exec.Command("go", args...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		log.Panicf("go %s: %v", args[0], err)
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
