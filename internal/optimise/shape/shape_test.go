package shape_test

import (
	"testing"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise/shape"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
)

func TestRunCutsBeforeAConstructor(t *testing.T) {
	for _, c := range []struct {
		source string
		params int
		shape  block.Shape
	}{
		{`\x y.y`, 0, block.Shape{Arms: 2, Pick: 1}},
		{`\none some.some 1`, 0, block.Shape{Arms: 2, Pick: 1, Fields: 1}},
		{`\h t z.z h t`, 2, block.Shape{}},
		{`\x.x x`, 1, block.Shape{}},
		{`\z.z (1 + 2) 3`, 0, block.Shape{Arms: 1, Fields: 2}},
		{`\z.z (print 1 2) 3`, 1, block.Shape{}}, // as a field, the effect would happen only once
	} {
		tree := termtest.Tree(termtest.Graph(t, c.source), exact.ByNeed)
		run := shape.Of(tree, shape.Bounds{Params: 16, Args: 16}, true).Run(tree.Root, 0)
		if len(run.Params) != c.params || run.Shape != c.shape {
			t.Errorf("%s has %d parameters and the shape %+v", c.source, len(run.Params), run.Shape)
		}
	}
}
