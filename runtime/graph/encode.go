package graph

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// An executable embeds its initial graph as a string, which the Go compiler
// takes in far faster than a composite literal:
//
//	encoding = (plain | deflated) body
//	body     = words sites names constants origins node... [definitions places]
//
// Numbers are varints. A node is its Form, and above that a λ's name, a
// constant's number, an origin or a variable's de Bruijn index. Nodes come in
// prefix order. Indices make equal subterms equal bytes, which is what flate needs.
//
// The definitions are there if the program has any, for a policy that names one. Each is a
// name and two positions. A place is a number of sites in a row, and a position for them all.
const (
	plain    = 0
	deflated = 1

	formBits     = 3
	deflateAbove = 1 << 12 // bytes
)

// Encode returns an initial graph in a compact form, with no more of its positions than
// it takes to tell which definition a node is in.
func Encode(g *Graph) string {
	body := make([]byte, 0, len(g.Sites))
	body = binary.AppendUvarint(body, uint64(len(g.Words)))
	body = binary.AppendUvarint(body, uint64(len(g.Sites)))
	body = appendStrings(appendStrings(body, g.Names), g.Constants)
	body = appendStrings(body, []string{ground.Encode(g.Origins)})
	body = appendDefinitions(appendNodes(body, g), g)

	var out strings.Builder // writing to it cannot fail
	if len(body) <= deflateAbove {
		out.WriteByte(plain)
		out.Write(body)
		return out.String()
	}
	out.WriteByte(deflated)
	w, _ := flate.NewWriter(&out, flate.DefaultCompression)
	w.Write(body)
	w.Close()
	return out.String()
}

func appendStrings(body []byte, list []string) []byte {
	body = binary.AppendUvarint(body, uint64(len(list)))
	for _, s := range list {
		body = append(binary.AppendUvarint(body, uint64(len(s))), s...)
	}
	return body
}

func appendNodes(body []byte, g *Graph) []byte {
	type subterm struct {
		port  Addr
		depth int
	}
	var binders []Addr // of the enclosing λs, so in ascending order
	for todo := []subterm{{Result, 0}}; len(todo) > 0; {
		t := todo[len(todo)-1]
		todo, binders = todo[:len(todo)-1], binders[:t.depth]
		s := g.Above(t.port)
		operand := s.Number
		switch s.Form {
		case Variable:
			level, _ := slices.BinarySearch(binders, s.Binder)
			operand = uint32(t.depth - 1 - level)
		case Abstraction:
			operand = g.Site(s.Binder).Name
			binders = append(binders, s.Binder)
			todo = append(todo, subterm{s.Body, t.depth + 1})
		case Application:
			todo = append(todo, subterm{s.Arg, t.depth}, subterm{s.Fun, t.depth})
		case Integer:
			operand = g.Site(s.Node).Origin
		case Operation:
			if operand = g.Site(s.Node).Origin; s.Arg != 0 {
				todo = append(todo, subterm{s.Arg, t.depth})
			}
			todo = append(todo, subterm{s.Fun, t.depth})
		}
		body = binary.AppendUvarint(body, uint64(operand)<<formBits|uint64(s.Form))
	}
	return body
}

func appendDefinitions(body []byte, g *Graph) []byte {
	if len(g.Definitions) == 0 {
		return body
	}
	body = binary.AppendUvarint(body, uint64(len(g.Definitions)))
	for _, d := range g.Definitions {
		body = appendStrings(body, []string{d.Name})
		body = binary.AppendUvarint(binary.AppendUvarint(body, uint64(d.Start)), uint64(d.End))
	}
	find := g.Definitions.Finder()
	rounded := func(site int) uint32 {
		pos := g.Sites[site].Pos
		if d := find(pos); d != nil {
			return min(pos, d.Start+1) // at its name, or else inside it
		}
		return 0
	}
	for first := 0; first < len(g.Sites); {
		pos, end := rounded(first), first+1
		for end < len(g.Sites) && rounded(end) == pos {
			end++
		}
		body = binary.AppendUvarint(binary.AppendUvarint(body, uint64(end-first)), uint64(pos))
		first = end
	}
	return body
}

