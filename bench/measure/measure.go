// Package measure runs a command and reports its time and peak memory.
//
// On Linux a child's peak starts at that of the process it was forked from,
// and a benchmark that holds its expected outputs is large. So the command is
// started by a launcher: a fresh copy of this executable, whose few megabytes
// are the least that can be reported.
package measure

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"time"
)

const launcherVariable = "DGOIMC_BENCH_LAUNCHER"

// A Job is a command to measure.
type Job struct {
	Args    []string
	Env     []string // added to the environment
	Stdin   string   // a file; no input if empty
	Stdout  string   // a file; discarded if empty
	Limit   int64    // if positive, the job is over once it has printed this many bytes
	Timeout time.Duration
}

// A Result is what a job cost.
type Result struct {
	Time    time.Duration
	Peak    int64  // resident bytes of the largest process; 0 where unknown
	Status  int    // the exit status of a job that ended by itself; -1 after a signal
	Failure string // empty if the job ended well
	Stderr  string // how standard error began, if it did not
}

// Run measures a job. A job that fails is a result; an error means that
// measuring failed or was interrupted. The program must call Init.
func Run(ctx context.Context, job Job) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	self, err := os.Executable()
	if err != nil {
		return Result{}, err
	}
	request, err := json.Marshal(job)
	if err != nil {
		return Result{}, err
	}
	launcher := exec.CommandContext(ctx, self)
	launcher.Cancel = func() error { return launcher.Process.Signal(os.Interrupt) }
	launcher.Env = append(os.Environ(), launcherVariable+"=1")
	launcher.Stdin, launcher.Stderr = bytes.NewReader(request), os.Stderr
	reply, err := launcher.Output()
	if err != nil {
		return Result{}, fmt.Errorf("measuring %s: %w", job.Args[0], err)
	}
	var result Result
	err = json.Unmarshal(reply, &result)
	return result, err
}

// Init returns at once, unless Run started this process as a launcher.
func Init() {
	if os.Getenv(launcherVariable) == "" {
		return
	}
	if err := serve(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func serve() error {
	var job Job
	if err := errors.Join(os.Unsetenv(launcherVariable), json.NewDecoder(os.Stdin).Decode(&job)); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	result, err := launch(ctx, job)
	if err := errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}

func launch(ctx context.Context, job Job) (Result, error) {
	ctx, kill := context.WithTimeout(ctx, job.Timeout)
	defer kill()
	cmd := exec.CommandContext(ctx, job.Args[0], job.Args[1:]...)
	cmd.Env = append(os.Environ(), job.Env...)
	var stderr beginning
	cmd.Stderr = &stderr
	killAsGroup(cmd)
	if job.Stdin != "" {
		in, err := os.Open(job.Stdin)
		if err != nil {
			return Result{}, err
		}
		defer in.Close()
		cmd.Stdin = in
	}
	out := io.Discard
	if job.Stdout != "" {
		file, err := os.Create(job.Stdout)
		if err != nil {
			return Result{}, err
		}
		defer file.Close()
		out = file
	}
	pipe, err := cmd.StdoutPipe()
	if err != nil {
		return Result{}, err
	}
	var printed io.Reader = pipe
	if job.Limit > 0 {
		printed = io.LimitReader(pipe, job.Limit)
	}

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return Result{Failure: "did not start", Stderr: err.Error()}, nil
	}
	n, copyErr := io.Copy(out, printed)
	result := Result{Time: time.Since(start)}
	enough := job.Limit > 0 && n == job.Limit
	if enough || copyErr != nil {
		kill()
	}
	err = cmd.Wait()
	result.Peak = peak(cmd.ProcessState)
	switch {
	case enough:
	case err == nil:
		result.Time = time.Since(start)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		result.Failure = fmt.Sprint("over ", job.Timeout)
	default:
		result.Time, result.Status = time.Since(start), cmd.ProcessState.ExitCode()
		result.Failure, result.Stderr = err.Error(), strings.TrimSpace(string(stderr))
	}
	return result, copyErr
}

// A beginning keeps the first kilobyte written to it.
type beginning []byte

func (b *beginning) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), 1024-len(*b))]...)
	return len(p), nil
}
