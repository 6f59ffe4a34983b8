package launch

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"math/big"
	"os"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/fault"
)

// errClosedPipe ends a run whose reader has gone. That is how an endless
// program is meant to end, so Run does not report it.
var errClosedPipe = errors.New("the output is closed")

// lastWrite is how long a run that must end still waits for its output to be taken.
const lastWrite = time.Second

const bufferSize = 32 << 10

// A host is the world as a gear sees it: buffered streams, effects and a budget.
type host struct {
	effect.Handler
	budget   *budget.Budget
	ctx      context.Context // the budget's, for waiting on a stream
	cancel   context.CancelFunc
	in       *bufio.Reader
	out, log *bufio.Writer
	midLine  bool // the output so far does not end with a newline

	fullSize          func() *big.Int // of a result that was printed shared
	terminal, glossed bool            // the output is one, and so is the log
}

// writers saves a short run the clearing of a buffer.
var writers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, bufferSize) }}

func newHost(b *budget.Budget, embedded string, s Streams) *host {
	sized := func(used bool) int {
		if used {
			return bufferSize
		}
		return 16
	}
	h := &host{budget: b, out: writers.Get().(*bufio.Writer)}
	h.ctx, h.cancel = b.Context()
	h.out.Reset(b.Writer(result{sink{h, s.Out}}))
	h.log = bufio.NewWriterSize(sink{h, s.Err}, sized(s.Err != nil))
	h.in = bufio.NewReaderSize(io.MultiReader(strings.NewReader(embedded), source{h, s.In}), sized(s.In != nil))
	h.In, h.Out, h.Log = h.in, h.out, h.log
	return h
}

func (h *host) close() {
	if h.ctx.Err() == nil { // or else a Write may still hold the buffer
		h.out.Reset(nil)
		writers.Put(h.out)
	}
	h.cancel()
}

func (h *host) ReadByte() (byte, error) { return h.in.ReadByte() }

// ReadAhead takes bytes that have arrived already. They are valid until the next read.
func (h *host) ReadAhead(most int) []byte {
	bytes, _ := h.in.Peek(min(most, h.in.Buffered()))
	h.in.Discard(len(bytes))
	return bytes
}

// Poll flushes every time, because it cannot tell whether a long pause follows.
func (h *host) Poll() error {
	if err := h.flush(); err != nil {
		return err
	}
	return h.interrupted()
}

func (h *host) flush() error {
	logErr, outErr := h.log.Flush(), h.out.Flush()
	if outErr != nil {
		return outErr
	}
	return logErr
}

func (h *host) interrupted() error {
	if interrupted.Load() {
		return ErrInterrupted
	}
	return h.budget.Poll()
}

// await makes a call that may block. If the context ends and the call has not
// returned after the grace period, it is abandoned, along with its buffer.
func (h *host) await(call func([]byte) (int, error), buffer []byte, grace time.Duration) (n int, abandoned bool, err error) {
	if h.ctx.Done() == nil {
		n, err = call(buffer)
		return n, false, err
	}
	type outcome struct {
		n   int
		err error
	}
	done := make(chan outcome, 1)
	go func() {
		n, err := call(buffer)
		done <- outcome{n, err}
	}()
	select {
	case r := <-done:
		return r.n, false, r.err
	case <-h.ctx.Done():
	}
	select {
	case r := <-done:
		return r.n, false, r.err
	case <-time.After(grace):
		return 0, true, h.budget.Poll()
	}
}

// A source is the input stream. All output is flushed before it is waited for.
type source struct {
	h *host
	r io.Reader
}

func (s source) Read(buffer []byte) (int, error) {
	if s.r == nil {
		return 0, io.EOF
	}
	if err := s.h.Poll(); err != nil {
		return 0, err
	}
	n, abandoned, err := s.h.await(s.r.Read, buffer, 0)
	if err != nil && err != io.EOF && !abandoned {
		err = streamError("cannot read the input", err)
	}
	return n, err
}

// A sink is an output stream.
type sink struct {
	h *host
	w io.Writer
}

func (s sink) Write(buffer []byte) (int, error) {
	if s.w == nil {
		return len(buffer), nil
	}
	n, abandoned, err := s.h.await(s.w.Write, buffer, lastWrite)
	switch {
	case err == nil || abandoned:
		return n, err
	case IsClosedPipe(err):
		return n, errClosedPipe
	}
	return n, streamError("cannot write the output", err)
}

// A result is the sink of the program's output. It notices Ctrl-C, since printing
// can go on for ever with next to no evaluation.
type result struct{ sink }

func (r result) Write(buffer []byte) (int, error) {
	n, err := r.sink.Write(buffer)
	if n > 0 {
		r.h.midLine = buffer[n-1] != '\n'
	}
	if err == nil && n >= bufferSize {
		err = r.h.interrupted()
	}
	return n, err
}

// onTerminal reports whether a stream is a terminal, or a device that is not known to be none.
func onTerminal(w io.Writer) bool {
	if t, ok := w.(interface{ IsTerminal() bool }); ok {
		return t.IsTerminal()
	}
	info := infoOf(w)
	if info == nil || info.Mode()&fs.ModeCharDevice == 0 {
		return false
	}
	_, err := w.(*os.File).Seek(0, io.SeekCurrent) // which /dev/null and its kin allow
	null, _ := os.Stat(os.DevNull)
	return !os.SameFile(info, null) && (err != nil || runtime.GOOS != "linux")
}

func sameFile(a, b io.Writer) bool { return os.SameFile(infoOf(a), infoOf(b)) }

func infoOf(w io.Writer) (info fs.FileInfo) {
	if file, ok := w.(*os.File); ok {
		info, _ = file.Stat()
	}
	return info
}

// IsClosedPipe reports whether a write failed because its reader has gone.
func IsClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // as Windows numbers them
	if runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData)) {
		return true
	}
	return errors.Is(err, syscall.EPIPE) || errors.Is(err, io.ErrClosedPipe)
}

// withoutPath drops the "write /dev/stdout" that the os package puts first.
func withoutPath(err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

func streamError(what string, err error) error {
	e := fault.Labelled(what, withoutPath(err))
	e.Kind = fault.Stream
	return e
}
