package optimise

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func TestBothGearsAgreeWithTheNaiveEvaluator(t *testing.T) {
	for _, effects := range []bool{false, true} {
		termtest.Check(t, termtest.Cases(1000), func(t *rapid.T) {
			source := termtest.Arithmetic(effects).Draw(t, "program")
			want, ok := termtest.Evaluate(termtest.Term(t, source), 5000)
			if !ok {
				return
			}
			for _, w := range ways {
				output, failure := w.run(t, source, launch.Options{Timeout: time.Minute})
				if output != want.Output || (failure == "") != (want.FailsAt == "") || !strings.HasPrefix(failure, want.FailsAt) {
					t.Fatalf("%s\n%+v: got %q, %s\nwant %+v", source, w, output, failure, want)
				}
			}
		})
	}
}

func TestIntegersAndEffectsInEveryWay(t *testing.T) {
	for _, c := range []struct{ source, args, output, failure string }{
		{`\x y.(x + 1 < y * (2 - 5)) (x % y) (0 - 3)`, "", `\x0.\x1.((x0 + 1) < (x1 * (-3))) (x0 % x1) (-3)` + "\n", ""},
		{`\n s.print s (n * n)`, "-7 héllo", "héllo\n49\n", ""},
		{`\n.n (\x.x)`, "3", "", "test.lam:1:1: the number 3 from the command line is applied as a function"},
		{`\x.x + (\y.y)`, "", `\x0.`, "test.lam:1:6: the right operand of + is a function"},
		{`print (\x.print (\y.x y) (x 2)) 3`, "", `\x0._ x0` + "\n" + `\x0.x0 2` + "\n3\n", ""},
		{`let p = \z.z (print 1 2) 3 in p (\a b.a) + p (\a b.a)`, "", "1\n1\n4\n", ""},
		{`let f = let c = print 7 1 in \n.(n == 0) 0 (c + f (n - 1)) in f 2`, "", "7\n7\n2\n", ""},
		{`let loop = read (\n.print n ((n == 3) 0 loop)) in loop`, "", "1\n2\n3\n0\n", ""},
		{`let x = 1 / 0 in print 5 (x + 1)`, "", "5\n", "test.lam:1:11: division by zero"},
		{`let f = \a b.(a == 0) 1 (f (a - 1) b) in f 3 (1 / 0)`, "", "1\n", ""},
		// The accumulator overflows first, but by need the division comes before it is used.
		{`let f = \n a.(100 / n == 0) a (f (n - 1) (a * 1000)) in \n.f n 1`, "30", "", "test.lam:1:19: division by zero"},
		{`let spin = \n.(n == 1) 0 (spin ((n + 2) % 1000)); f = \n a.(n <= 0) (1 / n + a) (f (n - 1) (a + spin (2 * n))) in f 3 0`, "", "", "test.lam:1:72: division by zero"},
		// By need the error comes before the thunk that never ends.
		{`let spin = \n.(n < 0) 0 (spin n); f = \n a.(100 / n == 0) a (f (n - 1) (a + spin n)) in \n.f n 1`, "30", "", "test.lam:1:49: division by zero"},
		{`let deep = \n.let x = deep (n + 1) in 1 / (20000 - n) + x * x in deep`, "0", "", "test.lam:1:41: division by zero"},
		{`let slow = \n.(n == 0) 1 (slow (n - 1)); deep = \n a.(n == 0) a (deep (n - 1) (a + slow 300000)) in \n.deep n 0`, "9", "9\n", ""},
		{`\x.a (b x) (x + c) a`, "", `\x0.a (b x0) (x0 + c) a` + "\n", ""},
		{`let deep = \n.(n == 0) (1 2) (deep (n - 1) + 1); f = \n a.(n == 0) a (f (n - 1) (a + deep 30000)) in \n.f n (n / 0)`, "2", "", "test.lam:1:112: division by zero"},
		{`let f = \n a.(n == 0) a (f (n - 1) (a + failWith (showInt n))) in \n.f n (n / 0)`, "9", "", "test.lam:1:77: division by zero"},
		{`let f = \n a.(n == 0) a (f (n - 1) (a + failWith (showInt n))) in \n.f n 0`, "9", "", "test.lam:1:41: 9 (in f)"},
		{`\t.failWith t (failWith 7)`, "", `\x0.failWith x0`, "test.lam:1:16: 7"},
		{`printInline "a" (readLine 0 (\l.print (take 3 l) (readLine (print [] 1) (\_.2))))`, "", "a1 2\n\n1\n", ""},
		{`let c = print 1 2 in [c, print 3 4] (\a _.a + a) + [c] (\a _.a)`, "", "1\n6\n", ""},
		{`print (cons ` + "`a`" + ` (print "b" (print 1 "c"))) (print (cons ` + "`a`" + ` 1) 0)`, "", "b\n1\nac\n" + `\x0.x0 (\x1.x1 (\x2.\x3.x2) (\x2.x2 (\x3.\x4.x4) (\x3.x3 (\x4.\x5.x5) (\x4.x4 (\x5.\x6.x5) (\x5.x5 (\x6.\x7.x6) (\x6.x6 (\x7.\x8.x7) (\x7.x7 (\x8.\x9.x8) (\x8.x8 (\x9.\x10.x10) (\x9.\x10.x10))))))))) 1` + "\n0\n", ""},
		{`let c = get (\f.f 0) in set (\x.c) c`, "", "", "infinite loop"},
		{`let deep = \n.(n == 0) 0 (set (deep (n - 1) + 1) (get (\x.x))) in deep 30000`, "", "30000\n", ""},
		{`let deep = \n.print (\x.deep n) 0 in deep 0`, "", "", "test.lam:1:15: more than 10000 effects wait"},
	} {
		if testing.Short() && strings.Contains(c.source, "deep") {
			continue // these take seconds
		}
		for _, w := range ways {
			if w.exact && strings.Contains(c.source, "slow") && !termtest.Long() {
				continue // it would take as long as all the other tests
			}
			if w.nursery != 0 && strings.Contains(c.source, "deep") {
				w.nursery = 1000
			}
			output, failure := w.run(t, c.source, launch.Options{Arguments: strings.Fields(c.args)})
			if output != c.output || !strings.HasPrefix(failure, c.failure) || (failure == "") != (c.failure == "") {
				t.Errorf("%s\n%+v: got %q, %s\nwant %q, %s", c.source, w, output, failure, c.output, c.failure)
			}
		}
	}
}

