package exact

import (
	"errors"
	"io"

	"github.com/dgoim/dgoimc/runtime/graph"
)

// cellWords is room for the largest cell: nine pairs, eight bits and the empty list.
const cellWords = 256 * graph.NodeWords

// read replaces the Input that the token has reached by the empty list, or by
// (\z.z h t)[h←the next element][t←Input].
func (m *Machine) read() error {
	next, err := byte(0), io.EOF
	if m.config.Host != nil {
		next, err = m.config.Host.ReadByte()
	}
	ended := errors.Is(err, io.EOF)
	if err != nil && !ended {
		return err
	}
	if err := m.reserve(cellWords); err != nil {
		return err
	}
	g, b := &m.Graph, &m.builder
	before, port := len(g.Words), g.Words[m.Token]
	if ended {
		b.Start(g, port)
		buildBit(b, 1)
		m.nodes--
	} else {
		head, headPort := m.substitution(0)
		tail, tailPort := m.substitution(0)
		g.Link(tailPort, m.Token)
		b.Start(g, headPort)
		if m.bytes {
			buildByte(b, next)
		} else {
			buildBit(b, next&1)
		}
		b.Start(g, port)
		openPair(b)
		b.Variable(head, 0)
		b.Variable(tail, 0)
	}
	m.Token = g.Words[port]
	m.made((len(g.Words) - before) / graph.NodeWords)
	return nil
}

// openPair starts \z.z h t. The head and the tail come next.
func openPair(b *graph.Builder) {
	z := b.Lambda(0)
	b.Apply(0)
	b.Apply(0)
	b.Variable(z, 0)
}

// buildBit adds \x\y.x for 0, and for 1 \x\y.y, which is also the empty list.
func buildBit(b *graph.Builder, bit byte) {
	binders := [2]graph.Addr{b.Lambda(0), b.Lambda(0)}
	b.Variable(binders[bit], 0)
}

func buildByte(b *graph.Builder, value byte) {
	for shift := 7; shift >= 0; shift-- {
		openPair(b)
		buildBit(b, value>>shift&1)
	}
	buildBit(b, 1)
}
