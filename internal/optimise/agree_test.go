package optimise

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// This test leaves out the terms that the exact gear does not finish soon, which take most of
// the other tests' time. So it is the one to run on a million terms.
func TestTheGearsAgreeOnTermsThatEnd(t *testing.T) {
	nursery, _ := strconv.Atoi(os.Getenv("DGOIMC_NURSERY")) // 0 if it is not set
	all, ended := 0, 0
	termtest.Check(t, termtest.Cases(500), func(t *rapid.T) {
		source := termtest.Source().Draw(t, "term")
		w := way{optimise: true, asCompiled: rapid.Bool().Draw(t, "as compiled"), nursery: uint32(nursery)}
		if rapid.Bool().Draw(t, "misled") {
			w.misled = rapid.Uint64Min(1).Draw(t, "trace")
		}
		for _, strategy := range []string{"", rapid.SampledFrom([]string{"value", "value-rl"}).Draw(t, "order")} {
			all++
			want, fails := way{exact: true}.run(t, source, launch.Options{Strategy: strategy, MaxSteps: 5000})
			if strings.Contains(fails, "limit") {
				continue
			}
			ended++
			if output, failure := w.run(t, source, launch.Options{Strategy: strategy}); output != want || failure != fails {
				t.Fatalf("%s\nby %q, %+v: got %.300q, %s\nwant %.300q, %s", source, strategy, w, output, failure, want, fails)
			}
		}
	})
	t.Logf("%d of %d runs end", ended, all)
	if ended < all/3 {
		t.Error("too few runs end")
	}
}
