package frontend

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/notation"
)

// Write writes the program in a format. Binary λ-calculus ends with the
// embedded input and no newline, which other interpreters would take for input.
// Writing stops at the time limit that the source was parsed with.
func (s *Source) Write(w io.Writer, to Format) (err error) {
	defer catch(&err)
	if s.meter != nil {
		w = polled{w, s.meter}
	}
	if to == Lam {
		if err := notation.Write(w, Translate(s.Term), graph.Result); err != nil {
			return err
		}
		_, err := io.WriteString(w, "\n")
		return err
	}
	if len(s.Term.Free) > 0 {
		return fmt.Errorf("%s: binary λ-calculus cannot hold the free variable %q", s.Name, s.Term.Free[0])
	}
	pure, obstacle := s.Term.Pure()
	if pure == nil {
		return s.ErrorAt(obstacle, "binary λ-calculus cannot hold integers, operators, effects or Go functions")
	}
	b := &bitWriter{out: bufio.NewWriter(w), packed: to == BLC8}
	b.term(pure)
	b.pad(s.Input)
	b.out.Write(s.Input)
	return b.out.Flush()
}

// A polled writer checks the time before each write. Binary λ-calculus writes an index
// in unary, so the output can be quadratic in the term.
type polled struct {
	io.Writer
	meter *meter
}

func (w polled) Write(text []byte) (int, error) {
	w.meter.Poll()
	return w.Writer.Write(text)
}

// KeepsInput reports whether the embedded input survives writing in a format.
// Text has no place for it, and after ASCII digits more digits lose their blanks.
func (s *Source) KeepsInput(to Format) bool {
	switch to {
	case Lam:
		return len(s.Input) == 0
	case BLC:
		return bytes.Equal(asciiInput(unlimited(), s.Input), s.Input)
	}
	return true
}

// A bitWriter leaves errors to the Flush of out.
type bitWriter struct {
	out    *bufio.Writer
	packed bool
	bits   byte // the packed ones that are not yet written
	count  int  // of all packed bits
}

func (b *bitWriter) write(bit byte) {
	if !b.packed {
		b.out.WriteByte('0' + bit)
		return
	}
	b.bits = b.bits<<1 | bit
	if b.count++; b.count%8 == 0 {
		b.out.WriteByte(b.bits)
	}
}

// pad fills the last byte with zeros. That makes \x.x a space, so before digits
// it gets ones, or the file would read as ASCII.
func (b *bitWriter) pad(input []byte) {
	var filler byte
	if b.count == len("0010") && isASCIIBinary(unlimited(), append([]byte{' '}, input...)) {
		filler = 1
	}
	for b.count%8 != 0 {
		b.write(filler)
	}
}

func (b *bitWriter) term(t *term.Term) {
	depthOf := make([]uint32, len(t.Binders))
	for todo := []pending{{t.Root, 0}}; len(todo) > 0; {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		n := t.Nodes[p.node]
		switch n.Kind {
		case term.Lam:
			b.write(0)
			b.write(0)
			depthOf[n.A] = p.depth
			todo = append(todo, pending{n.B, p.depth + 1})
		case term.App:
			b.write(0)
			b.write(1)
			todo = append(todo, pending{n.B, p.depth}, pending{n.A, p.depth})
		case term.Var:
			for range p.depth - depthOf[n.A] {
				b.write(1)
			}
			b.write(0)
		}
	}
}
