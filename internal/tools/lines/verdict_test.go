package lines

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/rewrite/reduce"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

type printedVerdict struct {
	Status, Message string
	Term            *string
	Bits            json.Number
}

func TestWhatDivergesHasNoNaiveNormalForm(t *testing.T) {
	proved, cases := 0, termtest.Cases(3000)
	termtest.Check(t, cases, func(t *rapid.T) {
		text := rapid.OneOf(termtest.Wild(), termtest.Wild(), termtest.Source()).Draw(t, "term")
		if _, err := trySubstitution(budget.None(), termtest.Parse(t, text)); err != reduce.ErrDiverges {
			return
		}
		proved++
		if normal, ok := termtest.Normalise(termtest.Term(t, text), 20_000); ok {
			t.Fatalf("%s is said to diverge, but its normal form is %s", text, normal)
		}
	})
	if proved < cases/5 {
		t.Errorf("only %d terms were proved to diverge", proved)
	}
}

// The options lead to each way of counting: after substitution, in a gear's plain output, and in its shared one.
func TestBitsAreThoseOfTheNaiveNormalForm(t *testing.T) {
	termtest.Check(t, termtest.Cases(400), func(t *rapid.T) {
		text := `(\p y.y (\z.z p (p z y)) (p y) p) (` + rapid.OneOf(termtest.Wild(), termtest.Source()).Draw(t, "term") + ")"
		normal, ok := termtest.Normalise(termtest.Term(t, text), 20_000)
		var digits strings.Builder
		if !ok || driver.Convert(budget.None(), &digits, driver.Text("normal", normal), frontend.BLC, nil) != nil {
			return
		}
		for _, o := range []launch.Options{{}, {Exact: true}, {As: "none"}, {As: "none", Strategy: "need"}} {
			var v printedVerdict
			var b batch
			Job{Options: o}.judge(&b, 1, text, new(held))
			if err := json.Unmarshal(b.text, &v); err != nil {
				t.Fatal(err)
			}
			want := strconv.Itoa(len(strings.TrimSpace(digits.String())))
			if string(v.Bits) != want || (v.Term == nil) != (o.As == "none") || v.Term != nil && *v.Term != normal {
				t.Fatalf("with %v, got %+v, want %s bits of %s", o.Args(), v, want, normal)
			}
		}
	})
}
