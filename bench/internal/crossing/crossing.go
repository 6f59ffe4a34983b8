// Package crossing runs every command and Go entry point of dgoimc on every kind of
// program that explodes. Each pair must end with its answer or at a limit, with exit
// status 3, and never with a crash or a hang.
//
// The package's test checks that. The benchmark runs the same pairs, and reports how
// far each went past its limits. To cover a new command, add a line to Ways.
package crossing

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/bench/measure"
)

const statusLimit = 3

// guard is how long a process may take before it is taken to hang. It is generous,
// so that a busy machine fails no test.
const guard = time.Minute

// Limits are the values of --timeout, --max-memory and --max-output.
type Limits struct {
	Time           time.Duration
	Memory, Output int64
}

// A Pair is one way to run one explosion.
type Pair struct {
	Way
	Explosion
}

func (p Pair) String() string { return p.Label() + ": " + p.Name }

// An Outcome is how a pair ended.
type Outcome struct {
	measure.Result
	Allowed Limits // each is 0 if the way has no such limit
	Fault   string // what was wrong, or empty
}

// A Runner runs pairs. It can run several at once.
type Runner struct {
	dgoimc, dir string
	env         []string
}

// NewRunner returns a runner for the command at the path dgoimc. It keeps its files in
// dir, and also the cache of dgoimc run, so that the user's cache is left alone.
func NewRunner(ctx context.Context, dgoimc, dir string) (*Runner, error) {
	goCache, err := exec.CommandContext(ctx, "go", "env", "GOCACHE").Output()
	return &Runner{dgoimc, dir, []string{"XDG_CACHE_HOME=" + dir, "GOCACHE=" + strings.TrimSpace(string(goCache))}}, err
}

// Builds reports whether a way needs Go to build an executable, which takes seconds.
func (w Way) Builds() bool { return w.build != "" }

// Label is the way's line without the words that every way has.
func (w Way) Label() string {
	if strings.HasPrefix(w.Line, "OUT") {
		return "executable"
	}
	return strings.Join(strings.Fields(placeholder.ReplaceAllString(strings.TrimPrefix(w.Line, "dgoimc "), "")), " ")
}

var placeholder = regexp.MustCompile(`<?\b[A-Z]{3,}\b`)

// Run runs a pair in a process of its own. An error means that it could not be run or measured.
func (r *Runner) Run(ctx context.Context, p Pair, limits Limits) (Outcome, error) {
	dir, err := os.MkdirTemp(r.dir, "pair")
	if err != nil {
		return Outcome{}, err
	}
	defer os.RemoveAll(dir)
	if p.Builds() {
		built, _, err := r.execute(ctx, p, p.build, limits, dir)
		if err != nil {
			return built, err
		} else if fault := p.judge(built, nil); built.Failure != "" && fault != "" {
			built.Fault = "the build failed: " + fault
			return built, nil
		}
	}
	o, printed, err := r.execute(ctx, p, p.Line, limits, dir)
	o.Fault = p.judge(o, printed)
	return o, err
}

// execute fills in the words of a line, writes the files that it names in dir, and runs it.
func (r *Runner) execute(ctx context.Context, p Pair, line string, limits Limits, dir string) (o Outcome, printed []byte, err error) {
	job := measure.Job{Stdout: filepath.Join(dir, "stdout"), Timeout: guard, Env: r.env}
	file := func(name, text string) string {
		name = filepath.Join(dir, name)
		err = errors.Join(err, os.WriteFile(name, []byte(text+"\n"), 0o666))
		return name
	}
	main := strings.Replace(cmp.Or(p.main, "%s"), "%s", p.term, 1)
	for _, word := range strings.Fields(strings.Replace(line, "LIMITS", "TIME MEMORY OUTPUT", 1)) {
		switch word {
		case "dgoimc":
			word = r.dgoimc
		case "api":
			job.Env = append([]string{apiVariable + "=1"}, r.env...)
			if word, err = os.Executable(); err != nil {
				return o, nil, err
			}
		case "FILE":
			word = file("program.lam", p.header+"main = "+main)
		case "TWIN":
			word = file("twin.lam", p.header+"main = "+cmp.Or(p.twin, `(\x.x) (`+p.term+")"))
		case "LINE":
			word = file("line.txt", p.oneLine())
		case "<LINE":
			job.Stdin = file("line.txt", p.oneLine())
			continue
		case "<hover", "<rename", "<didSave":
			job.Stdin = file("session.txt", session(p.header+"main = "+main, word[1:]))
			continue
		case "OUT":
			word = filepath.Join(dir, "out.exe")
		case "SVG":
			word = filepath.Join(dir, "out.svg")
		case "TIME":
			word, o.Allowed.Time = fmt.Sprint("--timeout=", limits.Time), limits.Time*time.Duration(max(p.runs, 1))
		case "MEMORY":
			word, o.Allowed.Memory = fmt.Sprint("--max-memory=", limits.Memory), limits.Memory
		case "OUTPUT":
			word, o.Allowed.Output = fmt.Sprint("--max-output=", limits.Output), limits.Output
		}
		job.Args = append(job.Args, word)
	}
	if err == nil {
		o.Result, err = measure.Run(ctx, job)
	}
	if err == nil {
		printed, err = os.ReadFile(job.Stdout)
	}
	return o, printed, err
}

// oneLine writes the definitions as a let. It leaves out the flags, which the way must give.
func (e Explosion) oneLine() string {
	if e.header == "" || strings.HasPrefix(e.header, "--") {
		return e.term
	}
	return "let " + strings.ReplaceAll(strings.TrimSpace(e.header), "\n", "; ") + " in " + e.term
}

var crash = regexp.MustCompile(`internal error|a fault in dgoimc|panic:|fatal error:|goroutine `)

// judge returns what is wrong with how a pair ended, or "".
func (p Pair) judge(o Outcome, printed []byte) string {
	const message = 200 // bytes that --lines may add to say which limit was reached
	switch {
	case crash.MatchString(o.Stderr):
		return "it crashed: " + o.Stderr
	case o.Allowed.Output > 0 && int64(len(printed)) > o.Allowed.Output+message:
		return fmt.Sprintf("it printed %d bytes, with a limit of %d", len(printed), o.Allowed.Output)
	case o.Status == statusLimit, o.Status == 1 && p.refusal != "" && regexp.MustCompile(p.refusal).MatchString(o.Stderr):
		return ""
	case o.Status == 1 && p.loops && strings.Contains(o.Stderr, "infinite loop"):
		return ""
	case o.Failure != "":
		return o.Failure + ": " + o.Stderr
	case !p.answered(printed):
		return fmt.Sprintf("it ended with status 0, and the wrong answer %.200q", printed)
	}
	return ""
}

func (p Pair) answered(printed []byte) bool {
	if p.answer == normalForm {
		return p.normal != "" && bytes.Contains(append([]byte("\n"), printed...), []byte("\n"+p.normal+"\n"))
	}
	return p.answer != "" && regexp.MustCompile(p.answer).Match(printed)
}
