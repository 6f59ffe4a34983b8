// Package lines evaluates a term for each line of a stream, on every core.
package lines

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/syntax"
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
	Reading compiler.Source // that each term is read like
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
// if one reached a limit.
func (j Job) Run(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	workers := runtime.GOMAXPROCS(0)
	j.Options.MaxOutput = cmp.Or(j.Options.MaxOutput, defaultOutput)
	j.Options.MaxMemory = cmp.Or(j.Options.MaxMemory, memory.ForRun()/int64(workers))
	j.Reading.ExactFirst = true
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
		if err := b.writeTo(out, ticker.C); err != nil {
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
	var out bytes.Buffer
	for i, term := range b.terms {
		if ctx.Err() != nil {
			return
		}
		out.Reset()
		err := j.evaluate(term, &out)
		answer := bytes.TrimSuffix(out.Bytes(), []byte("\n"))
		switch {
		case err == nil && bytes.Contains(answer, []byte("\n")):
			answer = bytes.ReplaceAll(answer, []byte("\n"), []byte(`\n`))
		case compiler.IsLimit(err):
			// Scripts read these lines, so the choice of gear is explained in the summary.
			text := j.located(err, b.first+i)
			if at := strings.Index(text, "; "+launch.Declined("").Error()); at >= 0 {
				text, b.why = text[:at], fmt.Sprintf("; on line %d%s", b.first+i, text[at+1:])
			}
			answer, b.limits = []byte("limit: "+text), b.limits+1
		case err != nil:
			answer, b.errors = []byte("error: "+j.located(err, b.first+i)), b.errors+1
		}
		b.turn.Lock()
		b.text = append(append(b.text, answer...), '\n')
		much := len(b.text) > 64<<10
		b.turn.Unlock()
		if much {
			b.full <- struct{}{}
		}
	}
}

func (j Job) evaluate(term string, out io.Writer) error {
	s, o := compiler.Text(j.Name, term), j.Options
	if digits := strings.TrimSpace(term); len(digits) >= len("0010") && digits[0] == '0' && strings.Trim(digits, "01 \t") == "" {
		if s = compiler.Bytes(j.Name+".blc", []byte(digits)); o.IO == "" && o.As == "" && !o.WHNF {
			o.IO = "term"
		}
	}
	err := compiler.Eval(context.Background(), s.Like(j.Reading), o, launch.Streams{Out: out}, nil)
	if err != nil && isBlank(term) {
		return nil
	}
	return err
}

// isBlank reports whether a line has nothing but white space and comments.
func isBlank(line string) bool {
	first := (&syntax.Scanner{Data: []byte(line)}).Next().Kind
	return first == syntax.EOF || first == syntax.Semicolon
}

// located returns the first line of an error, with its places in the whole file.
func (j Job) located(err error, line int) string {
	text, _, _ := strings.Cut(err.Error(), "\n")
	var places []string
	for _, after := range []string{":", ")", ","} {
		place := j.Name + ":" + strconv.Itoa(line) + after
		places = append(places, j.Name+":1"+after, place, j.Name+".blc:1"+after, place)
	}
	return strings.NewReplacer(places...).Replace(text)
}
