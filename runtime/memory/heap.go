package memory

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
)

const (
	heapStep = 64 << 20 // Go takes address space for its heap in these steps
	besides  = 16 << 20 // for a thread, and for the tables that go with a step
)

var addressesLimited = sync.OnceValue(func() bool { return numberAfter("Max address space", readText("/proc/self/limits")) > 0 })

// Fits reports whether ulimit -v lets Go's heap grow by so many bytes. If it does not,
// Go crashes, and a limit on the run cannot tell: the heap starts at a random place
// in its first step.
func Fits(bytes int64) bool {
	return !addressesLimited() || system(readText).fits(bytes, uint64(reflect.ValueOf(new([]byte)).Pointer()))
}

// fits is given some address in Go's heap.
func (read system) fits(bytes int64, inHeap uint64) bool {
	const piece = 4 << 20 // that Go maps at a time
	bytes = (bytes + piece - 1) / piece * piece
	for _, line := range strings.Split(read("/proc/self/maps"), "\n") {
		var start, end uint64
		if fmt.Sscanf(line, "%x-%x", &start, &end); start <= inHeap && inHeap < end && bytes <= int64(-end%heapStep) {
			return true
		}
	}
	return read.addressesLeft() >= (bytes+heapStep-1)/heapStep*heapStep+besides
}
