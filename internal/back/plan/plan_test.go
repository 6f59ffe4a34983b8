package plan_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/internal/back/plan"
	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/internal/optimise"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func TestTheBusiestBlocksShareTheFirstGroup(t *testing.T) {
	// The definitions differ, so that their blocks are not merged.
	const definitions = 600
	source := "d0 a = a\n"
	for i := range definitions {
		source += fmt.Sprintf("d%d a = a (d%[1]d (a %[1]d)) (d%d (a a))\n", i+1, i)
	}
	p, err := optimise.Compile(budget.None(), termtest.Graph(t, source+fmt.Sprint("main = d", definitions)), optimise.Options{Optimise: true})
	if err != nil {
		t.Fatal(err)
	}
	blind := plan.New(p, nil)
	if len(blind.Groups) < 3 {
		t.Fatalf("the program has only %d groups", len(blind.Groups))
	}
	busy := []block.ID{blind.Groups[1][0], blind.Order[len(blind.Order)-1]}
	informed := plan.New(p, trace.New([]trace.Event{{Block: busy[0]}, {Block: busy[1]}}))
	for _, id := range busy {
		if !slices.Contains(informed.Groups[0], id) {
			t.Errorf("block %d is not in the first group", id)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(blind.Order)), slices.Sorted(slices.Values(informed.Order))) {
		t.Error("the trace changed which blocks are compiled, though all fit")
	}
}
