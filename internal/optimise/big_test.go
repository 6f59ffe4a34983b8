package optimise

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

const bigIntegers = "-- dgoimc: --integers big\n"

func TestLargeResults(t *testing.T) {
	fib, next := big.NewInt(0), big.NewInt(1)
	for range 100_000 {
		fib, next = next, fib.Add(fib, next)
	}
	for source, want := range map[string]*big.Int{
		`factorial n = (n < 2) 1 (n * factorial (n - 1)); factorial 1000`: new(big.Int).MulRange(1, 1000),
		`fibs n k = (n == 0) (k 0 1) (fibs (n / 2) (\a b.let c = a * (2 * b - a); d = a * a + b * b in even n (k c d) (k d (c + d))))
fibs 100000 K`: fib,
	} {
		for _, w := range ways {
			if w.nursery == 1 {
				w.nursery = 500
			}
			if output, failure := w.run(t, bigIntegers+source, launch.Options{}); output != want.String()+"\n" {
				t.Errorf("%s\n%+v: got %.100s, %s", source, w, output, failure)
			}
		}
	}
}

func TestOperatorsAroundTheEdgeOfAWord(t *testing.T) {
	near := rapid.Custom(func(t *rapid.T) *big.Int {
		n := big.NewInt(rapid.Int64Range(-1, 1).Draw(t, "sign"))
		n.Lsh(n, rapid.SampledFrom([]uint{0, 31, 32, 62, 63, 63, 63, 64, 126, 128}).Draw(t, "bits"))
		return n.Add(n, big.NewInt(rapid.Int64Range(-2, 2).Draw(t, "offset")))
	})
	termtest.Check(t, termtest.Cases(900), func(t *rapid.T) {
		a, b := near.Draw(t, "a"), near.Draw(t, "b")
		c, z := a.Cmp(b), func() *big.Int { return new(big.Int) }
		want := fmt.Sprintln(z().Add(a, b), z().Sub(a, b), z().Mul(a, b), c == 0, c != 0, c < 0, c <= 0, c > 0, c >= 0)
		if b.Sign() != 0 {
			want += fmt.Sprintln(z().Quo(a, b), z().Rem(a, b))
		}
		// One operand is an argument, and the other a literal.
		source := bigIntegers + `\a.let b = ` + b.String() + `; say = \all k.print (unwords all) k
			in say (append (map showInt [a + b, a - b, a * b]) (map showBool [a == b, a != b, a < b, a <= b, a > b, a >= b]))
			(print (a / b) (a % b))`
		w := rapid.SampledFrom(ways).Draw(t, "way")
		output, failure := w.run(t, source, launch.Options{Integers: "big", Arguments: []string{a.String()}})
		if fmt.Sprint(strings.Fields(output)) != fmt.Sprint(strings.Fields(want)) || strings.Contains(failure, "division by zero") != (b.Sign() == 0) {
			t.Fatalf("%+v: got %s%s, want %s", w, output, failure, want)
		}
	})
}

func TestLargeIntegersCountAsMemory(t *testing.T) {
	for _, w := range []way{{exact: true}, {optimise: true}} {
		_, failure := w.run(t, bigIntegers+`grow n = (n == 0) 0 (grow (n * n)); grow 3`, launch.Options{MaxMemory: 2 << 20})
		if !strings.HasPrefix(failure, "memory limit") {
			t.Errorf("%+v: got %q", w, failure)
		}
	}
}
