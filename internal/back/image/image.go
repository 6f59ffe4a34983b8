// Package image assembles a program of blocks for the fused gear. It numbers the blocks,
// lays out the static records, and turns each block into bytecode for the interpreter.
package image

import (
	"encoding/binary"
	"fmt"

	"github.com/dgoim/dgoimc/internal/back/lower"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// An Image gives every block a header and every static record an address.
type Image struct {
	Source    *block.Program
	Headers   []uint32      // by block
	Addresses []uint32      // by static record
	Program   fused.Program // with no Groups

	order []block.ID // by code
	opts  Options
}

// Options say how to assemble a program.
type Options struct {
	// Compiled are the blocks that are left to generated code, which get the first codes.
	// If it is nil, the program runs in this process, and gets its natives as closures.
	Compiled []block.ID

	// Trace, if not nil, guides the lowering.
	Trace *trace.Trace
	// Plain asks for code that can be traced, as lower.Target describes.
	Plain bool
	// NoNatives leaves the natives out, so that every loop reaches the collector.
	NoNatives bool

	// Target, if not nil, lowers the blocks as for another back end, so that tests can run its decisions.
	Target *lower.Target
	// Verify checks the code of each block before it is encoded. It is for tests too.
	Verify bool
}

// New lays out what Main can reach. It gives up when the budget's time does. The memory that it
// takes is part of the optimiser's estimate.
func New(limits *budget.Budget, p *block.Program, o Options) (*Image, error) {
	im := &Image{Source: p, opts: o, Headers: make([]uint32, len(p.Blocks)), Addresses: make([]uint32, len(p.Statics))}
	copy(im.Headers, []uint32{fused.True, fused.False, fused.Pair, fused.Partial1, fused.Partial2, fused.Integer, fused.Primitive})
	copy(im.Addresses, []uint32{fused.StaticTrue, fused.StaticFalse})

	units := p.Units()
	var order []block.ID
	number := func(ids []block.ID) {
		for _, id := range ids {
			if im.Headers[id] == 0 {
				im.Headers[id] = header(&p.Blocks[id], fused.FirstCode+uint32(len(order)))
				order = append(order, id)
			}
		}
	}
	number(o.Compiled)
	next := uint32(fused.FirstStatic)
	for _, u := range units {
		number(u.Blocks)
		if im.Addresses[u.Static] == 0 {
			im.Addresses[u.Static] = next
			next += fused.Words(uint32(len(p.Statics[u.Static].Fields)))
		}
	}
	if len(order) > fused.MaxCodes-fused.FirstCode {
		return nil, fmt.Errorf("the program has %d different blocks, and the fused gear can number only %d", len(order), fused.MaxCodes-fused.FirstCode)
	}

	if len(p.Origins) > fused.MaxCodes {
		return nil, fmt.Errorf("the program has %d integers and operations, and the fused gear can number only %d", len(p.Origins), fused.MaxCodes)
	}

	statics := make([]uint32, next-fused.FirstStatic)
	for _, u := range units {
		if a, r := im.Addresses[u.Static], p.Statics[u.Static]; a >= fused.FirstStatic {
			words := statics[a-fused.FirstStatic:]
			switch words[0] = im.Headers[r.Block]; r.Block {
			case block.Integer:
				words[0], words[1], words[2] = fused.Integer|r.Origin<<fused.CodeShift, uint32(r.Value), uint32(r.Value>>32)
			case block.Primitive:
				words[1], words[2] = fused.Integer|r.Origin<<fused.CodeShift, uint32(p.Origins[r.Origin].Op)
			}
			for i, field := range r.Fields {
				words[1+i] = im.Addresses[field.Index]
			}
		}
	}
	im.order = order
	blocks := make([]uint32, 1+len(order), 16*len(order)+1)
	blocks[0] = uint32(len(order))
	blocks, err := im.encode(limits, blocks, order, o)
	im.Program = fused.Program{
		Blocks: text(blocks), Statics: text(statics), Main: im.Addresses[p.Main], Origins: ground.Encode(p.Origins), Constants: p.Constants,
	}
	all := natives{starts: map[*block.Native]int{}}
	for _, id := range order {
		if b := &p.Blocks[id]; b.Native != nil && o.hasNatives() {
			if im.Program.Natives == nil {
				im.Program.Natives = map[uint32]fused.Native{}
			}
			im.Program.Natives[im.Headers[id]] = all.entry(im, b)
		}
	}
	return im, err
}

func (o Options) hasNatives() bool { return o.Compiled == nil && !o.NoNatives }

func header(b *block.Block, code uint32) uint32 {
	h := code<<fused.CodeShift | uint32(b.Free)
	switch b.Kind {
	case block.Thunk:
		h |= fused.Lazy
	case block.Frame:
		h |= fused.Frame
	}
	return h
}

func text(words []uint32) string {
	data := make([]byte, 0, 4*len(words))
	for _, w := range words {
		data = binary.LittleEndian.AppendUint32(data, w)
	}
	return string(data)
}

// wordsOf undoes text.
func wordsOf(text string) []uint32 {
	words := make([]uint32, len(text)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32([]byte(text[4*i:][:4]))
	}
	return words
}
