package frontend

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// Binary λ-calculus: 00 t is a λ, 01 t u an application, and 1ⁿ0 the variable
// of the n-th enclosing λ.

func isDigit(c byte) bool  { return c == '0' || c == '1' }
func isLayout(r rune) bool { return r == ' ' || r == '\n' || r == '\r' || r == '\t' || r == '\u00a0' }

func onlyDigitsAndBlanks(m *meter, data []byte) bool {
	return !m.contains(data, func(r rune) bool { return r != '0' && r != '1' && !isLayout(r) })
}

// isASCIIBinary tells digits from packed bits. Packed, the characters 0 and 1
// would start an open term.
func isASCIIBinary(m *meter, data []byte) bool {
	return len(data) > 0 && isDigit(data[0]) || onlyDigitsAndBlanks(m, data) && bytes.ContainsAny(data, "01")
}

// asciiInput returns the input that rest stands for after a term in digits. The
// line breaks in a file of digits are layout, not input.
func asciiInput(m *meter, rest []byte) []byte {
	if !onlyDigitsAndBlanks(m, rest) {
		return rest
	}
	return slices.DeleteFunc(slices.Clone(rest), func(c byte) bool {
		m.tick()
		return !isDigit(c)
	})
}

// A bitReader reads either spelling. Once it has failed it reads zeros.
type bitReader struct {
	file   *file
	meter  *meter
	packed bool
	at     int // counts bits if packed, and otherwise bytes
	err    error
}

func (r *bitReader) bit() bool {
	r.meter.tick()
	data := r.file.data
	if r.packed && r.at < 8*len(data) {
		r.at++
		return data[(r.at-1)/8]<<((r.at-1)%8)&0x80 != 0
	}
	if !r.packed {
		if r.skipBlanks(); r.at < len(data) && isDigit(data[r.at]) {
			r.at++
			return data[r.at-1] == '1'
		}
	}
	if !r.packed && r.at < len(data) {
		r.fail(r.at, "expected 0 or 1: the term is not complete")
	} else if r.packed {
		r.fail(r.at, "the binary term is truncated")
	} else {
		r.fail(bytes.LastIndexAny(data, "01")+1, "the binary term is truncated")
	}
	return false
}

func (r *bitReader) skipBlanks() {
	for data := r.file.data; r.at < len(data) && !isDigit(data[r.at]); {
		r.meter.tick()
		c, size := utf8.DecodeRune(data[r.at:])
		if !isLayout(c) {
			return
		}
		r.at += size
	}
}

// next returns where the next bit is, for fail and as a position.
func (r *bitReader) next() (at int, pos uint32) {
	if r.packed {
		return r.at, 0
	}
	r.skipBlanks()
	return r.at, r.file.pos(r.at)
}

func (r *bitReader) fail(at int, message string) {
	switch {
	case r.err != nil:
	case r.packed:
		r.err = fmt.Errorf("%s: bit %d of packed binary λ-calculus: %s", r.file.name, at+1, message)
	default:
		r.err = r.file.errorAt(at, "%s", message)
	}
}

func (r *bitReader) input() []byte {
	if r.packed {
		return r.file.data[(r.at+7)/8:]
	}
	return asciiInput(r.meter, r.file.data[r.at:])
}

// count returns how many nodes the term has, up to most. It moves only its copy of r.
func (r bitReader) count(most int) (nodes int) {
	for wanted := 1; wanted > 0 && nodes < most && r.err == nil; nodes++ {
		if r.bit() {
			for r.bit() {
			}
			wanted--
		} else if r.bit() {
			wanted++
		}
	}
	return nodes
}

// A pending is an application's argument, which waits until the function is
// done. Depth counts the λs around it.
type pending struct{ node, depth uint32 }

func parseBinary(f *file, packed bool, m *meter) (*term.Term, []byte, error) {
	if len(f.data) == 0 {
		return nil, nil, emptySource(f)
	}
	r := &bitReader{file: f, meter: m, packed: packed}
	nodes := r.count(m.room(m.nodes + 1))
	if err := m.check(size{nodes: nodes}); err != nil {
		return nil, nil, err
	}
	t := &term.Term{Nodes: make([]term.Node, 0, nodes), Names: []string{""}}
	t.Origins = []ground.Origin{{Place: f.name, Name: ground.Arguments}}
	if !packed {
		r.skipBlanks()
		t.Origins[0] = f.start(r.at)
	}
	var binders []uint32
	var applications []pending
	for r.err == nil {
		at, pos := r.next()
		following := term.Ref(len(t.Nodes) + 1)
		if !r.bit() {
			if r.bit() {
				app := t.Add(term.Node{Kind: term.App, A: following, Pos: pos})
				applications = append(applications, pending{app, uint32(len(binders))})
			} else {
				binders = append(binders, t.Bind(0))
				t.Add(term.Node{Kind: term.Lam, A: binders[len(binders)-1], B: following, Pos: pos})
			}
			continue
		}
		index := 1
		for r.bit() {
			index++
		}
		if index > len(binders) {
			r.fail(at, fmt.Sprintf("the binary term is open: variable %d is under %d λ", index, len(binders)))
		}
		if r.err != nil {
			break
		}
		t.Add(term.Node{Kind: term.Var, A: binders[len(binders)-index], Pos: pos})
		if len(applications) == 0 {
			return t, r.input(), nil
		}
		app := applications[len(applications)-1]
		applications, binders = applications[:len(applications)-1], binders[:app.depth]
		t.Nodes[app.node].B = following
	}
	return nil, nil, r.err
}
