// Package lines evaluates a term for each line of a stream, on every core.
package lines

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/memory"
)

const (
	longestLine   = 64 << 20
	defaultOutput = 16 << 20 // of a term, which is held whole
	batchLines    = 64
	// A term first gets so many transitions of the exact gear. Most need no more, and
	// those take less time than optimising would.
	firstSteps = 5000
)

// A Job is a stream of terms, and how to run each.
type Job struct {
	Name    string
	Options launch.Options
	Reading compiler.Source // that each term is read like
}

// A batch is lines that one worker takes in turn.
type batch struct {
	first   int // line number
	terms   [][]byte
	results chan result
}

// A result is the output of some lines.
type result struct {
	text           []byte
	errors, limits int
}

// Run prints a line for each that it reads. It fails if a term had an error, or else
// if one reached a limit.
func (j Job) Run(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	workers := runtime.GOMAXPROCS(0)
	j.Options.MaxOutput = cmp.Or(j.Options.MaxOutput, defaultOutput)
	j.Options.MaxMemory = cmp.Or(j.Options.MaxMemory, memory.ForRun()/int64(workers))
	todo, inOrder := make(chan batch, 4*workers), make(chan batch, 4*workers)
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
		readErr = split(in, workers, func(b batch) { inOrder <- b; todo <- b })
	}()

	var total result
	for b := range inOrder {
		for r := range b.results {
			if _, err := out.Write(r.text); err != nil {
				return err
			}
			total.errors, total.limits = total.errors+r.errors, total.limits+r.limits
		}
	}
	switch {
	case readErr != nil:
		return fmt.Errorf("cannot read %s: %w", j.Name, readErr)
	case total.errors > 0:
		return fmt.Errorf("%d of the terms had an error", total.errors)
	case total.limits > 0:
		return &gear.LimitError{Reason: fmt.Sprintf("%d of the terms reached a limit", total.limits)}
	}
	return nil
}

// split hands a batch over before it waits for input, so that a term is answered at once.
// Batches start small, so that a few slow terms are shared out too.
func split(in io.Reader, workers int, take func(batch)) error {
	b := batch{first: 1}
	flush := func() {
		if len(b.terms) > 0 {
			b.results = make(chan result, 1)
			take(b)
			b = batch{first: b.first + len(b.terms)}
		}
	}
	defer flush()
	lines := bufio.NewScanner(reader(func(buffer []byte) (int, error) { flush(); return in.Read(buffer) }))
	lines.Buffer(make([]byte, 64<<10), longestLine)
	lines.Split(lineEnds())
	for lines.Scan() {
		if b.terms = append(b.terms, bytes.Clone(lines.Bytes())); len(b.terms) > min(b.first/(32*workers), batchLines) {
			flush()
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than the limit of %d MiB", b.first+len(b.terms), longestLine>>20)
	}
	return lines.Err()
}

type reader func([]byte) (int, error)

func (r reader) Read(buffer []byte) (int, error) { return r(buffer) }

// lineEnds splits at LF, CRLF and CR.
func lineEnds() bufio.SplitFunc {
	afterCR := false
	return func(data []byte, atEOF bool) (int, []byte, error) {
		skip := 0
		if afterCR && bytes.HasPrefix(data, []byte("\n")) {
			skip = 1
		}
		if end := bytes.IndexAny(data[skip:], "\r\n"); end >= 0 {
			afterCR = data[skip+end] == '\r'
			return skip + end + 1, data[skip : skip+end], nil
		} else if atEOF && len(data) > skip {
			return len(data), data[skip:], nil
		}
		return 0, nil, nil
	}
}

func (j Job) work(ctx context.Context, b batch) {
	defer close(b.results)
	var r result
	var out bytes.Buffer
	for i, term := range b.terms {
		if ctx.Err() != nil {
			return
		}
		err := j.evaluate(term, &out)
		switch text := bytes.TrimSuffix(out.Bytes(), []byte("\n")); {
		case err == nil:
			r.text = append(r.text, bytes.ReplaceAll(text, []byte("\n"), []byte(`\n`))...)
		case compiler.IsLimit(err):
			r.text, r.limits = append(r.text, "limit: "+j.located(err, b.first+i)...), r.limits+1
		default:
			r.text, r.errors = append(r.text, "error: "+j.located(err, b.first+i)...), r.errors+1
		}
		if r.text = append(r.text, '\n'); len(r.text) > 64<<10 || i == len(b.terms)-1 {
			b.results <- r
			r = result{}
		}
	}
}

func (j Job) evaluate(term []byte, out *bytes.Buffer) error {
	out.Reset()
	if len(bytes.TrimSpace(term)) == 0 {
		return nil
	}
	s, o := compiler.Text(j.Name, string(term)), j.Options
	if digits := bytes.TrimSpace(term); len(digits) >= len("0010") && digits[0] == '0' && len(bytes.Trim(digits, "01 \t")) == 0 {
		if s = compiler.Bytes(j.Name+".blc", digits); o.IO == "" && o.As == "" && !o.WHNF {
			o.IO = "term"
		}
	}
	s = s.Like(j.Reading)
	if first := o; o.MaxSteps == 0 {
		first.MaxSteps = firstSteps
		if err := compiler.Eval(context.Background(), s, first, launch.Streams{Out: out}, nil); !compiler.IsLimit(err) {
			return err
		}
		out.Reset()
	}
	return compiler.Eval(context.Background(), s, o, launch.Streams{Out: out}, nil)
}

// located returns the first line of an error, with its places in the whole file.
func (j Job) located(err error, line int) string {
	text, _, _ := strings.Cut(err.Error(), "\n")
	place := j.Name + ":" + strconv.Itoa(line) + ":"
	return strings.NewReplacer(j.Name+":1:", place, j.Name+".blc:1:", place).Replace(text)
}
