//go:build dgoimc_checked || !(linux && (amd64 || arm64))

package fused

import "math"

// pages is memory from Go's heap.
type pages struct{ words []uint32 }

// grow makes words at least n long and keeps its content, or reports failure.
// It will never be asked for more than most.
func (p *pages) grow(n, most int) bool {
	if n <= len(p.words) {
		return true
	}
	if n > math.MaxInt/8 {
		return false
	}
	words := make([]uint32, n+min(n/2, most-n, math.MaxInt/8-n))
	// Writing zeros would make the system commit pages that were never used.
	for i, w := range p.words {
		if w != 0 {
			words[i] = w
		}
	}
	p.words = words
	return true
}

func (p *pages) busy()             {}
func (p *pages) populate(_, _ int) {}
func (p *pages) release(_, _ int)  {}
func (p *pages) free()             { p.words = nil }
