package crossing

import (
	"context"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/bench/measure"
	"github.com/dgoim/dgoimc/internal/termtest"
)

// built makes the runner for the first test that needs it.
var built func() (*Runner, error)

func TestMain(m *testing.M) {
	Init()
	dir, err := os.MkdirTemp("", "dgoimc-crossing-")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	built = sync.OnceValues(func() (*Runner, error) {
		dgoimc, err := termtest.BuildCommand(dir)
		if err != nil {
			return nil, err
		}
		return NewRunner(context.Background(), dgoimc, dir)
	})
	m.Run()
}

func needRunner(t *testing.T) *Runner {
	if testing.Short() {
		t.Skip("builds dgoimc")
	}
	termtest.DependOnSources(t)
	runner, err := built()
	if err != nil {
		t.Fatal(err)
	}
	return runner
}

// waysWithout returns the ways other than those that slow picks.
func waysWithout(slow func(Way) bool) []Way { return slices.DeleteFunc(slices.Clone(Ways), slow) }

// cross runs every pair in a long run. Otherwise each way meets every third explosion.
func cross(t *testing.T, ways []Way, explosions []Explosion, limits Limits) {
	runner := needRunner(t)
	for i, w := range ways {
		for j, e := range explosions {
			if (i+j)%3 != 0 && !termtest.Long() {
				continue
			}
			t.Run(Pair{w, e}.String(), func(t *testing.T) {
				t.Parallel()
				o, err := runner.Run(t.Context(), Pair{w, e}, limits)
				if err != nil {
					t.Fatal(err)
				} else if o.Fault != "" {
					t.Errorf("%s\n%s", w.Line, o.Fault)
				}
			})
		}
	}
}

func needLong(t *testing.T) {
	if !termtest.Long() {
		t.Skip("set DGOIMC_TEST_LONG=1 to run it")
	}
}

func TestSmallLimits(t *testing.T) {
	cross(t, waysWithout(Way.Builds), Explosions(12), Limits{Time: 20 * time.Millisecond, Memory: 8 << 20, Output: 64 << 10})
}

// These limits let a pair reach its later stages.
func TestLargeLimits(t *testing.T) {
	needLong(t)
	cross(t, Ways, Explosions(17), Limits{Time: 500 * time.Millisecond, Memory: 256 << 20, Output: 4 << 20})
}

// A pass that recurses on the Go stack overflows it only if no limit stops it first.
func TestDeepTermsWithRoomToOverflow(t *testing.T) {
	needLong(t)
	deep := slices.DeleteFunc(Explosions(22), func(e Explosion) bool { return !e.Deep })
	// The command that compiles has no time limit, and would take minutes. Build stands for it.
	ways := waysWithout(func(w Way) bool {
		return w.Builds() || strings.Contains(w.Line, "--emit-go") || strings.Contains(w.Line, "--dump lower")
	})
	cross(t, ways, deep, Limits{Time: 4 * time.Second, Memory: 2 << 30, Output: 32 << 20})
}

// A line that refused every program with status 3 would pass the other tests.
func TestEveryWayAnswersASmallProgram(t *testing.T) {
	runner := needRunner(t)
	for _, w := range Ways {
		if w.answer == "" || w.Builds() && !termtest.Long() {
			continue
		}
		t.Run(w.Label(), func(t *testing.T) {
			t.Parallel()
			o, err := runner.Run(t.Context(), Pair{w, Idle}, Limits{Time: guard, Memory: 8 << 20, Output: 1 << 20})
			if err != nil || o.Fault != "" || o.Status != 0 {
				t.Errorf("%s: %v %s %s", w.Line, err, o.Fault, o.Stderr)
			}
		})
	}
}

func TestEveryCommandHasAWay(t *testing.T) {
	help, err := exec.Command(needRunner(t).dgoimc, "--help").Output()
	if err != nil {
		t.Fatal(err)
	}
	_, list, _ := strings.Cut(string(help), "Available Commands:\n")
	list, _, _ = strings.Cut(list, "\n\n")
	var wanted []string
	for _, match := range regexp.MustCompile(`(?m)^  (\S+)`).FindAllStringSubmatch(list, -1) {
		if name := match[1]; name != "help" && name != "completion" { // they take no program
			wanted = append(wanted, "dgoimc "+name+" ")
		}
	}
	if len(wanted) == 0 {
		t.Fatalf("found no commands in:\n%s", help)
	}
	for name := range entryPoints {
		wanted = append(wanted, "api "+name+" ")
	}
	for _, start := range wanted {
		if !slices.ContainsFunc(Ways, func(w Way) bool { return strings.HasPrefix(w.Line, start) }) {
			t.Errorf("no line of Ways starts with %q", start)
		}
	}
}

func TestBadEndingsAreFaults(t *testing.T) {
	endless := Pair{Way: Way{answer: normalForm}}
	for _, c := range []struct {
		name    string
		pair    Pair
		result  measure.Result
		printed string
	}{
		{"a hang", endless, measure.Result{Failure: "over 1m0s"}, ""},
		{"a stack overflow", endless, measure.Result{Status: 2, Failure: "exit status 2", Stderr: "fatal error: stack overflow"}, ""},
		{"an error", endless, measure.Result{Status: 1, Failure: "exit status 1", Stderr: "dgoimc: no"}, ""},
		{"an answer where there is none", endless, measure.Result{}, "\n"},
		{"half an answer", Pair{endless.Way, Idle}, measure.Result{}, Idle.normal[:8] + "\n"},
		{"too much output", endless, measure.Result{Status: statusLimit, Failure: "exit status 3"}, strings.Repeat("x", 2000)},
	} {
		if c.pair.judge(Outcome{Result: c.result, Allowed: Limits{Output: 1000}}, []byte(c.printed)) == "" {
			t.Errorf("%s is not a fault", c.name)
		}
	}
}
