package frontend_test

import (
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/wellboxed"
)

// fataler is what testing.T and rapid.T have in common.
type fataler interface {
	Helper()
	Fatal(...any)
}

func parse(t fataler, name, text string) *frontend.Source {
	t.Helper()
	s, err := frontend.Parse(name, []byte(text), frontend.Options{AllowFree: true})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func write(t fataler, s *frontend.Source, to frontend.Format) string {
	t.Helper()
	var out strings.Builder
	if err := s.Write(&out, to); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSyntax(t *testing.T) {
	const y = `(\f.(\x.x x) (\x.f (x x)))`
	for text, want := range map[string]string{
		`\f\x f x`:                    `\f.\x.f x`,
		`\x y z`:                      `\x.y z`,
		`\x y z.x`:                    `\x.\y.\z.x`,
		`λxλy.x`:                      `\x.\y.x`,
		`\x y->y`:                     `\x.\y.y`,
		`a b (c d) ((e))`:             `a b (c d) e`,
		`f \x.x \y.y x`:               `f (\x.x (\y.y x))`,
		`(\x.x) x`:                    `(\x.x) x`,
		`2 4k do x' _ é 名 lets inner`: `2 4k do x' _ é 名 lets inner`,
		"\ufeffa -- b \xff\r\n\tc--":  `a c`,
		`let in a`:                    `a`,
		`let; in a`:                   `a`,
		`let a = p; b = a; in b`:      `(\a.(\b.b) a) p`,
		`f let a = p in a q`:          `f ((\a.a q) p)`,
		`(let a = p in a) a`:          `(\a.a) p a`,
		`let a = p a in a`:            `(\a.a) (` + y + ` (\a.p a))`,
		`let a = \a.a in a`:           `(\a.a) (\a.a)`,
		`let a = p; a = a in a`:       `(\a.(\a.a) (` + y + ` (\a.a))) p`,
		`let f x y = x in f`:          `(\f.f) (\x.\y.x)`,
		`let rec = p in rec`:          `(\rec.rec) p`,
		`let rec a = p a in a`:        `(\a.a) (` + y + ` (\a.p a))`,
		"a # b\n/* c */ d? // e\n{- {- -} -} (* (* *) *) g": `a d? g`,
		`λx => λy → x`:                        `\x.\y.x`,
		`𝜆x.x`:                                `\x.x`,
		`\𝜆.𝜆`:                                `\𝜆.𝜆`,
		"a-b":                                 `a - b`,
		"main = b\nunused = p\nb = q":         `(\b.b) q`,
		"a = p\nb = a\na = q a\nb a":          `(\a.(\b.(\a.b a) (q a)) a) p`,
		"  a = p\n    q\n  a":                 `(\a.a) (p q)`,
		"a-b = p ; a comment\n; c = d\na-b-c": `(\a_b.a_b - c) p`,
		"let a = p\nlet b = a in b":           `(\a.(\b.b) a) p`,
		"-- dgoimc: --letters\nID = λx.x\nλxy'.px2(ID y')": `(\ID.\x.\y'.p x2 (ID y')) (\x.x)`,
		"# dgoimc: --from debruijn\nλλ1 0":                 `\x0.\x1.x0 x1`,
		"-- dgoimc: runs this\n2":                          `2`,
		`let a = let b = p in b; in a`:                     `(\a.a) ((\b.b) p)`,
	} {
		if got := write(t, parse(t, "t.lam", text), frontend.Lam); got != want+"\n" {
			t.Errorf("%s\n got %swant %s", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		`\first.frist`:                   `1:8: unbound name "frist"; did you mean "first"?`,
		`(\first.first) frist`:           "1:16: unbound name \"frist\"\n",
		"λé.é\n  (é (é é)":               `2:3: this "(" is not closed`,
		`\x.(`:                           `1:4: this "(" is not closed`,
		`let a = (\x.x; b = a in b`:      `1:9: this "(" is not closed`,
		`\x.x)`:                          `1:5: this ")" closes no "("`,
		`let a = \x.x b = a in b`:        `1:14: missing ";" before the definition of "b"`,
		`let a = \x.x a = a in a`:        `1:14: missing ";" before the definition of "a"`,
		`(let a = let in \x.x) in a`:     `1:2: this "let" is missing its "in"`,
		`let a = \x.x; b \y.y in b`:      `1:16: missing "=" after "b"`,
		`let a = \x.b; b = \x.x in a`:    `1:12: unbound name "b"; it is defined on line 1`,
		"\\x. -- nothing\n\n":            `1:4: expected a term, found the end of the source`,
		`()`:                             `1:2: expected a term, found ")"`,
		`\in.in`:                         `1:2: expected a name after "\", found "in"`,
		`\x.x $ x`:                       `1:6: unexpected character '$'`,
		`(let a = \x.x; a a)`:            `1:2: this "let" is missing its "in"`,
		"a = (\\x.x\nb = a":              `1:5: this "(" is not closed`,
		"a =\nb = a":                     `1:4: expected a term, found the end of the definition`,
		`a = b c = a`:                    `1:7: missing ";" before the definition of "c"`,
		`let rec a = c; c in a`:          `1:17: missing "=" after "c"`,
		`\x.x {- {- -}`:                  `1:6: unexpected end of the source: this comment is not closed`,
		"a = \\x.x":                      ` there is no term to run, and no "main". It defines a.`,
		"-- dgoimc: --timeout 1s\n1":     `1:12: a file cannot state --timeout`,
		"\\x.\xff":                       `1:4: unexpected byte 0xff, which is not UTF-8`,
		"-- nothing\n":                   ` the source is empty`,
		"\\x.\r\n\tλy.\tzzzz\r\n\tx\r\n": "2:6: unbound name \"zzzz\"\n    \tλy.\tzzzz\n    \t   \t^",
	} {
		_, err := frontend.Parse("t.lam", []byte(text), frontend.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "t.lam:"+want) {
			t.Errorf("%s\n got %v\nwant t.lam:%s", text, err, want)
		}
	}
}

func TestErrorClipsAHugeLine(t *testing.T) {
	side := strings.Repeat(" é", 5000)
	_, err := frontend.Parse("t.lam", []byte(`\é.`+side+" $"+side), frontend.Options{})
	lines := strings.Split(fmt.Sprint(err), "\n")
	if len(lines) != 3 || !strings.HasPrefix(lines[0], "t.lam:1:10005:") || len(lines[1]) > 200 {
		t.Fatalf("got %v", err)
	}
	if shown := []rune(lines[1]); shown[strings.Index(lines[2], "^")] != '$' {
		t.Errorf("the caret is not under the fault:\n%v", err)
	}
}

func TestPositions(t *testing.T) {
	s := parse(t, "t.lam", strings.Repeat("-- é\n", 100)+"let ü = λv.v;\n    b = ü in b")
	got := map[string]string{}
	for _, n := range s.Term.Nodes {
		if n.Kind == term.Lam {
			file, line, col := s.Position(n.Pos)
			got[s.Term.Names[s.Term.Binders[n.A]]] = fmt.Sprintf("%s:%d:%d", file, line, col)
		}
	}
	if want := "map[b:t.lam:102:5 v:t.lam:101:9 ü:t.lam:101:5]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
	if _, line, col := s.Position(0); line != 0 || col != 0 {
		t.Errorf("an unknown position is at %d:%d", line, col)
	}
}

func TestDepthTakesNoGoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const n = 50_000
	var let strings.Builder
	for i := range n {
		fmt.Fprintf(&let, "a%d = a%d;", i+1, i)
	}
	for name, text := range map[string]string{
		"numeral":     `\f\x` + strings.Repeat("(f ", n) + "x" + strings.Repeat(")", n),
		"lambdas":     strings.Repeat(`\x `, n) + "x",
		"application": `\x.` + strings.Repeat("x ", n),
		"let":         `\a0.let ` + let.String() + " in a0",
	} {
		s := parse(t, "t.lam", text)
		if err := wellboxed.Check(frontend.Translate(s.Term)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		checkRoundTrips(t, s)
	}
}

// checkRoundTrips compares terms by their bits, which is up to the names.
func checkRoundTrips(t fataler, s *frontend.Source) {
	t.Helper()
	want := write(t, s, frontend.BLC)
	for to, name := range map[frontend.Format]string{frontend.Lam: "t.lam", frontend.BLC: "t.blc", frontend.BLC8: "t.blc8"} {
		again := parse(t, name, write(t, s, to))
		nameless := parse(t, "t.lam", write(t, again, frontend.Lam))
		if again.Format != to || write(t, again, frontend.BLC) != want || write(t, nameless, frontend.BLC) != want {
			t.Fatal("the term changed on its way through", name)
		}
	}
}

func TestPrintThenParse(t *testing.T) {
	termtest.Check(t, 500, func(t *rapid.T) {
		checkRoundTrips(t, parse(t, "t.lam", termtest.Source().Draw(t, "term")))
	})
}

func TestTranslationIsWellBoxed(t *testing.T) {
	termtest.Check(t, 500, func(t *rapid.T) {
		s := parse(t, "t.lam", "free ("+termtest.Source().Draw(t, "term")+")")
		g := frontend.Translate(s.Term)
		if err := wellboxed.Check(g); err != nil {
			t.Fatal(err)
		}
		if len(g.Sites) != len(s.Term.Nodes)+1 {
			t.Fatalf("%d sites for %d nodes", len(g.Sites), len(s.Term.Nodes))
		}
	})
}

// Any run of tokens is a closed term or an error, and never a panic.
func TestTokenSoup(t *testing.T) {
	tokens := rapid.SampledFrom([]string{`\`, `\a`, ".", "->", "(", ")", "let", "in", "a", "b", "a =", "=", ";", "\n", "--", "+", "<", "-", "1", `"s"`, `"`, "@", "import", "not", "rec", "def", ":=", "main", "\n  ", "a-b", "a#", "#", "{- -}", ",", "0"})
	termtest.Check(t, termtest.Cases(10_000), func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(tokens, 0, 12).Draw(t, "tokens"), " ")
		s, err := frontend.Parse("t.lam", []byte(text), frontend.Options{})
		checkParsed(t, "t.lam", s, err)
	})
}
