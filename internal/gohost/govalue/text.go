package govalue

import (
	"cmp"
	"encoding/binary"

	"github.com/dgoim/dgoimc/runtime/fused"
)

// The fused gear has its own 256 bytes, in order, just before the program's static records. The
// input and Go's strings are made of those, so this file compares bytes by their addresses.
const (
	byteWords = 256 * fused.MinRecord
	firstByte = fused.FirstStatic - byteWords
)

// compareText returns -1, 0 or 1 for the order of two lists of bytes. It evaluates nothing, and
// knows only the gear's own bytes. If it meets anything else, or has read so far that a list may
// be endless, known is false.
func compareText(m *fused.Machine, a, b uint32) (order int, known bool) {
	const longest = 1 << 14
	for range longest {
		switch s, t := m.Record(a), m.Record(b); {
		case s[0] != fused.Pair || t[0] != fused.Pair: // False, the empty list, is the smaller header
			return cmp.Compare(s[0], t[0]), (s[0] == fused.False || s[0] == fused.Pair) && (t[0] == fused.False || t[0] == fused.Pair)
		case max(s[1]-firstByte, t[1]-firstByte) >= byteWords:
			return 0, false
		case s[1] != t[1]:
			return cmp.Compare(s[1], t[1]), true
		default:
			a, b = s[2], t[2]
		}
	}
	return 0, false
}

// staticText returns the text at an address, if it is a short one that is the same in every run.
func staticText(p *fused.Program, list uint32) (_ string, ok bool) {
	var text []byte
	word := func(address uint32) uint32 {
		return binary.LittleEndian.Uint32([]byte(p.Statics[4*(address-fused.FirstStatic):][:4]))
	}
	for ; list >= fused.FirstStatic && word(list) == fused.Pair && len(text) < shortText; list = word(list + 2) {
		offset := word(list+1) - firstByte
		if offset >= byteWords {
			return "", false
		}
		text = append(text, byte(offset/fused.MinRecord))
	}
	return string(text), list == fused.StaticFalse
}

// shareBytes makes a program's static lists, such as its strings, hold the gear's own bytes in
// place of equal ones.
func shareBytes(p *fused.Program) {
	image := []byte(p.Statics)
	at := func(address uint32) []byte { return image[4*(address-fused.FirstStatic):] }
	word := func(address uint32) uint32 { return binary.LittleEndian.Uint32(at(address)) }
	for cell := uint32(fused.FirstStatic); len(at(cell)) > 0; cell += fused.Words(word(cell) & fused.Fields) {
		if word(cell) != fused.Pair {
			continue
		}
		value, list := uint32(1), word(cell+1) // a 1, and then the bits so far
		for ; value < 256 && list >= fused.FirstStatic && word(list) == fused.Pair; list = word(list + 2) {
			bit := word(list + 1)
			if bit != fused.StaticTrue && bit != fused.StaticFalse {
				break
			}
			value = value<<1 | (bit-fused.StaticTrue)/fused.MinRecord
		}
		if value >= 256 && list == fused.StaticFalse {
			binary.LittleEndian.PutUint32(at(cell+1), firstByte+(value-256)*fused.MinRecord)
		}
	}
	p.Statics = string(image)
}
