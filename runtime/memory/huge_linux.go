package memory

import (
	"reflect"
	"syscall"
)

// Words is make for a large array that will be filled. It asks for huge pages, since a
// fault on each small one can take longer than the work that is done in it.
func Words(length, capacity int) []uint32 {
	const page, least = 4096, 1 << 20
	words := make([]uint32, length, capacity)
	if start := reflect.ValueOf(words).Pointer(); capacity >= least && start%page == 0 && !addressesLimited() { // Fits reads the mappings, which this splits
		syscall.Syscall(syscall.SYS_MADVISE, start, uintptr(capacity)*4/page*page, syscall.MADV_HUGEPAGE)
	}
	return words
}
