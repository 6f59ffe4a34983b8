package inspect

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// each repeats a text for the numbers from 1 to n, which stand in place of #.
func each(n int, text string) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		b.WriteString(strings.ReplaceAll(text, "#", strconv.Itoa(i)))
	}
	return b.String()
}

// In each of these programs n variables are alive at once, and variable i has the value i.
var crowded = map[string]func(n int, sum string) string{
	"gets": func(n int, sum string) string {
		return each(n, `set # (get (\v#.`) + sum + each(n, "))")
	},
	"parameters": func(n int, sum string) string {
		return "f" + each(n, " v#") + " = " + sum + "\nmain = f" + each(n, " #")
	},
	"thunks": func(n int, sum string) string {
		return "let " + each(n, "u# = id #; ") + each(n, "v# = id u#; ") + "in " + sum
	},
	"aliases": func(n int, sum string) string {
		return "let " + each(n, "u# = id #; ") + each(n, "v# = u#; ") + "in " + sum
	},
	"halves": func(n int, sum string) string {
		return "let " + each(n, "p# = pair # 0; ") + each(n, "v# = fst p#; ") + "in " + sum
	},
	"a recursive group": func(n int, sum string) string {
		return each(n, "f# k = (k == 0) # (all 0)\n") + "all k = let " + each(n, "v# = f# k; ") + "in " + sum + "\nmain = f1 1"
	},
}

func TestManyLiveVariablesTakeLinearSpace(t *testing.T) {
	for name, text := range crowded {
		t.Run(name, func(t *testing.T) {
			words := func(n int) (total int) {
				source := termtest.Parse(t, text(n, "0"+each(n, " + # * v#")))
				m, err := New(budget.None(), source, Options{})
				if err != nil {
					t.Fatal(err)
				}
				var out strings.Builder
				err = launch.Run(t.Context(), launch.Program{Fused: m.Start}, launch.Options{}, launch.Streams{Out: &out})
				if want := fmt.Sprintln(n * (n + 1) * (2*n + 1) / 6); out.String() != want || err != nil {
					t.Errorf("with %d variables, got %q, %v, want %q", n, &out, err, want)
				}
				for _, c := range m.codes {
					total += len(c.captures)
				}
				for _, e := range m.exprs {
					total += len(e.saved)
				}
				return total
			}
			if small, large := words(2*maxFree), words(8*maxFree); large > 5*small {
				t.Errorf("closures and frames keep %d variables, and %d in four times the program", small, large)
			}
		})
	}
}
