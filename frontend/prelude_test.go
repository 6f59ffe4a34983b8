package frontend_test

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// evaluate returns what a program prints, or else its error.
func evaluate(t *testing.T, s *frontend.Source, opts launch.Options) string {
	t.Helper()
	opts.MaxSteps = 1e7
	var out strings.Builder
	program := launch.Program{Graph: func() (*graph.Graph, error) { return frontend.Translate(s.Term), nil }}
	if err := launch.Run(t.Context(), program, opts, launch.Streams{Out: &out}); err != nil {
		return err.Error()
	}
	return strings.TrimSuffix(out.String(), "\n")
}

// Each case is a term, how to decode it, and the result.
var preludeCases = [][3]string{
	{`f (I a) (K a b) (S a b c) (B a b c) (C a b c) (W a b)`, "", `f a a (a c (b c)) (a (b c)) (a c b) (a b b)`},
	{`f (id a) (const a b) (compose a b c) (flip a b c)`, "", `f a a (a (b c)) (a c b)`},
	{`let step = \go n.(n == 0) 1 (n * go (n - 1)) in f (Y step 4) (fix step 5)`, "", `f 24 120`},
	{`f (if true a b) (if false a b) (not true a b) (not false a b)`, "", `f a b b a`},
	{`let table = \op.f (op true true a b) (op true false a b) (op false true a b) (op false false a b)
	  in g (table and) (table or) (table xor)`, "", `g (f a b b b) (f a a a b) (f b a a b)`},
	{`f (fst (pair a b)) (snd (pair a b)) (swap (pair a b) g) (curry fst a b) (uncurry g (pair a b))`, "", `f a b (g b a) a (g a b)`},
	{`f (seq 1 a) (negate 2) (abs (-3)) (abs 3) (min 1 2) (max 1 2) (gcd 12 (-18))`, "", `f a (-2) 3 3 1 2 6`},
	{`seq (1 / 0) a`, "", `t.lam:1:8: division by zero: 1 / 0`},
	{`f (even 4 a b) (even (-3) a b) (odd (-3) a b) (odd 0 a b)`, "", `f a b a b`},
	{`cons zero (cons (succ zero) (cons (pred (church 3)) (cons (pred zero) (cons (church (-1)) nil))))`, "list:nat", `[0, 1, 2, 0, 0]`},
	{`map (\op.op (church 5) (church 2)) (cons add (cons sub (cons mul (cons pow nil))))`, "list:nat", `[7, 3, 10, 25]`},
	{`pow (church 5) zero`, "nat", `1`},
	{`let one = succ zero in f (isZero zero a b) (isZero one a b) (leq zero one a b) (leq one zero a b) (eq one one a b) (eq zero one a b)`, "", `f a b a b a b`},
	{`unchurch (\f x.f (f x))`, "", `2`},
	{`f (null nil a b) (null (cons a nil) a b) (head (cons a b)) (tail (cons a b))`, "", `f a b a b`},
	{`head nil`, "", `t.lam:1:1: in the prelude's head: the list is empty`},
	{`tail []`, "", `t.lam:1:1: in the prelude's tail: the list is empty`},
	{`nth 2 [a, b]`, "", `t.lam:1:1: in the prelude's nth: the list is too short`},
	{`readInt "-x"`, "", `t.lam:1:1: in the prelude's readInt: the text does not start with an integer`},
	{`head a`, "", `a (\x0.\x1.\x2.\x3.x0) (\x0.failWith x0) a`},
	{`map (compareText "ab") ["", "a", "aa", "ab", "abc", "b", "\xff"]`, "list:int", `[1, 1, 1, 0, -1, -1, -1]`},
	{`unwords [showBool true, showBool (null " ")]`, "text", `true false`},
	{`let m = mapUpdate compareInt 2 (\n.n + 1) 0 (mapInsert compareInt 2 5 (mapNode nil 1 7 nil)); find = \k.mapLookup compareInt k m a f
	  in g (find 2) (find 3) (mapFold h z m) (length (mapToList (mapDelete compareInt 1 m)))`, "", `g (f 6) a (h 1 7 (h 2 6 z)) 1`},
	{`g (foldr f z (range 1 3)) (foldl f z (range 1 3)) (foldInt (\n d.10 * n + d) 0 (range 1 4))`, "", `g (f 1 (f 2 z)) (f (f z 1) 2) 123`},
	{`f (length "abc") (sum (range 1 5)) (product (range 1 5)) (nth 2 (range 5 9))`, "", `f 3 10 24 7`},
	{`append "ab" (concat (replicate 2 (reverse "cd")))`, "text", `abdcdc`},
	{`filter odd (map (\n.3 * n) (range 0 4))`, "list:int", `[3, 9]`},
	{`f (any odd (range 0 2) a b) (any odd nil a b) (all odd (range 0 2) a b) (all odd (range 1 2) a b)`, "", `f a b b a`},
	{`take 3 (drop 2 (iterate (\n.2 * n) 1))`, "list:int", `[4, 8, 16]`},
	{`append (take 9 "ab") (drop 9 "ab")`, "text", `ab`},
	{`takeWhile (\n.n < 5) (dropWhile (\n.n < 3) (range 0 9))`, "list:int", `[3, 4]`},
	{`zipWith (\m n.m - n) (repeat 9) (map snd (zip "ab" (range 1 9)))`, "list:int", `[8, 7]`},
	{`sort (map (\n.n * 5 % 7) (range 0 9))`, "list:int", `[0, 0, 1, 2, 3, 4, 5, 5, 6]`},
	{`join "," (sortBy (\s t.length s <= length t) (words " ccc b\taa a\n"))`, "text", `b,a,aa,ccc`},
	{`f (equalText "ab" "ab" a b) (equalText "ab" "a" a b) (equalText "a" "ab" a b) (equalBy (\m n.m < n) (range 0 2) (range 1 3) a b)`, "", `f a b b a`},
	{`map ord (append "Aé" (map chr (cons (-1) (cons 258 nil))))`, "list:int", `[65, 195, 169, 255, 2]`},
	{`append (filter isDigit "/09:") (filter isSpace "\b\t\r\x0e !")`, "text", "09\t\r "},
	{`unwords (map showInt (cons 0 (cons 100 (cons (-9223372036854775808) nil))))`, "text", `0 100 -9223372036854775808`},
	{`f (readInt " 12x3") (readInt "-9223372036854775808")`, "", `f 12 (-9223372036854775808)`},
	{`map (\key.mapGet key (mapFromPairs [pair "b" 1, pair "" 2, pair "ab" 3, pair "b" 4])) ["", "ab", "b"]`, "list:int", `[2, 3, 4]`},
	{`append (unlines (lines "a\n\nb")) (join "|" (lines "c\nd\n"))`, "text", "a\n\nb\nc|d"},
}

