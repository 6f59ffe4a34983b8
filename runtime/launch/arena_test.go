//go:build linux && (amd64 || arm64)

package launch_test

import (
	"strings"
	"syscall"
	"testing"
	"unsafe"

	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/graph"

	. "github.com/dgoim/dgoimc/runtime/launch"
)

// Each gear is given more words than it can address. They are address space
// with no memory behind it, so a gear that went on would fault.
func TestAddressesAreNeverWrapped(t *testing.T) {
	space, err := syscall.Mmap(-1, 0, 4<<32, syscall.PROT_NONE, syscall.MAP_PRIVATE|syscall.MAP_ANON|syscall.MAP_NORESERVE)
	if err != nil {
		t.Skip("no room for the addresses:", err)
	}
	defer syscall.Munmap(space)
	words := unsafe.Slice((*uint32)(unsafe.Pointer(&space[0])), 1<<32)
	statics := unsafe.String(&space[0], 4<<31)

	for want, p := range map[string]Program{
		"outgrown the arena's 32-bit addresses": {Graph: func() (*graph.Graph, error) { return &graph.Graph{Words: words}, nil }},
		"cannot address more than 8 GiB":        {Fused: (&fused.Program{Statics: statics}).Start},
	} {
		if status, _, stderr := execute(p, "--max-memory 1TiB", ""); status != 3 || !strings.Contains(stderr, want) {
			t.Errorf("got %d and %q, want 3 and %q", status, stderr, want)
		}
	}
}
