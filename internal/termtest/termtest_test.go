package termtest_test

import (
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/termtest"
)

func normalise(t *testing.T, text string, fuel int) (string, bool) {
	t.Helper()
	source, err := frontend.Parse("test.lam", []byte(text), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return termtest.Normalise(source.Term, fuel)
}

func TestNormaliserAgreesWithTheReference(t *testing.T) {
	for _, v := range termtest.Vectors() {
		if v.NormalForm == "" {
			continue
		}
		if got, _ := normalise(t, v.Term, 1e8); got != v.NormalForm {
			t.Errorf("%s\n got %s\nwant %s", v.Term, got, v.NormalForm)
		}
	}
}

func TestNormaliserGivesUp(t *testing.T) {
	for _, text := range []string{`(\x.x x) (\x.x x)`, `let f = \x.x f in f`} {
		if got, ok := normalise(t, text, 1e4); ok {
			t.Errorf("%s gave %s", text, got)
		}
	}
}

// Property tests skip a term without a normal form, so those must be few.
func TestMostGeneratedTermsEnd(t *testing.T) {
	const terms = 300
	ended := 0
	for seed := range terms {
		if _, ok := normalise(t, termtest.Source().Example(seed), 1e5); ok {
			ended++
		}
	}
	if ended < terms*2/3 {
		t.Errorf("only %d of %d terms have a normal form", ended, terms)
	}
}
