package fuse_test

import (
	"bufio"
	"errors"
	"testing"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/graph"
)

func TestBlocks(t *testing.T) {
	termtest.Rewrites(t, "testdata/blocks.txtar", func(w *bufio.Writer, g *graph.Graph) error {
		p, err := optimise.Compile(budget.None(), g, optimise.Options{Optimise: true})
		if err != nil {
			return err
		}
		return errors.Join(p.Verify(), block.Print(w, block.NamesOf(p, g)))
	})
}

func TestVerifyFindsABrokenBlock(t *testing.T) {
	for name, breakBlock := range map[string]func(b *block.Block){
		"an operand out of range": func(b *block.Block) { b.Head = block.Operand{Place: block.Param, Index: 2} },
		"a field too few":         func(b *block.Block) { b.Lets[0].Fields = nil },
		"a function as a frame":   func(b *block.Block) { b.Frames = []block.Record{{Block: block.True}} },
	} {
		p, err := optimise.Compile(budget.None(), termtest.Graph(t, `\f a.f (a a) f`), optimise.Options{})
		if err != nil {
			t.Fatal(err)
		}
		breakBlock(&p.Blocks[p.Statics[p.Main].Block])
		if p.Verify() == nil {
			t.Errorf("%s passes", name)
		}
	}
}