// A thunk for each round would outgrow the limit.
func TestAccumulatorsRunInConstantSpace(t *testing.T) {
	const loop = `let digits = \n.(n < 10) 1 (1 + digits (n / 10)); loop = \n a.(n == 0) a (loop (n - 1) (%s)) in %s`
	for _, c := range []struct{ step, main, want string }{
		{"a + n", "loop 1000000 0", "500000500000\n"},
		{"a + digits n", "loop 1000000 (digits 0)", "5888897\n"},
		{"(n % 2 == 0) (a + 1) a", `read (\x.print (loop 1000000 x) 0)`, "500001\n0\n"},
		{"(a + n * n) % 7", "set 1 (choose (loop 1000000 0) (loop 1000000 0))", "1\n"},
		// What is sure to be the result must stay a tail call.
		{"a", "sum (range 0 1000000)", "499999500000\n"},
		{"a", "unchurch (church 1000000)", "1000000\n"},
	} {
		source := fmt.Sprintf(loop, c.step, c.main)
		if output, failure := (way{optimise: true}).run(t, source, launch.Options{MaxMemory: 8 << 20}); output != c.want || failure != "" {
			t.Errorf("%s: got %q, %s", source, output, failure)
		}
	}
}

// One effect in a function leaves the rest of a program as it would be.
func TestEffectsAreConfined(t *testing.T) {
	const source = `let say = \x k.(x < 0) (say (0 - x) k) (print x k);
		digits = \n.(n < 10) 1 (1 + digits (n / 10));
		loop = \n a.(n == 0) a (loop (n - 1) (a + digits n));
		fibs = cons 0 (cons 1 (zipWith (\a b.(a + b) % 1000) fibs (tail fibs)))
		in say (loop 1000000 0) (say (nth 3000 fibs) 1)`
	if output, failure := (way{optimise: true}).run(t, source, launch.Options{MaxMemory: 4 << 20}); output != "5888896\n0\n1\n" || failure != "" {
		t.Errorf("got %q, %s", output, failure)
	}
}

