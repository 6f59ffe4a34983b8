package suite

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// homeworks are teachers' files, each with answers that use no name but their own: some right, and some wrong.
var homeworks = []struct {
	paper   string
	answers map[string][]string
}{
	{
		"let FALSE = \\x y -> y\nlet TRUE = \\x y -> x\nlet a-b = FALSE\n-- grade: NOT (2 points)\n" +
			"eval a : NOT TRUE =n> FALSE\neval b : NOT TRUE apple banana =~> banana\neval c : NOT a-b =p*> TRUE\n-- test: NOT FALSE",
		map[string][]string{"NOT": {`\p q r.p r q`, `\p q r.r`, `\p.p`}},
	},
	{
		"eval a : NOT (\\a b -> a) apple banana =~> banana\neval b : NOT (\\a b -> b) apple banana =~> apple",
		map[string][]string{"NOT": {`\p q r.p r q`, `\p.p`}},
	},
	{
		"want n = n-1\n-- grade: dec (1 point)\n-- test: dec 5 = want 5\n-- test: dec 5 = 4# four\n" +
			"-- grade: is-zero (2 points)\n-- test: is-zero (dec 1)",
		map[string][]string{"dec": {`\p.p - 9 + 8`, `\p.p`}, "is-zero": {`\p.p * 7 == p`, `\p q r.r`}},
	},
	{
		"want n = n-1\n-- test: dec 5 = want 5\n-- test: dec 5 = 4# four\n-- test: is-zero (dec 1)",
		map[string][]string{"dec": {`\p.p - 9 + 8`, `\p.p`}, "is-zero": {`\p.p * 7 == p`, `\p q r.r`}},
	},
	{
		"-- dgoimc: --letters --numerals church\n-- test: TWO = λf.λx.f(fx)\n-- test: λab.TWO(TWO)ab = 4",
		map[string][]string{"TWO": {`\p q.p (p q)`, `\p q.p (\r.r)`}},
	},
}

// spellings returns the words of a text, and every piece of one that could be a name.
func spellings(text string) (all []string) {
	isName := regexp.MustCompile(`^\w+([-#]\w+)*#?$`)
	for _, word := range regexp.MustCompile(`[\w#-]+`).FindAllString(text, -1) {
		for i := range word {
			for j := i + 1; j <= len(word); j++ {
				if piece := word[i:j]; isName.MatchString(piece) && piece != "let" && piece != "in" {
					all = append(all, piece, strings.ReplaceAll(piece, "-", "_"))
				}
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func statuses(p *Paper, text string) (all []Status) {
	for _, test := range Grade(budget.None, []*Paper{p}, Submission{Name: "s", Files: []driver.Source{driver.Text("s.lam", text)}}) {
		all = append(all, test.Run(budget.None()).Status)
	}
	return all
}

func TestUnusedDefinitionsChangeNoScore(t *testing.T) {
	passed, failed := false, false
	termtest.Check(t, termtest.Cases(200), func(t *rapid.T) {
		h := rapid.SampledFrom(homeworks).Draw(t, "homework")
		paper, err := LoadPaper(budget.None(), driver.Text("tests.lam", h.paper))
		if err != nil {
			t.Fatal(err)
		}
		var lines []string
		for _, name := range paper.asked {
			lines = append(lines, name+" = "+rapid.SampledFrom(h.answers[name]).Draw(t, name))
		}
		want := statuses(paper, strings.Join(lines, "\n"))
		passed, failed = passed || slices.Contains(want, Pass), failed || slices.Contains(want, Fail)

		others := slices.DeleteFunc(spellings(h.paper), func(name string) bool { return h.answers[name] != nil })
		values := []string{`\z.z`, `\y z.z`, `\y z.y`, `\z.0`, "0", "(", ""}
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(others), 1, 60).Draw(t, "names") {
			at := rapid.IntRange(0, len(lines)).Draw(t, "line")
			lines = slices.Insert(lines, at, name+" = "+rapid.SampledFrom(values).Draw(t, "value"))
		}
		text := strings.Join(lines, "\n")
		if got := statuses(paper, text); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v, for\n%s", got, want, text)
		}
	})
	if !passed || !failed {
		t.Error("the answers must both pass and fail")
	}
}

// Wherever a mistake stands among right answers, it costs none of them.
func TestAMistakeCostsOnlyItself(t *testing.T) {
	paper, err := LoadPaper(budget.None(), driver.Text("tests.lam", "-- test: one = 1\n-- test: two = 2\n-- test: three = 3"))
	if err != nil {
		t.Fatal(err)
	}
	mistakes := []string{
		"swap p = ", "f x = (x", "f x = x)", "Name: Hal", "=====", "* Exercise 2", "% a remark", "{- open", "(* open", "/* open",
		`s = "open`, "f = let", "let", "f = let g = 1", "Handed in late.", ")", "...", `f = \`, "f x = x +", "f 0 = 1\nf n = 2",
		`f = @"os.Getenv"`, `import "other.lam"`, "f x = [x,", "“quoted”", "f = 99999999999999999999",
	}
	for _, keyword := range []string{"", "let "} {
		answers := []string{keyword + "one = 1", keyword + "two =\n  one + one", keyword + "three = let t = two in t + 1"}
		for _, mistake := range mistakes {
			for at := range len(answers) + 1 {
				text := strings.Join(slices.Insert(slices.Clone(answers), at, mistake), "\n")
				if got := statuses(paper, text); !slices.Equal(got, []Status{Pass, Pass, Pass}) {
					t.Errorf("got %v for\n%s", got, text)
				}
			}
		}
	}
}
