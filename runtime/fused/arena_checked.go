//go:build dgoimc_checked || !(amd64 || arm64)

package fused

// An Arena is the memory of a machine, with every access checked.
type Arena struct{ words []uint32 }

// A View is the words from some address on.
type View = []uint32

// At returns the words from a on.
func (h *Arena) At(a uint32) View { return h.words[a:] }

// after returns a view from n words further on.
func after(v View, n uint32) View { return v[n:] }

func arenaOf(words []uint32) *Arena { return &Arena{words} }
