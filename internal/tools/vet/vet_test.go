package vet

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func TestFindings(t *testing.T) {
	const quote = "quote s rest = cons 1 (append s rest)\nkey k rest = quote k rest\n"
	for _, c := range []struct{ source, want string }{
		{"twice f x = f (f x)\nspare = twise", `2:9 unbound: unbound name "twise"; did you mean "twice"?`},
		{"f = (1", `1:5 syntax: this "(" is not closed`},
		{"f = 1\nf = 2", `2:1 repeated: "f" is defined twice; this hides the definition at t:1`},
		{"let f = 1; f' = f; f = f' in f", `1:20 repeated`},
		{"f n = f n\nmain = 1", `1:1 unused: "f"`},
		{"main = let a = 1; b = 2 in a", `1:19 unused: "b"`},
		{`replicate "-" 3`, `1:11 call: "replicate" uses its parameter "n" as an integer, but this call gives it a string`},
		{"is c d = ord c == ord d\nbrace c = is c \"{\"", `2:16 call: "is" uses its parameter "d" as a character`},
		{"words `a`", `1:7 call: "words" uses its parameter "text" as a string`},
		{"map 1 [2]", `1:5 call: "map" uses its parameter "f" as a function or a list`},
		{"\\c. c == `a`", `1:10 call: == needs an integer, but this is a character`},
		{`\f. 2 f`, `1:5 call: this integer is applied`},
		{`\n. (n + 1) 2 3`, `1:8 call: the result of + is an integer`},
		{quote + `show v rest = v (\s. quote s) rest`, `3:22 call: this call in "show" gives "quote" 1 of its 2 arguments, unlike its other calls; is "rest" missing?`},
		{"f depth v rest = rest\ng depth rest = f 1 depth (f nil rest)", `2:27 call: this call in "g" gives "f" 2 of its 3 arguments, unlike its other calls; is "depth" missing?`},
		{`index keys = foldl (\m k. mapInsert compareInt k 1) nil keys`, `1:27 call: this call in "index" gives "mapInsert" 3 of its 4 arguments, and nothing uses "m"`},
		{"area width height = width\nf width height = area height width", `2:23 call: this call in "f" passes "height" before "width"`},

		// A partial application elsewhere hides nothing.
		{quote + "all xs = map (quote nil) xs\nlater = quote\n" + `show v rest = v (\s. quote s) rest`, `5:22 call: this call in "show"`},
		{quote + "one v = v (quote nil)\n" + `show v rest = v (\s. quote s) rest`, `4:22 call: this call in "show"`},

		// One wrong definition gets one warning.
		{"is c d = c == d\nopens c = is c `(`\nshut c = is `)` c", `1:1 call: "is" disagrees with its calls in 2 places. The first is t:2: `},
		{"is c d = c == d\nchar c s = is c (head s)\na = char `a`\nb = char `b`\nc = is `c`", `1:1 call: "is" disagrees with its calls in 3`},
		{"area height width = width\nf width height = area width height\ng width height = area width height", `1:1 call: "area"`},
		{"retrun x = x\na = return 1\nb = return (return 2)", `2:5 unbound: unbound name "return"; did you mean "retrun"? (the first of 3 uses)`},
		{"c = 1\nb = let d = c in d\na = b\nmain = 1", `3:1 unused: "a" is defined, but the program does not use it, nor what it needs: b, c`},
		{"ping n = pong n\npong n = ping n\nmain = 1", `1:1 unused: "ping" is defined, but the program does not use it, nor what it needs: pong`},

		// A test is a use, but a plain comment is not.
		{"half = 1\nis-one n = n == half\n-- test: true =\n--   is-one 1\nmain = 1", ``},
		{"let one = 1; two = 2\n-- test: one = 1\nin two", ``},
		{"same x = x\neval e : same a =*> a\nmain = 1", ``},
		{"one = 1\n-- one is not tested\nmain = 1", `1:1 unused`},
		{"main = let one = 1 in 2\n-- test: \\one. one = id", `1:12 unused`},

		// These are fine.
		{"play first second = play second first", ``},
		{"link from into = from\nboth from into = link from into (link into from)", ``},
		{quote + `show text s rest = append text (quote rest)`, ``},
		{quote + `all xs rest = map (quote xs) [rest]`, ``},
		{"either isInt x = isInt (x + 1) (x 0)\nmain = either false (\\y. y)", ``},
		{"both x y z = z x y\nfirstTwo x y z = both x y", ``},
		{"later a _ = a\nmain = \\_. later 1", ``},
		{"_spare = 1\nmain = 2", ``},
		{"let rec a n = b n; b n = a n in a", ``},
		{"f x = let y = x in y\ng x = let y = x in y", ``},
	} {
		findings, err := Check(budget.None(), driver.Text("t", c.source))
		var got []string
		for _, f := range findings {
			got = append(got, fmt.Sprintf("%d:%d %s: %s", f.Line, f.Column, f.Check, f.Message))
		}
		if err != nil || len(got) != min(len(c.want), 1) || !strings.HasPrefix(strings.Join(got, ""), c.want) {
			t.Errorf("%s\ngot %q, %v\nwant %q", c.source, got, err, c.want)
		}
	}
}

func TestNoWarningAboutACallInOurPrograms(t *testing.T) {
	for _, pattern := range []string{"examples/*.lam", "bench/programs/*.lam", "frontend/prelude.lam"} {
		files, _ := filepath.Glob(filepath.Join("../../..", pattern))
		if len(files) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		for _, file := range files {
			s, err := driver.Source{}.Read(budget.None(), file)
			if err != nil {
				t.Fatal(err)
			}
			findings, err := Check(budget.None(), s)
			if err != nil {
				t.Error(err)
			}
			for _, f := range findings {
				if f.Check != "unused" {
					t.Error(f)
				}
			}
		}
	}
}