var errDamaged = errors.New("the embedded graph is damaged")

// Decode returns the graph that Encode was given, with the same nodes at the
// same addresses.
func Decode(s string) (*Graph, error) {
	if s == "" || s[0] > deflated {
		return nil, errDamaged
	}
	var r io.Reader = strings.NewReader(s[1:])
	if s[0] == deflated {
		r = flate.NewReader(r)
	}
	var body bytes.Buffer
	if _, err := body.ReadFrom(r); err != nil {
		return nil, errDamaged
	}

	// A node takes a byte or more, which bounds what a damaged header can ask for.
	d := decoder{rest: body.Bytes()}
	words, sites := d.below(4*NodeWords*body.Len()), d.below(body.Len())
	g := &Graph{Words: make([]uint32, 0, words), Sites: make([]Site, 1, sites+1)}
	g.Names, g.Constants = d.strings(), d.strings()
	var err error
	g.Origins, err = ground.Decode(strings.Join(d.strings(), ""))
	d.nodes(g)
	if len(d.rest) > 0 {
		d.definitions(g)
	}
	if err != nil || d.failed || len(d.rest) > 0 || len(g.Words) != words {
		return nil, errDamaged
	}
	return g, nil
}

// A decoder reads zeros where it fails.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) number() uint64 {
	n, size := binary.Uvarint(d.rest)
	if size <= 0 {
		d.failed = true
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) below(limit int) int {
	if n := d.number(); n < uint64(limit) {
		return int(n)
	}
	d.failed = true
	return 0
}

func (d *decoder) strings() (list []string) {
	for range d.below(len(d.rest)) {
		n := min(d.below(len(d.rest)), len(d.rest))
		list, d.rest = append(list, string(d.rest[:n])), d.rest[n:]
	}
	return list
}

func (d *decoder) definitions(g *Graph) {
	for range d.below(len(d.rest)) {
		name := strings.Join(d.strings(), "")
		g.Definitions = append(g.Definitions, Definition{Name: name, Start: uint32(d.number()), End: uint32(d.number())})
	}
	for sites := g.Sites; len(sites) > 0 && !d.failed; {
		n, pos := d.below(len(sites)+1), uint32(d.number())
		for i := range n {
			sites[i].Pos = pos
		}
		sites = sites[n:]
	}
}

func (d *decoder) nodes(g *Graph) {
	var b Builder
	var binders []Addr
	depths := []int{0} // of the subterms to come, the next on top
	for b.Start(g, g.Add(Root, 0)+Out); !b.Done() && !d.failed; {
		depth := depths[len(depths)-1]
		depths, binders = depths[:len(depths)-1], binders[:depth]
		site := uint32(len(g.Sites))
		g.Sites = append(g.Sites, Site{})
		n := d.number()
		switch form, operand := Form(n&(1<<formBits-1)), n>>formBits; {
		case form == Variable && operand < uint64(depth):
			b.Variable(binders[depth-1-int(operand)], site)
		case form == Abstraction && operand < uint64(len(g.Names)):
			g.Sites[site].Name = uint32(operand)
			binders = append(binders, b.Lambda(site))
			depths = append(depths, depth+1)
		case form == Application:
			b.Apply(site)
			depths = append(depths, depth, depth)
		case form == Constant && operand < uint64(len(g.Constants)):
			b.Atom(uint32(operand), site)
		case form == Integer && operand < uint64(len(g.Origins)):
			g.Sites[site].Origin = uint32(operand)
			b.Number(g.Origins[operand].Value, site)
		case form == Operation && operand < uint64(len(g.Origins)) && g.Origins[operand].Op != ground.Literal:
			g.Sites[site].Origin = uint32(operand)
			b.Operation(site)
			depths = append(depths, []int{depth, depth}[:g.Origins[operand].Op.Operands()]...)
		default:
			d.failed = true
		}
	}
}
