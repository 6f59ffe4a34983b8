package lines

import (
	"bytes"
	"runtime"
	"unicode/utf8"
)

// pieceSize is about how many bytes of an answer are handled at a time.
const pieceSize = 64 << 10

// A held is a term's output, which must wait until the term has ended well. It is kept in
// pieces, so that a long one is in memory only once. No piece ends inside a character.
type held struct {
	full [][]byte
	last bytes.Buffer
}

func (h *held) Write(text []byte) (int, error) {
	for i := 0; h.last.Len() >= pieceSize && i < len(text); i++ {
		if utf8.RuneStart(text[i]) {
			h.last.Write(text[:i])
			h.full = append(h.full, bytes.Clone(h.last.Bytes()))
			h.last.Reset()
			h.last.Write(text[i:])
			return len(text), nil
		}
	}
	return h.last.Write(text)
}

func (h *held) reset() {
	h.full = nil
	h.last.Reset()
}

// pieces yields the text, without a newline at its end.
func (h *held) pieces(yield func([]byte) bool) {
	for i, piece := range h.full {
		if !yield(piece) {
			return
		}
		// Each piece is copied on its way out. Left to itself, Go would let those
		// copies grow to several times the whole text.
		if i%32 == 31 {
			runtime.GC()
		}
	}
	yield(bytes.TrimSuffix(h.last.Bytes(), []byte("\n")))
}
