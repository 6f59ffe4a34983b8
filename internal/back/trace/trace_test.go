package trace_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
)

const a, b, c block.ID = 10, 11, 12

// sample has a, b, c, then a, b with too few arguments, and then a, c.
func sample() *trace.Trace {
	return trace.New([]trace.Event{{Block: a}, {Block: b}, {Block: c}, {Block: a}, {Block: b, Short: true}, {Block: a}, {Block: c}})
}

func TestAFunctionThatLacksArgumentsHasNotStarted(t *testing.T) {
	seen := sample()
	if starts := seen.Starts(b); !slices.Equal(starts, trace.Moments{2}) {
		t.Errorf("b starts at %v, want only 2", starts)
	}
	if short := seen.After(seen.Starts(a), b, true); !slices.Equal(short, trace.Moments{5}) {
		t.Errorf("after a, b lacks arguments at %v, want only 5", short)
	}
}

func TestOutcomesComeCommonestFirst(t *testing.T) {
	seen := sample()
	all := seen.Outcomes(seen.Starts(a), 0)
	if len(all) != 2 || all[0].Block != b || all[1].Block != c || !slices.Equal(all[0].At, trace.Moments{1, 4}) {
		t.Errorf("after a comes %v, want b twice and then c", all)
	}
}

func TestAnInlinedBlockIsNotEntered(t *testing.T) {
	seen := sample()
	inlined := make([]int32, seen.Len())
	inlined[1] = 2 // the first a goes on into b and c
	inlined[2] = 2 // b would go on into c and a, but its own code is not entered there
	want := map[block.ID]int{a: 3, c: 1}
	if got := seen.Entries(inlined); !maps.Equal(got, want) {
		t.Errorf("the entries are %v, want %v", got, want)
	}
}
