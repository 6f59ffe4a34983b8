package editor

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func index(t rapid.TB, text string) *Index {
	d, err := Open(budget.None(), driver.Text("a.lam", text))
	if err != nil {
		t.Fatal(err)
	}
	x, err := d.Index()
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// cursor takes the mark ‸ out of a text, and returns its offset.
func cursor(t *testing.T, marked string) (*Index, int) {
	return index(t, strings.Replace(marked, "‸", "", 1)), strings.Index(marked, "‸")
}

func TestProblems(t *testing.T) {
	for text, want := range map[string]string{
		"a = 1\nb = 2\nmain = aa":                        "unbound aa, unused a, unused b",
		"a = (1 +\nb = 2)\nc = aa b\n-- test: c = bb":    "syntax , syntax ), unbound aa, unbound bb",
		"a = 1\nb = (a\nmain = b":                        "syntax (",
		"import \"none.lam\"\na = (b\nc = d":             `syntax "none.lam"`,
		"":                                               "",
		"\\x. let\na = (x;\nb = a\nin b":                 "syntax (",
		"two = 2\n-- test: tow = 2":                      "unbound tow",
		"let two = 2 in two\n-- test: λx.two = 𝜆x.tow":   "unbound tow",
		"-- test: (1 +) = 1\n-- test: 1 = one":           "syntax ), unbound one",
		"-- test: 1 =":                                   "syntax =",
		"-- test: let a = 1 in\n--    a + b = 1 -- note": "unbound b",
		"is-0 n = n == 0 -- λ test\n-- test: is-0 0":     "",
		`-- test: replicate "-" 3 = nil`:                 `call "-"`,
		`-- test fails: replicate "-" 3`:                 "",
		"-- dgoimc: --no-prelude\n-- test: K = \\x y.x":  "unbound K",
		"-- dgoimc: --letters\n-- test: λxy.xy = λa.ab":  "unbound b",
	} {
		x := index(t, text)
		problems, err := x.Problems()
		var got []string
		for _, p := range problems {
			got = append(got, p.Check+" "+text[p.Start:p.End])
		}
		if strings.Join(got, ", ") != want || err != nil {
			t.Errorf("%q has the problems %v (%v), want %s", text, problems, err, want)
		}
	}
}

// agrees checks that every variable means to the index what it means to the parser.
func agrees(t rapid.TB, name, text string) {
	source := driver.Text(name, text)
	parsed, err := source.Survey(budget.None())
	if err != nil {
		t.Fatal(err)
	}
	d, _ := Open(budget.None(), source)
	x, _ := d.Index()
	symbols := map[uint32]*Symbol{}
	type binder struct {
		file  string
		start int
	}
	binders := map[binder]uint32{}
	for _, n := range parsed.Term.Nodes {
		file, _, _ := parsed.Position(n.Pos)
		_, offset := parsed.Reading.Locate(n.Pos)
		w, ok := x.WordAt(offset)
		if !ok || w.Start != offset || file != name || w.Symbol != nil && w.Symbol.Unit.Name == name && w.Symbol.Start == offset {
			continue // the parser made the node for a literal or a recursion
		}
		if n.Kind == term.Free && w.Symbol != nil {
			t.Fatalf("%s: the name at offset %d is free, but has a symbol", name, offset)
		}
		if n.Kind != term.Var || parsed.Term.Names[parsed.Term.Binders[n.A]] != x.spelling(w) {
			continue
		}
		if w.Symbol == nil || symbols[n.A] != nil && symbols[n.A] != w.Symbol {
			t.Fatalf("%s: the name at offset %d has the wrong symbol %v", name, offset, w.Symbol)
		}
		// A recursive definition has one binder inside itself and one outside, but a parameter has one.
		key := binder{w.Symbol.Unit.Name, w.Symbol.Start}
		if other, seen := binders[key]; seen && other != n.A && w.Symbol.Parameter {
			t.Fatalf("%s: the name at offset %d shares its symbol with another variable", name, offset)
		}
		symbols[n.A], binders[key] = w.Symbol, n.A
	}
}

func TestNamesMeanWhatTheParserSays(t *testing.T) {
	for _, pattern := range []string{"examples", "bench/programs", "frontend", "cmd/dgoimc/playground/web/examples"} {
		names, _ := filepath.Glob(filepath.Join("../../..", pattern, "*.lam"))
		if len(names) == 0 {
			t.Errorf("there are no sources in %s", pattern)
		}
		for _, name := range names {
			text, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			agrees(t, name, string(text))
		}
	}
	termtest.Check(t, 200, func(t *rapid.T) {
		agrees(t, "a.lam", rapid.OneOf(termtest.Source(), termtest.Arithmetic(true)).Draw(t, "source"))
	})
}

// In each text, the name after ‸ is bound by the one after ¹.
func TestDefinitions(t *testing.T) {
	for _, text := range []string{
		`\¹x. (\x. x) ‸x`, `\¹f \x f x ‸f`, `\¹y \x ‸y`, `\¹x. [\x.x, ‸x]`, "\\¹x.\nf\n‸x",
		`\f. let ¹f = ‸f in f`, `\¹b. (let a = ‸b; b = 1 in a)`, `\b. let rec a = ‸b; ¹b = 1 in a`, `let rec a = ‸b; ¹b = 1 in a`,
		`\¹n. let f n = n in ‸n`, "¹a = 1\na = ‸a", "a = ‸b\n¹b = 1", "¹is-0 = 1\nb = ‸is-0", "¹é = 1\n‸e\u0301",
		"¹a = 1\n-- test: \\a.a = ‸a", "-- test: 𝜆¹a.‸a", "let ¹i = \\x.x\neval e: i i =*> ‸i", "f ¹x = (((‸x +", "a = ) ] in ;\n¹b = 1\nc = ‸b",
	} {
		x, offset := cursor(t, strings.Replace(text, "¹", "", 1))
		want := strings.Index(strings.Replace(text, "‸", "", 1), "¹")
		if w, _ := x.WordAt(offset); w.Symbol == nil || w.Symbol.Start != want {
			t.Errorf("%q: got %+v, want the symbol at %d", text, w.Symbol, want)
		}
	}
}

func TestInScope(t *testing.T) {
	for text, want := range map[string]string{
		"f x = \\y. ‸\ng = 1":             "y x g f",
		"f x = (\\y. y) ‸":                "x f",
		"let a = 1; b x = ‸; c = 3 in c":  "x b a",
		"\\x. let rec a = ‸; x = 2 in a":  "x a",
		"let a = 1 in a\n-- test: \\b. ‸": "b a",
	} {
		x, offset := cursor(t, text)
		var names []string
		for _, c := range x.InScope(offset) {
			names = append(names, c.Name)
		}
		if got := strings.Join(names, " "); !strings.HasPrefix(got, want+" print ") || !strings.Contains(got, " foldr ") {
			t.Errorf("%q: got %.60s…, want %s and then what is built in", text, got, want)
		}
	}
}

func TestDescribe(t *testing.T) {
	defer func(limits budget.Limits) { brief = limits }(brief)
	brief.Time = 0 // since the machine may be busy
	for text, want := range map[string]Description{
		"-- test: 1\n--   = 1\n-- One.\n-- Two.\n‸f a = \\b c.\\d d read": {"f a b c d", "One.\nTwo.", ""},
		"{- Block. -}\nlet ‸a = print 1 2":                                {"a", "Block.", ""},
		"-- Far.\n\n‸a = b\nb = choose 1 2":                               {"a", "", ""},
		"‸a = failWith \"no\"":                                            {"a", "", ""},
		"‸all = iterate (\\n.n + 1) 0":                                    {"all", "", ""},
		"‸a = map (\\n.n * n) [2, 3]\nb = (":                              {"a", "", "[4, 9]"},
		"‸readLine":                                                       {"readLine end k", "It is built in.", ""},
	} {
		x, offset := cursor(t, text)
		w, _ := x.WordAt(offset)
		got, _ := x.Describe(w)
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestRename(t *testing.T) {
	for _, c := range []struct{ text, name, want string }{
		{`\‸x. x (\x.x) (\y.y)`, "y", `\y. y (\x.x) (\y.y)`},
		{"‸a = 1\n-- test: a = 1 -- a", "is-one", "is-one = 1\n-- test: is-one = 1 -- a"},
		{`\‸x. \y. x`, "y", `a.lam:1:9, "x" would be captured`},
		{`\y. \‸x. y`, "y", `a.lam:1:9, "y" would be captured`},
		{`\‸x. map`, "map", "captured"},
		{`\‸x. 2`, "2", "captured"},
		{`\‸x. print`, "print", "captured"},
		{"‸a = 1\nb = 2", "b", "a.lam:2:1, that name is defined already"},
		{"‸a = 1\nf x y = x-y", "x-y", "one name"},
		{`\‸x.x`, "in", "one name"},
		{`\‸x.x`, "", "one name"},
		{"-- dgoimc: --letters\n\\‸x.x", "ab", "one name"},
	} {
		x, offset := cursor(t, c.text)
		w, _ := x.WordAt(offset)
		got := x.Renamed(w.Symbol, c.name)
		if err := x.SameMeaning(index(t, got), w.Symbol, c.name); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("renaming in %q to %q gives %q, want %q", c.text, c.name, got, c.want)
		}
	}
}

// Any text gets every answer, and its colours are in order and lie within lines.
func TestAnyText(t *testing.T) {
	pieces := strings.Split("a|b|x-y|rec|let|in|def|import|\"|`|\\|λ|𝜆|.|=|;|(|)|[|]|,|+|1| | |\n|\n|\r|\n-- test:|--|{-|-}|eval e:|=b>|\xff|@", "|")
	termtest.Check(t, 500, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 30).Draw(t, "pieces"), rapid.SampledFrom([]string{"", " "}).Draw(t, "gap"))
		x := index(t, text)
		problems, _ := x.Problems()
		for _, p := range problems {
			if p.Start < 0 || p.Start > p.End || p.End > len(x.Text) {
				t.Fatalf("%q: the problem %v is not in the text", text, p)
			}
		}
		var last syntax.Span
		for c := range x.Colours() {
			if c.Start < last.End || strings.Contains(string(x.Text[c.Start:c.End]), "\n") {
				t.Fatalf("%q: the colour at %v follows one at %v", text, c.Span, last)
			}
			last = c.Span
		}
		for _, w := range x.Words {
			x.InScope(w.End)
			if w.Symbol != nil {
				w.Symbol.Parameters()
				w.Symbol.comment()
			}
		}
	})
}
