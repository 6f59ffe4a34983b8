package haskell

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
)

// tidy renames variables a, b, c… as they appear, and puts all on one line.
func tidy(code string) string {
	names := map[string]string{}
	return regexp.MustCompile(`v\d+`).ReplaceAllStringFunc(strings.Join(strings.Fields(code), " "), func(v string) string {
		if names[v] == "" {
			names[v] = fmt.Sprintf("%c", 'a'+len(names))
		}
		return names[v]
	})
}

func TestExpression(t *testing.T) {
	for _, c := range []struct{ name, source, want string }{
		{"arguments go together", `\x y z.z x y`, `(lam3 (\a b c -> (app2 c a b)))`},
		{"self-application is opaque", `\x.x x`, `(lam1 (\a -> (app1 (noinline a) a)))`},
		{"a let stays a let", `\f x.let y = f x in f y`, `(lam2 (\a b -> (let {c = (app1 a b)} in (app1 a c))))`},
		{"a known call is direct", `let k = \x y.x in \z.k z z`, `(let {a b c = b} in (lam1 (\d -> (a d d))))`},
		{"too few arguments", `let k = \x y.x in \z.k z`, `(let {a b c = b} in (lam1 (\d -> (lam1 (a d)))))`},
		{"too many arguments", `let i = \x.x in \z.i z z`, `(let {a b = b} in (lam1 (\c -> (app1 (a c) c))))`},
		{"recursive definition", `let f = \x.f x in f`, `(let {a b = (a b)} in (lam1 (a)))`},
		{"fixed point in place", `\y.(\f.(\x.f (x x)) (\x.f (x x))) (\go n.go n) y`, `(lam1 (\a -> (let {b c = (b c)} in (b a))))`},
		{"named fixed point", `let Y = \f.(\x.x x) (\x.f (x x)); s = Y (\s z.z s) in s`,
			`(let {a = (lam1 (\f -> let {r = app1 f r} in r))} in (let {b c = (app1 c (lam1 (b)))} in (lam1 (b))))`},
		{"not a fixed point", `\f.(\x.x x) (\x.x x)`, `(lam1 (\a -> (let {b c = (app1 (noinline c) c)} in (b (lam1 (b))))))`},
	} {
		if code, _ := expression(termtest.Term(t, c.source)); tidy(code) != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, tidy(code), c.want)
		}
	}
}

func TestProgram(t *testing.T) {
	for mode, want := range map[string]string{
		"bits":  "main = bits program",
		"bytes": "lam2 = unsafeCoerce",
		"term":  `lam2 f = Fun (\x0 -> Fun (\x1 -> f x0 x1))`,
	} {
		if code, err := Program(termtest.Term(t, `\x y.x`), mode); err != nil || !strings.Contains(string(code), want) {
			t.Errorf("%s: error %v, and no %q in\n%s", mode, err, want, code)
		}
	}
	if _, err := Program(termtest.Term(t, `\x.free`), "bits"); err == nil {
		t.Error("an open term was accepted")
	}
}
