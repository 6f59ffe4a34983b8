package compiler_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func areEqual(t rapid.TB, a, b string, eta bool) bool {
	t.Helper()
	d, err := compiler.Equal(context.Background(), compiler.Text("a", a), compiler.Text("b", b), compiler.Comparison{Eta: eta, MaxMemory: 256 << 20, Timeout: time.Minute})
	if err != nil {
		t.Fatal(err, "\n", a, "\n", b)
	}
	return d == nil
}

func shared(t rapid.TB, text string, exact bool) string {
	t.Helper()
	var out strings.Builder
	options := launch.Options{Shared: true, Exact: exact, MaxMemory: 256 << 20}
	if err := compiler.Eval(context.Background(), compiler.Text("t", text), options, launch.Streams{Out: &out}, nil); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEqualAgreesWithNormalForms(t *testing.T) {
	termtest.Check(t, termtest.Cases(1800), func(t *rapid.T) {
		t.Cleanup(func() { os.Unsetenv("DGOIMC_NURSERY") })
		os.Setenv("DGOIMC_NURSERY", rapid.SampledFrom([]string{"0", "1"}).Draw(t, "nursery"))
		a, b := termtest.Source().Draw(t, "a"), termtest.Source().Draw(t, "b")
		// The last ones share a part, and differ only after it.
		for _, pair := range [][2]string{{a, b}, {a + " f", a + " g"}, {`(\p.\y.y (y p p) (p y) p) ` + a, `(\p q.\y.y (y p p) (p y) q) ` + a + b}} {
			left, ok := termtest.Normalise(termtest.Term(t, pair[0]), 20_000)
			right, also := termtest.Normalise(termtest.Term(t, pair[1]), 20_000)
			if !ok || !also {
				continue
			}
			if areEqual(t, pair[0], pair[1], false) != (left == right) || !areEqual(t, pair[0], left, false) || !areEqual(t, pair[1], `\eta.(`+right+") eta", true) {
				t.Fatalf("wrong about %s and %s, which are %s and %s", pair[0], pair[1], left, right)
			}
			for _, exact := range []bool{false, true} {
				text := shared(t, pair[0], exact)
				if got, _ := termtest.Normalise(termtest.Term(t, text), 1_000_000); got != left {
					t.Fatalf("shared, %s is %s, want %s", pair[0], text, left)
				}
			}
		}
	})
}

func TestAFunctionEqualsOneThatCallsIt(t *testing.T) {
	const with = `let b = church 2 (\u v.v u) c; a = church 2 (\h x.h x) b in `
	for _, pair := range [][2]string{{"f a a b", "f b a (\\x.b x)"}, {"f b a b", "f a (\\x.a x) (\\x.b x)"}} {
		if !areEqual(t, with+pair[0], with+pair[1], true) {
			t.Errorf("%s is not %s", pair[0], pair[1])
		}
	}
}

const turing = `((\x y.y (x x y)) (\x y.y (x x y)))`

func TestTermsWithACommonReductAreEqual(t *testing.T) {
	for _, pair := range [][2]string{
		{"Y g", "g (Y g)"}, {"Y g", "g (g (g (Y g)))"}, {"Y", `\f.f (Y f)`}, {turing + " g", "g (" + turing + " g)"}, {"Y (S I)", turing},
		{"repeat 1", "cons 1 (repeat 1)"}, {"iterate f (I x)", "cons x (iterate f (f x))"},
	} {
		if !areEqual(t, pair[0], pair[1], false) || !areEqual(t, pair[1], `\eta.(`+pair[0]+") eta", true) {
			t.Errorf("%s is not %s", pair[0], pair[1])
		}
	}
	if !areEqual(t, `(\x.x x) (\x.x x)`, "Y I", false) {
		t.Error("Ω is not Y I")
	}
}

func TestTermsThatOnlyUnfoldAlikeAreNotEqual(t *testing.T) {
	for _, pair := range [][2]string{
		{"Y", turing}, {"Y g", turing + " g"}, {"f (Y g) a", "f (" + turing + " g) a"}, {"let r f = f (r f) in r g", "Y g"},
		{"let a = F a in a", "let b = F (F b) in b"},
	} {
		_, err := compiler.Equal(t.Context(), compiler.Text("a", pair[0]), compiler.Text("b", pair[1]), compiler.Comparison{Timeout: time.Minute})
		if !compiler.IsLimit(err) || !strings.Contains(err.Error(), "unfold alike") {
			t.Errorf("%s against %s gave %v", pair[0], pair[1], err)
		}
	}
}

func TestEndlessComparisonsEndWithTheirContext(t *testing.T) {
	for _, pair := range [][2]string{
		{"iterate (\\n.n + 1) 0", "iterate (\\n.1 + n) 0"}, {"Y (\\r n.f (r (g n))) a", "Y (\\r n.f (f (r (g n)))) a"},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if _, err := compiler.Equal(ctx, compiler.Text("a", pair[0]), compiler.Text("b", pair[1]), compiler.Comparison{}); !compiler.IsLimit(err) {
			t.Errorf("%s against %s gave %v", pair[0], pair[1], err)
		}
		cancel()
	}
}

func TestPublicTermsEqualTheirNormalForms(t *testing.T) {
	for _, c := range termtest.NormalForms(t) {
		if !areEqual(t, c.Term, c.NormalForm, false) {
			t.Errorf("%s is not equal to its normal form", c.Name)
		}
	}
}

// Without sharing, none of these would end.
func TestTreesOfTwoToTheSixtyLeaves(t *testing.T) {
	for _, shape := range []struct{ leaf, node string }{
		{"l", `\a b.n a b`},
		{`\n l.l`, `\a b n l.n a b`},
		{`\n l.l`, `\a b n l.n (a n l) (b n l)`},
	} {
		with := "let leaf = " + shape.leaf + "; node = " + shape.node + " in "
		byOnes := with + `church 60 (\t.node t t) leaf`
		byTwos := with + `church 30 (\t.let u = node t t in node u u) leaf`
		if !areEqual(t, byOnes, byTwos, false) || !areEqual(t, shared(t, byOnes, false), byTwos, false) {
			t.Errorf("%s: the trees differ", shape.node)
		}
		if areEqual(t, byOnes, with+`let t = church 59 (\t.node t t) leaf in node t (node t t)`, false) {
			t.Errorf("%s: a larger tree is equal", shape.node)
		}
	}
}
