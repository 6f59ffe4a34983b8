// Package headroom stops the compiler short of the end of memory, where Go can
// only crash. What a build takes depends more on a program's shape than on its
// size, so it is watched and not predicted.
package headroom

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/memory"
)

// AtHand returns the memory that was left when it was first called, or
// memory.Unknown. What Go takes after that it can use again.
var AtHand = sync.OnceValue(memory.Left)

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
		for memory.Left() >= atHand/4 || taken() < small {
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
