//go:build !dgoimc_checked && linux && (amd64 || arm64)

package fused

import (
	"runtime"
	"syscall"
	"unsafe"

	"github.com/dgoim/dgoimc/runtime/memory"
)

// pages is address space reserved from the kernel. It grows without a copy, and
// what the collector frees goes back at once.
type pages struct {
	mapping []byte
	words   []uint32
}

const hugePage = 2 << 20

// grow makes words at least n long and keeps its content, or reports failure.
// It will never be asked for more than most.
func (p *pages) grow(n, most int) bool {
	// Under a limit on address space, take what there is.
	for size := most * 4; p.mapping == nil && size >= n*4; size /= 2 {
		p.mapBytes(size)
	}
	if p.mapping == nil {
		const forGo = 2 << 20 // for its threads and tables
		if size := min(int(memory.Left())-forGo-hugePage, most*4); size >= n*4 {
			p.mapBytes(size)
		}
	}
	return n <= len(p.words)
}

// mapBytes maps so many bytes, if the system allows that.
func (p *pages) mapBytes(size int) {
	mapping, err := syscall.Mmap(-1, 0, size+hugePage, syscall.PROT_READ|syscall.PROT_WRITE,
		syscall.MAP_PRIVATE|syscall.MAP_ANON|syscall.MAP_NORESERVE)
	if err == nil {
		aligned := mapping[-uintptr(unsafe.Pointer(&mapping[0]))%hugePage:]
		p.mapping, p.words = mapping, unsafe.Slice((*uint32)(unsafe.Pointer(&aligned[0])), size/4)
	}
}

// busy asks for huge pages, which are worth clearing only in a longer run.
func (p *pages) busy() { _ = syscall.Madvise(p.mapping, syscall.MADV_HUGEPAGE) }

// populate asks, in the background, for the pages of a range. An older kernel refuses.
func (p *pages) populate(from, to int) {
	const unit, populateWrite = hugePage / 4, 23
	if from, to = (from+unit-1)/unit*unit, min((to+unit-1)/unit*unit, len(p.words)); from < to && runtime.NumCPU() > 1 {
		go syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&p.words[from])), (to-from)*4), populateWrite)
	}
}

// release says that the words in a range are no longer needed.
func (p *pages) release(from, to int) {
	const unit = hugePage / 4
	if from, to = (from+unit-1)/unit*unit, min(to+unit-1, len(p.words))/unit*unit; from < to {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&p.words[from])), (to-from)*4), syscall.MADV_DONTNEED)
	}
}

func (p *pages) free() {
	if p.mapping != nil {
		_ = syscall.Munmap(p.mapping)
	}
	*p = pages{}
}
