package suspects_test

import (
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/internal/tools/suspects"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A mistake replaces the right text in one definition. The lists in testdata were fixed before
// their programs were first ranked, so add a new program rather than change one.
type mistake struct{ In, Right, Wrong string }

func TestPlantedMistakesAreAmongTheFirstThreeSuspects(t *testing.T) {
	if !termtest.Long() {
		t.Skip("set DGOIMC_TEST_LONG=1")
	}
	for _, name := range []string{"interpreter", "routes", "texts"} {
		t.Run(name, func(t *testing.T) {
			program := string(read(t, name+".lam"))
			var mistakes []mistake
			if err := json.Unmarshal(read(t, name+".json"), &mistakes); err != nil {
				t.Fatal(err)
			}
			if d := diagnose(t, program); d != nil {
				t.Fatalf("a test of the right program fails:\n%s", d)
			}
			found := 0
			for _, m := range mistakes {
				d := diagnose(t, strings.Replace(program, m.Right, m.Wrong, 1))
				if d == nil {
					t.Fatalf("no test catches the mistake in %s", m.In)
				}
				rank := 1 + slices.IndexFunc(d.Suspects, func(s suspects.Suspect) bool { return s.Name == m.In })
				t.Logf("%s has rank %d, where 0 means that it is not listed", m.In, rank)
				if rank >= 1 && rank <= 3 {
					found++
				}
			}
			if 10*found < 8*len(mistakes) {
				t.Errorf("only %d of %d mistakes are among the first three suspects", found, len(mistakes))
			}
		})
	}
}

func read(t *testing.T, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// diagnose runs a program's tests as dgoimc test --explain does.
func diagnose(t *testing.T, program string) *suite.Diagnosis {
	tests, err := suite.Load(budget.None(), driver.Text("t.lam", program))
	if err != nil {
		t.Fatal(err)
	}
	report := suite.Report{Explain: true}
	limits := budget.Limits{Time: time.Minute, Memory: 16 << 20} // the mistake that loops runs out of memory
	if err := report.Run(t.Context(), io.Discard, slices.Values(tests), limits); err != nil {
		t.Fatal(err)
	}
	return report.Sheets[0].Diagnosis
}
