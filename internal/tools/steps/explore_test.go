package steps

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// Whichever redexes are chosen, and in whichever order the rest is done, a reduction that
// ends gives the normal form.
func TestChoicesKeepTheNormalForm(t *testing.T) {
	termtest.Check(t, termtest.Cases(200), func(t *rapid.T) {
		text := withoutLets(t)
		want, ok := termtest.Normalise(termtest.Term(t, `\x1 a.`+text), 5_000)
		if !ok {
			return
		}
		order := rapid.SampledFrom([]Order{Normal, Applicative, Need}).Draw(t, "order")
		var choices []Choice
		for from := 0; ; {
			var redexes []int // how many each term has
			last := ""
			err := Explore(budget.None(), termtest.Parse(t, text), order, choices, func(s State) error {
				if redexes, last = append(redexes, len(s.Redexes)), s.Term.String(); s.Step == 40 || len(last) > 5_000 {
					return errors.ErrUnsupported
				}
				return nil
			})
			if err != nil {
				return
			} else if got, _ := termtest.Normalise(termtest.Term(t, `\x1 a.`+last), 200_000); got != want || redexes[len(redexes)-1] > 0 {
				t.Fatalf("with %v it ends in %s, want %s", choices, last, want)
			} else if from >= len(redexes)-1 || len(choices) == 3 {
				return
			}
			step := rapid.IntRange(from, len(redexes)-2).Draw(t, "step")
			choices, from = append(choices, Choice{uint64(step), rapid.IntRange(0, redexes[step]-1).Draw(t, "redex")}), step+1
		}
	})
}

func TestAChoiceByNeedSharesItsArgument(t *testing.T) {
	for source, want := range map[string]string{
		`\g.g ((\y.y) g) ((\x.x + x) (2*3))`:   `\g.g ((\y.y) g) (let x = 2 * 3 in x + x)`,
		`(\f.f 1 + f 2) (\n.(\x.x + x) (n*3))`: `(\f.f 1 + f 2) (\n.let x = n * 3 in x + x)`,
	} {
		var terms []string
		err := Explore(budget.None(), termtest.Parse(t, source), Need, []Choice{{0, 1}}, func(s State) error {
			terms = append(terms, s.Term.String())
			return nil
		})
		if err != nil || terms[1] != want {
			t.Errorf("got %q and the error %v, want %s second", terms, err, want)
		}
	}
}
