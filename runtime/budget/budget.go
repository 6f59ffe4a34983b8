// Package budget holds the time, memory and output that one run may use.
//
// A command or an API call makes one Budget and hands it to every stage, from reading
// the source to printing the result. A stage calls Tick in its loops, asks before it
// keeps much memory, and writes through Writer. All of them then stop with the same
// errors, each of which is a *gear.LimitError or the cause of the caller's context.
package budget

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/memory"
)

// Limits are what the user asked for. A field that is zero sets no limit, although
// memory is still bounded by what the machine has.
type Limits struct {
	Time           time.Duration
	Memory, Output int64 // in bytes
}

// A Budget is what is left of some limits. Its clock starts when it is made.
// Only one goroutine may use it at a time.
type Budget struct {
	Limits
	parent   context.Context
	deadline time.Time
	ticks    uint32
	written  int64
}

// New returns a budget that also ends when ctx does.
func New(ctx context.Context, l Limits) *Budget {
	b := start(ctx, l)
	return &b // New is small enough to be inlined, so a caller that copies this allocates nothing
}

func start(ctx context.Context, l Limits) Budget {
	b := Budget{Limits: l, parent: ctx}
	if l.Time > 0 {
		b.deadline = time.Now().Add(l.Time)
	}
	return b
}

// None returns a budget with no limits.
func None() *Budget { return New(context.Background(), Limits{}) }

// Aside returns a budget for work whose output the user does not see. It has
// the same deadline and memory as b, and counts its output separately.
func (b *Budget) Aside() *Budget {
	aside := *b
	aside.written = 0
	return &aside
}

// Poll returns an error if the time is up or the context has ended.
func (b *Budget) Poll() error {
	if b.Time > 0 && time.Until(b.deadline) <= 0 {
		return gear.TimeLimit(b.Time)
	}
	// WebAssembly does not preempt goroutines, so a timer fires only while we wait for it.
	if deadline, ok := b.parent.Deadline(); ok && time.Until(deadline) < 0 {
		<-b.parent.Done()
	}
	ended := b.parent.Err()
	if ended == nil {
		return nil
	}
	cause := context.Cause(b.parent)
	if ended == context.DeadlineExceeded && !errors.Is(cause, ended) {
		return fmt.Errorf("%w: %w", cause, ended) // a deadline is a limit, whatever the caller calls it
	}
	return cause
}

// Tick is Poll for an inner loop: it looks at the clock once in 1,024 calls.
func (b *Budget) Tick() error {
	if b.ticks++; b.ticks%1024 != 0 {
		return nil
	}
	return b.Poll()
}

// Context returns a context that ends when the time is up, for code that waits.
func (b *Budget) Context() (context.Context, context.CancelFunc) {
	if b.Time <= 0 {
		return b.parent, func() {}
	}
	return context.WithDeadlineCause(b.parent, b.deadline, gear.TimeLimit(b.Time))
}

// Heap returns how many bytes a gear may take.
func (b *Budget) Heap() int64 {
	if b.Memory > 0 {
		return b.Memory
	}
	return memory.ForRun()
}

// Holds returns an error unless so many bytes may be kept beside a running gear, as a
// normal form or a Go value is. The gear may take all of Heap, so such data gets a third
// more, and at least 1 MiB.
func (b *Budget) Holds(bytes int64) error {
	if bytes > 1<<20 && bytes > b.Heap()/3 {
		return gear.ErrMemory
	}
	return nil
}

// Spend counts n bytes of output. If they do not all fit, it returns how many do, and an error.
func (b *Budget) Spend(n int) (int, error) {
	if left := b.Output - b.written; b.Output > 0 && int64(n) > left {
		b.written = b.Output
		message := "output limit of " + FormatSize(b.Output) + " reached"
		return int(left), gear.Limit(fault.Error{Message: message, Advice: fault.RaiseOutput})
	}
	b.written += int64(n)
	return n, nil
}

// Writer returns a writer that passes to w as much as the budget allows. It also fails
// once the time is up, since printing can go on for ever with next to no other work.
// Put a buffer in front of it.
func (b *Budget) Writer(w io.Writer) io.Writer { return writer{b, w} }

type writer struct {
	budget *Budget
	w      io.Writer
}

func (w writer) Write(text []byte) (int, error) {
	allowed, limit := w.budget.Spend(len(text))
	n, err := w.w.Write(text[:allowed])
	if err == nil {
		err = limit
	}
	const full = 4096 // a shorter write is the last, and an answer that is complete stands
	if err == nil && n >= full {
		err = w.budget.Poll()
	}
	return n, err
}
