// Package lines evaluates a term for each line of a stream, on every core. It prints a line
// for each: the result as text, or with --json a verdict (see verdict.go).
package lines

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/memory"
)

const (
	defaultOutput = 16 << 20 // of a term, which is held whole
	// Answers are written together, for speed, but none waits longer than this for a slow term below it.
	longestWait = 20 * time.Millisecond
)

// A Job is a stream of terms, and how to run each.
type Job struct {
	Name    string
	Options launch.Options
	Reading driver.Source // that each term is read like
}

// A batch is lines that one worker takes in turn.
type batch struct {
	first int // line number
	terms []string
	full  chan struct{} // the worker waits on it while it holds much text, and closes it at the end

	turn sync.Mutex
	text []byte // the answers that are not yet written

	errors, limits int
	why            string // the exact gear ran, if it did so unasked and reached a limit
}

// add appends to the answers, and waits for the writer if there is much text.
func (b *batch) add(text []byte) {
	b.turn.Lock()
	b.text = append(b.text, text...)
	much := len(b.text) > pieceSize
	b.turn.Unlock()
	if much {
		b.full <- struct{}{}
	}
}

// writeTo writes the answers as they come.
func (b *batch) writeTo(out io.Writer, tick <-chan time.Time) error {
	for more := true; more; {
		select {
		case _, more = <-b.full:
		case <-tick:
		}
		b.turn.Lock()
		text := b.text
		b.text = nil
		b.turn.Unlock()
		if len(text) == 0 {
			continue
		} else if _, err := out.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// Run prints a line for each that it reads. It fails if a term had an error, or else
// if one reached a limit. If out is a pipe that is closed, it ends with no error.
func (j Job) Run(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	workers := runtime.GOMAXPROCS(0)
	j.Options.MaxOutput = cmp.Or(j.Options.MaxOutput, defaultOutput)
	j.Options.MaxMemory = cmp.Or(j.Options.MaxMemory, memory.ForRun()/int64(workers))
	todo, inOrder := make(chan *batch, 4*workers), make(chan *batch, 4*workers)
	for range workers {
		go func() {
			for b := range todo {
				j.work(ctx, b)
			}
		}()
	}
	var readErr error
	go func() {
		defer close(inOrder)
		defer close(todo)
		readErr = split(in, workers, func(b *batch) { inOrder <- b; todo <- b })
	}()

	var total batch
	ticker := time.NewTicker(longestWait)
	defer ticker.Stop()
	for b := range inOrder {
		if err := b.writeTo(out, ticker.C); launch.IsClosedPipe(err) {
			return nil
		} else if err != nil {
			return err
		}
		total.errors, total.limits, total.why = total.errors+b.errors, total.limits+b.limits, cmp.Or(total.why, b.why)
	}
	switch {
	case readErr != nil:
		return fmt.Errorf("cannot read %s: %w", j.Name, readErr)
	case total.errors > 0:
		return fmt.Errorf("%d of the terms had an error", total.errors)
	case total.limits > 0:
		return &gear.LimitError{Reason: fmt.Sprintf("%d of the terms reached a limit%s", total.limits, total.why)}
	}
	return nil
}

func (j Job) work(ctx context.Context, b *batch) {
	defer close(b.full)
	var out held
	for i, term := range b.terms {
		if ctx.Err() != nil {
			return
		}
		out.reset()
		if j.Options.JSON {
			j.judge(b, b.first+i, term, &out)
		} else {
			j.plain(b, b.first+i, term, &out)
		}
	}
}

// plain adds the answer to a line to its batch, as text.
func (j Job) plain(b *batch, line int, term string, out *held) {
	s, binary := j.source(line, term)
	o := j.Options
	if binary && o.IO == "" && o.As == "" && !o.WHNF {
		o.IO = "term"
	}
	e := driver.Evaluation{Options: o, Streams: launch.Streams{Out: out}, ExactFirst: true}
	if err := driver.Eval(o.Budget(context.Background()), s, e); err != nil && !isBlank(term) {
		status, message := j.count(b, line, err)
		b.add([]byte(status + ": " + strings.ReplaceAll(message, "\n", `\n`) + "\n"))
		return
	}
	for piece := range out.pieces {
		b.add(bytes.ReplaceAll(piece, []byte("\n"), []byte(`\n`)))
	}
	b.add([]byte("\n"))
}

// source reads a line as text, or as binary λ-calculus if it has only such digits.
func (j Job) source(line int, term string) (s driver.Source, binary bool) {
	if digits := strings.TrimSpace(term); len(digits) >= len("0010") && digits[0] == '0' && strings.Trim(digits, "01 \t") == "" {
		return driver.Bytes(j.Name+".blc", []byte(digits)).Like(j.Reading).At(j.Name, line), true
	}
	return driver.Text(j.Name, term).Like(j.Reading).At(j.Name, line), false
}

// count adds a line's error to its batch, and returns "limit" or "error" with the message.
func (j Job) count(b *batch, line int, err error) (status, message string) {
	if !driver.IsLimit(err) {
		b.errors++
		return "error", fault.Of(err).Line(nil)
	}
	// Scripts read these lines, so the choice of gear is explained in the summary.
	if why, ok := errors.AsType[launch.Declined](err); ok {
		b.why = fmt.Sprintf("; on line %d %v", line, why)
		if plain, ok := errors.AsType[*gear.LimitError](errors.Unwrap(err)); ok {
			err = plain
		}
	}
	b.limits++
	return "limit", fault.Of(err).Line(nil)
}

// isBlank reports whether a line has nothing but white space and comments.
func isBlank(line string) bool {
	first := (&syntax.Scanner{Data: []byte(line)}).Next().Kind
	return first == syntax.EOF || first == syntax.Semicolon
}
