// Package headroom keeps the compiler's stages within the budget's memory, and within
// the machine's, at the end of which Go can only crash.
package headroom

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/memory"
)

// AtHand returns the memory that was left when it was first called, or
// memory.Unknown. What Go takes after that it can use again.
var AtHand = sync.OnceValue(memory.Left)

// least spares a small program under a tiny limit, which is meant for its run.
const least = 1 << 20

// Room returns how many bytes a stage may take.
func Room(b *budget.Budget) int64 {
	if b.Memory > 0 {
		return min(max(b.Memory, least), AtHand())
	}
	return AtHand()
}

// Check returns an error unless a stage may take so many bytes for the source called name.
// It is cheap enough to call for each token.
func Check(b *budget.Budget, name string, bytes int64) error {
	switch {
	case bytes <= Room(b):
		return nil
	case Room(b) == AtHand():
		return Exceeded(name, AtHand())
	}
	return fault.Labelled(name+": the program is too large", gear.ErrMemory)
}

// Reserve is Check for a stage that is about to take the bytes all at once. Under
// ulimit -v it also asks whether Go's heap can grow that far, which reads a file.
func Reserve(b *budget.Budget, name string, bytes int64) error {
	if err := Check(b, name, bytes); err != nil || memory.Fits(bytes) {
		return err
	}
	return Exceeded(name, AtHand())
}

// Release gives the garbage of a finished stage back to the system, if that stage took a good
// part of the limit. The next one may then take all of it. A gear's heap is not Go's, so Go's
// collector would see no reason to run.
func Release(b *budget.Budget, bytes int64) {
	if b.Memory > 0 && bytes > max(b.Memory/8, least) {
		debug.FreeOSMemory()
	}
}

// Exceeded returns the error for a source that does not fit in atHand bytes.
func Exceeded(name string, atHand int64) error {
	return &gear.LimitError{Reason: fmt.Sprintf("%s: the program is too large for the %d MiB of memory at hand", name, atHand>>20)}
}

// Watch calls full, on another goroutine, if work on the source called name takes
// three quarters of the memory at hand before ctx ends. The rest is for the
// allocation that is under way. It tunes the whole process's collector.
func Watch(ctx context.Context, name string, full func(error)) {
	atHand := AtHand()
	if atHand == memory.Unknown {
		return
	}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), atHand/8*5))
	go func() {
		// Asking the system is slow, so that is done seldom unless this process is growing.
		for round, last := 0, uint64(0); ; round++ {
			if now := taken(); now >= small && (now > last || round%20 == 0) {
				if last = now; memory.Left() < atHand/4 {
					break
				}
			}
			select {
			case <-ctx.Done():
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
		full(Exceeded(name, atHand))
	}()
}

// Work that is this small is never stopped. Under ulimit -v, the C library's
// threads may reserve what is left without using it.
const small = 32 << 20

func taken() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
