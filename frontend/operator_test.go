package frontend_test

import (
	"io"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// wantPrinted checks how each text is printed, and that this reads the same again.
func wantPrinted(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		for _, text := range []string{text, want} {
			if got := write(t, parse(t, "t.lam", text), frontend.Lam); got != want+"\n" {
				t.Errorf("%s\n got %swant %s", text, got, want)
			}
		}
	}
}

// wantErrors checks how the error of each closed program starts.
func wantErrors(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, err := frontend.Parse("t.lam", []byte(text), frontend.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "t.lam:"+want) {
			t.Errorf("%s\n got %v\nwant t.lam:%s", text, err, want)
		}
	}
}

func TestOperators(t *testing.T) {
	wantPrinted(t, map[string]string{
		`a + b * c - d`:          `(a + (b * c)) - d`,
		`a / b % c * d`:          `((a / b) % c) * d`,
		`f a+1<=g b*2`:           `(f a + 1) <= (g b * 2)`,
		`(a < b) == (c != d)`:    `(a < b) == (c != d)`,
		`a * \x.x + 1`:           `a * (\x.x + 1)`,
		`a + let b = 1 in b > 2`: `a + (\b.b > 2) 1`,
		`f -5`:                   `f - 5`,
		`f (-5) - -5`:            `f (-5) - (-5)`,
		`a<-5`:                   `a < (-5)`,
		"a--5":                   `a`,
		`\x y->-007`:             `\x.\y.-7`,
		`-9223372036854775808`:   `-9223372036854775808`,
		`\2 print.print 2 3`:     `\2.\print.print 2 3`,
		`print 1 (get k)`:        `print 1 (get k)`,
		`@"a/b.C" 1 (@ "d.É")`:   `@"a/b.C" 1 @"d.É"`,
	})
	wantErrors(t, map[string]string{
		`1 < 2 + 3 == 4`:       `1:11: comparisons do not chain`,
		`9223372036854775808`:  `1:1: "9223372036854775808" does not fit`,
		`-9223372036854775809`: `1:1: "-9223372036854775809" does not fit`,
		`\x.-x`:                `1:4: "-" has no left operand`,
		`not <- id`:            `1:5: "<-" defines nothing`,
		`1 + * 2`:              `1:5: "*" has no left operand`,
		`1.5`:                  `1:2: unexpected "."; numbers are integers`,
		`1 /= 2`:               `1:3: there is no operator "/="`,
		`true && false`:        `1:6: unexpected character '&'; write "and p q"`,
		`import lists.lam`:     `1:1: unbound name "import"; write the path in quotes`,
		`(1 +)`:                `1:5: expected a term, found ")"`,
		`\n.(n = 0) 1 2`:       `1:7: unexpected "="; write ==`,
		`@strings.ToUpper`:     `1:2: expected a Go function in quotes`,
		`@"math/bits"`:         `1:1: "math/bits" does not name a Go function`,
		`"a\qb"`:               `1:3: unknown escape`,
		"id \"a\\\"\nb\"":      `1:4: this string is not closed`,
	})
}

func TestOriginsHoldTheirPlaces(t *testing.T) {
	var got []string
	for _, o := range parse(t, "t.lam", "-- é\n λé.é\n  + 12").Term.Origins {
		got = append(got, o.Place)
	}
	if want := "t.lam:2:2 t.lam:3:5 t.lam:3:3"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestBinaryRefusesIntegers(t *testing.T) {
	err := parse(t, "t.lam", `\x.x 1`).Write(io.Discard, frontend.BLC8)
	if err == nil || !strings.HasPrefix(err.Error(), "t.lam:1:6: binary λ-calculus cannot hold integers") {
		t.Errorf("got %v", err)
	}
}

func TestLinkedFunctionsPrintAsTheyAreWritten(t *testing.T) {
	s := parse(t, "t.lam", `f @"p.Two" @"p.None" @"p.Two"`)
	s.Link(s.Functions[0], []ground.Kind{ground.Integer, ground.Text}, true)
	s.Link(s.Functions[1], nil, false)
	const two = `(\x0.\x1.@"p.Two" x0 x1)`
	if got, want := write(t, s, frontend.Lam), "f "+two+` @"p.None" `+two+"\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}
