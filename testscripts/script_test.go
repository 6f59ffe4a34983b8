// Package testscripts tests dgoimc from outside, as a user meets it. Each
// .txtar file is one topic; a new case needs no Go.
package testscripts

import (
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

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
	if _, err := termtest.BuildCommand(bin); err != nil {
		log.Panic(err)
	}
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
	termtest.DependOnSources(t)
	testscript.Run(t, testscript.Params{
		Dir:                 ".",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "timed": timed, "entries": entries},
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

// exits is exec, for a command that must end with a given status:
//
//	exits STATUS COMMAND [ARG...]
func exits(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS COMMAND [ARG...]")
	}
	if status := statusOf(ts, args[1:]); status != args[0] {
		ts.Fatalf("exit status %s, want %s", status, args[0])
	}
}

func statusOf(ts *testscript.TestScript, command []string) string {
	err := ts.Exec(command[0], command[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return strconv.Itoa(exit.ExitCode())
	}
	ts.Check(err)
	return "0"
}

// timed is exits, for a command that must do some work and then reach its time limit. No fixed
// limit suits both a quick test and a busy machine. So it adds a short --timeout, and tries longer
// ones until standard output, followed by standard error, matches the pattern:
//
//	timed STATUS PATTERN COMMAND [ARG...]
func timed(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) < 3 {
		ts.Fatalf("usage: timed STATUS PATTERN COMMAND [ARG...]")
	}
	pattern, err := regexp.Compile("(?m)" + args[1])
	ts.Check(err)
	for limit := 50 * time.Millisecond; limit < 20*time.Second; limit *= 4 {
		status := statusOf(ts, append(slices.Clone(args[2:]), "--timeout", limit.String()))
		if status == args[0] && pattern.MatchString(ts.ReadFile("stdout")+ts.ReadFile("stderr")) {
			return
		}
	}
	ts.Fatalf("no time limit gave exit status %s and a match for %#q", args[0], args[1])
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