func TestEveryDefinitionOfThePrelude(t *testing.T) {
	var tested []string
	for _, c := range preludeCases {
		tested = append(tested, regexp.MustCompile(`\w+`).FindAllString(c[0], -1)...)
		for _, strategy := range []string{"need", "value"} {
			if strategy == "value" && regexp.MustCompile(`iterate|repeat|step`).MatchString(c[0]) {
				continue // an endless list, or a recursion of the test's own
			}
			if got := evaluate(t, parse(t, "t.lam", c[0]), launch.Options{As: c[1], Strategy: strategy}); got != c[2] {
				t.Errorf("%s, by %s\n got %q\nwant %q", c[0], strategy, got, c[2])
			}
		}
	}
	for _, d := range frontend.Prelude() {
		if !slices.Contains(tested, d.Name) {
			t.Errorf("%s has no test", d.Name)
		}
		if len(d.Name) == 1 && d.Name == strings.ToLower(d.Name) {
			t.Errorf("%s is wanted as a free variable", d.Name)
		}
		// It would be open if it used a later definition.
		s, err := frontend.Parse("t.lam", []byte(d.Name), frontend.Options{})
		checkParsed(t, "", s, err)
	}
}

func TestThePreludeAddsOnlyWhatIsUsed(t *testing.T) {
	wantPrinted(t, map[string]string{
		`\not.not`:        `\not.not`,
		`id id`:           `(\id.id id) (\x.x)`,
		`\true.fst true`:  `(\true.(\fst.\true.fst true) (\p.p true)) (\x.\y.x)`,
		`let id = a in K`: `(\K.(\id.K) a) (\x.\y.x)`,
	})
}

func TestThePreludeIsNotCaptured(t *testing.T) {
	if got := evaluate(t, parse(t, "t.lam", `let 1 = a; cons = b; foldInt = c in length (range 0 3)`), launch.Options{}); got != "3" {
		t.Errorf("got %s", got)
	}
}

func TestErrorsInsideThePrelude(t *testing.T) {
	for text, want := range map[string]string{
		`mapGet "c" (mapFromPairs [pair "b" 1, pair "a" 2])`: `^t.lam:1:1: in the prelude's mapGet: the map has no key "c"; it has "a", "b"$`,
		`mapGet "c" nil`: `no key "c"; it is empty$`,

		"id\n (replicate id id id)": `^t.lam:2:3: in the prelude's replicate: the left operand of <= is a function`,
		`abs (abs id)`:              `^t.lam:1:1: in the prelude's abs, which is needed here and elsewhere: the left`,
		`length [1] + sum [id]`:     `^t.lam:1:14: in the prelude's sum: the right operand of \+`,
	} {
		if got := evaluate(t, parse(t, "t.lam", text), launch.Options{}); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestStrings(t *testing.T) {
	var all []byte
	for i := range 600 {
		all = append(all, byte(i))
	}
	for _, text := range []string{"", "-- é\u0301 \"λ\\ \xff.", string(all[:200]), string(all)} {
		if got := evaluate(t, parse(t, "t.lam", strconv.Quote(text)), launch.Options{As: "text"}); got != text {
			t.Errorf("got %q, want %q", got, text)
		}
	}
}