func TestTheFixedPointOfAnUnknownFunction(t *testing.T) {
	for source, want := range map[string]string{
		// As a cycle, this would hold its whole period.
		`\s.append (range 0 1000000) s`: "1000\n",
		// Unrolled, this would take exponential time.
		`\s.cons 1000 (cons 1000 (zipWith (\a b.(a + b) / 2) s (tail s)))`: "1000\n",
	} {
		source = `let count = \n xs.xs (\h t _.seq h ((n == 0) h (count (n - 1) t))) 0 in sum (map (\f.count 1001000 (Y f)) (take 1 (repeat (` + source + "))))"
		if output, failure := (way{optimise: true}).run(t, source, launch.Options{MaxMemory: 4 << 20}); output != want {
			t.Errorf("%s: got %q, %s", source, output, failure)
		}
	}
}

// Without the collector's help, the second half of a pair would keep the first alive.
func TestLazySpansRunInConstantSpace(t *testing.T) {
	const span = `span p xs = xs (\h t _.p h (let r = span p t in pair (cons h (fst r)) (snd r)) (pair nil xs)) (pair nil nil); `
	for _, source := range []string{
		`\n.length (unlines (lines (replicate n (head "a"))))`,
		span + `\n.let r = span (\i.i < n) (range 0 (n + 1)) in length (append (fst r) (map id (snd r)))`,
	} {
		output, failure := (way{optimise: true}).run(t, source, launch.Options{MaxMemory: 8 << 20, Arguments: []string{"2000000"}})
		if output != "2000001\n" || failure != "" {
			t.Errorf("%s: got %q, %s", source, output, failure)
		}
	}
	for _, w := range ways {
		if output, failure := w.run(t, `let p = pair 1 (snd p); f = \n.(n < 1) p (f 0); r = f 1 in fst r + length (lines "a\nb")`, launch.Options{}); output != "3\n" {
			t.Errorf("%+v: got %q, %s", w, output, failure)
		}
	}
}

func TestThePreludesMapIsAGoMap(t *testing.T) {
	termtest.Check(t, termtest.Cases(240), func(t *rapid.T) {
		m, model := "nil", map[int]int{}
		for _, key := range rapid.SliceOfN(rapid.IntRange(-20, 40), 20, 120).Draw(t, "keys") {
			if key < 0 {
				m = fmt.Sprintf("(mapDelete compareInt %d %s)", -key, m)
				delete(model, -key)
			} else {
				m = fmt.Sprintf(`(mapUpdate compareInt %d (\n.n + 1) 0 %s)`, key, m)
				model[key]++
			}
		}
		var want strings.Builder
		for _, key := range slices.Sorted(maps.Keys(model)) {
			fmt.Fprintln(&want, 1000*key+model[key])
		}
		source := `height m = m (\h l _ _ r.let a = height l; b = height r in and (abs (a - b) < 2) (h == 1 + max a b) (\_.h) failWith "unbalanced") 0
m = ` + m + `
seq (height m) (mapFold (\k v rest _.print (1000 * k + mapLookup compareInt k m 0 I) (rest 0)) I m 0)`
		strategy := rapid.SampledFrom([]string{"", "value", "value-rl"}).Draw(t, "strategy")
		if output, failure := (way{optimise: true}).run(t, source, launch.Options{Strategy: strategy}); output != want.String()+"0\n" {
			t.Fatalf("got %s%s, want %s", output, failure, &want)
		}
	})
}
