// Package measure runs a command and reports its time and peak memory.
package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"
)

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

// Init does nothing.
//
// Deprecated: Run needs no preparation.
func Init() {}

// Run measures a job. A job that fails is a result; an error means that
// measuring failed or was interrupted.
func Run(ctx context.Context, job Job) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	cmd := exec.Command(job.Args[0], job.Args[1:]...)
	cmd.Env = append(os.Environ(), job.Env...)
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
	stdout, outEnd, outErr := os.Pipe()
	stderr, errEnd, err := os.Pipe()
	defer stdout.Close()
	defer stderr.Close()
	if err := errors.Join(outErr, err); err != nil {
		return Result{}, err
	}
	cmd.Stdout, cmd.Stderr = outEnd, errEnd
	p, err := start(cmd)
	outEnd.Close()
	errEnd.Close()
	if err != nil {
		return Result{Failure: "did not start", Stderr: err.Error()}, nil
	}
	result, err := p.follow(ctx, job, out, stdout, stderr)
	return result, cmp.Or(ctx.Err(), err)
}

// A process is a job that has started.
type process struct {
	*os.Process
	began time.Time
	group int // which holds the programs that it starts, where the system has groups
}

// follow copies the output of a process until it ends, or has to be killed.
func (p process) follow(ctx context.Context, job Job, out io.Writer, stdout, stderr io.Reader) (Result, error) {
	ctx, cancel := context.WithTimeout(ctx, job.Timeout)
	defer cancel()
	defer context.AfterFunc(ctx, p.kill)()
	message := make(chan string, 1)
	go func() { message <- beginning(stderr) }()
	if job.Limit > 0 {
		stdout = io.LimitReader(stdout, job.Limit)
	}
	n, copyErr := io.Copy(out, stdout)
	result := Result{Time: time.Since(p.began)}
	enough := job.Limit > 0 && n == job.Limit
	if enough || copyErr != nil {
		p.kill()
	}
	state, err := p.Wait()
	if err != nil {
		return Result{}, fmt.Errorf("measuring %s: %w", job.Args[0], err)
	}
	result.Peak = peak(state)
	switch {
	case enough:
	case state.Success():
		result.Time = time.Since(p.began)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		result.Failure = fmt.Sprint("over ", job.Timeout)
	default:
		result.Time, result.Status = time.Since(p.began), state.ExitCode()
		result.Failure, result.Stderr = state.String(), <-message
	}
	return result, copyErr
}

// beginning reads to the end, and returns the first kilobyte.
func beginning(r io.Reader) string {
	text, _ := io.ReadAll(io.LimitReader(r, 1024))
	io.Copy(io.Discard, r)
	return strings.TrimSpace(string(text))
}
