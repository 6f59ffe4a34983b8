package exact

import (
	"errors"
	"io"

	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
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
		head, tail := m.cons(port)
		g.Link(tail, m.Token)
		b.Start(g, head)
		if m.bytes {
			buildByte(b, next)
		} else {
			buildBit(b, next&1)
		}
	}
	m.Token = g.Words[port]
	m.made((len(g.Words) - before) / graph.NodeWords)
	return nil
}

// cons puts (\z.z h t)[h←…][t←…] above port, and returns the ports for the two terms.
func (m *Machine) cons(port graph.Addr) (headPort, tailPort graph.Addr) {
	head, headPort := m.substitution(0)
	tail, tailPort := m.substitution(0)
	m.builder.Start(&m.Graph, port)
	openPair(&m.builder)
	m.builder.Variable(head, 0)
	m.builder.Variable(tail, 0)
	return headPort, tailPort
}

// valueWords is room for a value and an application to it.
func valueWords(v ground.Value) int {
	if v.Big != nil {
		return cellWords + len(v.Big.Bits())*graph.NodeWords
	}
	return (1 + len(v.Text)) * cellWords
}

// build puts a value above port.
func (m *Machine) build(port graph.Addr, v ground.Value, site uint32) {
	b := &m.builder
	for i := range len(v.Text) {
		var head graph.Addr
		head, port = m.cons(port)
		b.Start(&m.Graph, head)
		buildByte(b, v.Text[i])
	}
	switch b.Start(&m.Graph, port); {
	case v.Kind == ground.Integer:
		b.Integer(v, site)
	case v.Bool:
		buildBit(b, 0)
	default:
		buildBit(b, 1)
	}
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
