package optimise

import (
	"testing"

	"github.com/dgoim/dgoimc/runtime/launch"
)

func expectInConstantSpace(t *testing.T, source, want string) {
	t.Helper()
	if output, failure := (way{optimise: true}).run(t, source, launch.Options{MaxMemory: 4 << 20}); output != want+"\n" || failure != "" {
		t.Errorf("%s: got %q, %s", source, output, failure)
	}
}

// large is seq, but too large to be inlined.
var large = "large n k = (n < 0) (seq (" + repeat(12, "n * # + ") + "0) k) k\n"

func TestTailCallsAreNotEvaluatedEarly(t *testing.T) {
	for _, source := range []string{
		`go k = (k == 0) 0 (seq k (seq k (go (k-1)))); go 1000000`,
		`go k = (k == 0) 0 (seq k (seq k (seq k (go (k-1))))); go 1000000`,
		`foldr (\x rest.seq x (seq x rest)) 0 (range 0 1000000)`,
		large + `go k = (k == 0) 0 (large k (large k (go (k-1)))); go 1000000`,
		large + `go k = let next = \j.large j (go (j-1)) in (k == 0) 0 ((k < 9) (next k) (seq k (next k))); go 1000000`,
		`wait n a = (n == 0) a (wait (n-1) a); go k = (k == 0) 0 (wait 2 (seq k (go (k-1)))); go 1000000`,
	} {
		expectInConstantSpace(t, source, "0")
	}
}

func TestAccumulatorsAreEvaluatedEarly(t *testing.T) {
	for _, source := range []string{
		`loop n a = (n == 0) a (let b = (n % 2 == 0) (a + 1) a in (n < 0) b (loop (n-1) b)); loop 1000000 0`,
		large + `loop n a = (n == 0) a (loop (n-1) (large n (large n (a + n % 2)))); loop 1000000 0`,
		// This one comes out of a pair.
		`split n = (n < 0) (split 0) (pair (n-1) (n % 2)); loop n a = (n == 0) a (let r = split n; b = a + snd r in (n < 0) b (loop (fst r) b)); loop 1000000 0`,
	} {
		expectInConstantSpace(t, source, "500000")
	}
}

func TestHalvesOfAPairAreEvaluatedInTurn(t *testing.T) {
	const span = `span p l = l (\h t _. p h (let r = span p t in pair (cons h (fst r)) (snd r)) (pair nil l)) (pair nil nil)
below n = span (\x. x < n) (range 0 (n + 5))
`
	for source, want := range map[string]string{
		`sp n = let r = span (\x. x < n) (range 0 (n + 5)) in length (fst r) + sum (snd r); sp 1000000 + sp 1`:               "6000026",
		`sp n = let r = below n; s = length (snd r) in length (fst r) + s * s; sp 1000000 + sp 1`:                            "1000051",
		`go n l = l (\_ _ _.let r = span (\x. x < n) l in length (fst r) + go (2*n) (snd r)) 0; go 500000 (range 0 2000000)`: "2000000",
	} {
		expectInConstantSpace(t, span+source, want)
	}
}
