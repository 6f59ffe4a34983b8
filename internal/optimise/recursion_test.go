package optimise

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/deep"
	"github.com/dgoim/dgoimc/internal/optimise/ir"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// The members of a group call each other at random. Some are not λs, and some have effects.
func TestTheGearsAgreeOnMutualRecursion(t *testing.T) {
	termtest.Check(t, termtest.Cases(180), func(t *rapid.T) {
		size := rapid.IntRange(2, 7).Draw(t, "size")
		member := rapid.IntRange(0, size-1)
		prefixes := []string{"", "", "id", "print 7"}[:rapid.IntRange(2, 4).Draw(t, "kinds")]
		var members []string
		for i := range size {
			call := rapid.SampledFrom([]string{"f%d (n - 1)", "c + f%d (n - 1)", "K (f%d (n - 1)) f0", "print n (f%d (n - 1))"}).Draw(t, "call")
			members = append(members, fmt.Sprintf(`f%d = %s (\n.(n == 0) (\_.%[1]d) (\_.%[3]s) 0)`,
				i, rapid.SampledFrom(prefixes).Draw(t, "prefix"), fmt.Sprintf(call, member.Draw(t, "callee"))))
		}
		layout := rapid.SampledFrom([]string{"c = 10; %s; %s", `let g = \c.let rec %s in %s in g 10 + g 20`}).Draw(t, "layout")
		source := fmt.Sprintf(layout, strings.Join(members, "; "), fmt.Sprintf("f%d 5 + f%d 2", member.Draw(t, "first"), member.Draw(t, "second")))

		want, failure := way{exact: true}.run(t, source, launch.Options{})
		if failure != "" {
			t.Fatalf("%s: %s", source, failure)
		}
		chosen := []way{{optimise: true}, rapid.SampledFrom(ways[1:]).Draw(t, "way")}
		for _, w := range chosen {
			if output, failure := w.run(t, source, launch.Options{}); output != want || failure != "" {
				t.Fatalf("%s\n%+v: got %q, %s\nwant %q", source, w, output, failure, want)
			}
		}
		agreeByValue(t, source, chosen)
	})
}

func ring(n int) string {
	return repeat(n-1, "f# n = (n == 0) # (f@ (n - 1))\n") + fmt.Sprintf("f%d n = (n == 0) %[1]d (f0 (n - 1))\nf0 100007", n-1)
}

// The graph of a ring has a path of length log n at each use. The optimiser's tree must not.
func TestARingOfDefinitionsIsLinear(t *testing.T) {
	nodes := func(n int) int {
		return len(ir.Read(&deep.Stack{Budget: budget.None()}, termtest.Graph(t, ring(n)), true, exact.ByNeed, func(int) {}).Nodes)
	}
	if small, large := nodes(32), nodes(1024); large > 33*small {
		t.Errorf("%d nodes for 32 definitions, and %d for 1024", small, large)
	}
	if output, failure := (way{optimise: true}).run(t, ring(1000), launch.Options{}); output != "7\n" {
		t.Errorf("got %q, %s", output, failure)
	}
}
