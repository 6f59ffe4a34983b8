//go:build !dgoimc_checked && (amd64 || arm64)

package fused

import "unsafe"

// An Arena is the memory of a machine, without bounds checks.
//
// These invariants make that safe. A reference is made only from hp or as a
// static address, and the collector rewrites all that are reachable. A block
// reads only the fields that its own header counts. Nothing is written below sp
// or above hp before hp+Room <= sp was seen. The words extend at least Room past
// every record. And an *Arena is not kept across a collection, which may move
// the words. A --checked build tests all this.
type Arena struct{ first uint32 }

// A View is the words from some address on.
type View = *[Room]uint32

// At returns the words from a on.
func (h *Arena) At(a uint32) View {
	return (View)(unsafe.Add(unsafe.Pointer(h), uintptr(a)*4))
}

// after returns a view from n words further on.
func after(v View, n uint32) View { return (View)(unsafe.Add(unsafe.Pointer(v), uintptr(n)*4)) }

func arenaOf(words []uint32) *Arena { return (*Arena)(unsafe.Pointer(&words[0])) }
