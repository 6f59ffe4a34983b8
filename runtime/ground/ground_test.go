package ground

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/dgoim/dgoimc/runtime/fault"
)

func TestArithmeticAgreesWithBigIntegers(t *testing.T) {
	var edges []int64
	for _, n := range []int64{0, 1, 2, 3, 7, 1 << 31, 1 << 32, 3037000499, 3037000500, 1 << 62, math.MaxInt64} {
		edges = append(edges, n, -n, -n-1)
	}
	exact := map[Op]func(z, a, b *big.Int) *big.Int{
		Add: (*big.Int).Add, Sub: (*big.Int).Sub, Mul: (*big.Int).Mul, Div: (*big.Int).Quo, Rem: (*big.Int).Rem,
	}
	for _, a := range edges {
		for _, b := range edges {
			for op, f := range exact {
				got, ok := Compute(op, a, b)
				if b == 0 && op >= Div {
					if ok {
						t.Errorf("%d %v 0 = %d", a, op, got)
					}
				} else if want := f(new(big.Int), big.NewInt(a), big.NewInt(b)); ok != want.IsInt64() || ok && got != want.Int64() {
					t.Errorf("%d %v %d = %d, %v; want %v", a, op, b, got, ok, want)
				}
			}
			for op, want := range map[Op]bool{Eq: a == b, Ne: a != b, Lt: a < b, Le: a <= b, Gt: a > b, Ge: a >= b} {
				if got, ok := Compute(op, a, b); !ok || (got == 1) != want {
					t.Errorf("%d %v %d = %d, %v", a, op, b, got, ok)
				}
			}
		}
	}
}

func TestOriginsSurviveEncoding(t *testing.T) {
	origins := []Origin{
		{},
		{Place: "a b\n\"\xff.lam:1:2", Value: math.MinInt64, Within: "f", Hints: [2]string{"a hint", "another"}},
		{Op: Call, Place: "é.lam:3:4", Value: 2, Name: "math/bits.Len", At: fault.Place{File: "é.lam", Line: 3, Col: 4}, Prelude: true},
	}
	if got, err := Decode(Encode(origins)); err != nil || !slices.Equal(got, origins) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := Decode("99 0 \"\" \"\"\n"); err == nil {
		t.Error("an unknown operation was accepted")
	}
}
