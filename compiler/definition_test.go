package compiler_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
)

func TestDefinitionsOfEveryKindOfFile(t *testing.T) {
	c := compiler.Config{Imports: fstest.MapFS{"lib.lam": {Data: []byte("let one = 1")}}}
	for _, f := range []struct {
		text, names string
		runs        bool
	}{
		{"next n = n + step\nstep = 1", "next step", false},
		{"let step = 5; step = 1; next = \\n. n + step", "step next", false},
		{"import \"lib.lam\"\nnext n = n + one\nis-zero n = n == 0", "next is-zero", false},
		{"-- dgoimc: --no-prelude\r\nnext n = n + 1\r\n", "next", false},
		{"next n = n + 1\nmain = next", "next main", true},
		{"next n = n + 1\n\nnext", "next", true},
		{"let next = \\n. n + 1 in next", "next", true},
		{"import \"lib.lam\" let next = \\n. n + one in next", "next", true},
	} {
		p := load(t, f.text, c)
		var got int
		if names := strings.Join(p.Definitions(), " "); names != f.names {
			t.Errorf("%q defines %s", f.text, names)
		}
		if err := p.Call(t.Context(), &got, 1); f.runs != (got == 2) || !f.runs && (err == nil || !strings.Contains(err.Error(), "is a library")) {
			t.Errorf("calling %q gave %d, %v", f.text, got, err)
		}
		for _, name := range p.Definitions() {
			d, err := p.Definition(name)
			if err == nil && name == "next" {
				err = d.Call(t.Context(), &got, 41)
			}
			if err != nil || name == "next" && got != 42 {
				t.Errorf("%s of %q gave %d, %v", name, f.text, got, err)
			}
		}
		for _, name := range []string{"one", "id", "", "next 1"} {
			if _, err := p.Definition(name); err == nil || !strings.Contains(err.Error(), "it defines "+strings.ReplaceAll(f.names, " ", ", ")) {
				t.Errorf("%q of %q gave %v", name, f.text, err)
			}
		}
	}
	p := load(t, `\x.x`, c)
	if _, err := p.Definition("x"); err == nil || len(p.Definitions()) > 0 {
		t.Errorf("a term defines %q, and gave %v", p.Definitions(), err)
	}
}

func TestALibraryIsCheckedAndConfined(t *testing.T) {
	for text, want := range map[string]string{
		"a = 1\nb = (2":             "rule.lam:2:5: ",
		"a = 1\nb = missing":        "rule.lam:2:5: unbound name",
		"let a = 1;\nb = (2":        "rule.lam:2:5: ",
		"a = 1\nb = @\"os.Exit\" 1": "only the Go functions that it is given",
		"a = 1\nmain = missing":     "rule.lam:2:8: unbound name",
		"let a = 1 in":              "rule.lam:1:",
	} {
		_, err := compiler.Load(t.Context(), compiler.Text("rule.lam", text), compiler.Config{})
		if !errors.As(err, new(*frontend.Error)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestADefinitionKeepsItsFilesOptions(t *testing.T) {
	d, err := load(t, bigIntegers+"half n = n / 2\nfill = repeat 1", compiler.Config{MaxOutput: 100}).Definition("half")
	var got uint64
	if err == nil {
		err = d.Call(t.Context(), &got, uint64(1<<63))
	}
	if err != nil || got != 1<<62 {
		t.Fatalf("got %d, %v", got, err)
	}
	if d, err = d.Definition("fill"); err == nil {
		err = d.Call(t.Context(), new([]int))
	}
	if !compiler.IsLimit(err) {
		t.Errorf("an endless list gave %v", err)
	}
}

func TestUses(t *testing.T) {
	f := func(n int) int { return n }
	c := compiler.Config{
		Functions: map[string]any{"price": f, "stock": f, "erase": f, "never": f},
		Imports:   fstest.MapFS{"lib.lam": {Data: []byte("let look = stock; wipe = erase")}},
	}
	const text = "import \"lib.lam\"\nquote n = price n + price (look n)\nreset = wipe\nlocal erase = erase 1\n"
	rules := load(t, text, c)
	if got := rules.Uses(); !slices.Equal(got, []string{"erase", "price", "stock"}) {
		t.Errorf("the library uses %q", got)
	}
	for name, want := range map[string]string{"quote": "price stock", "reset": "erase", "local": ""} {
		d, err := rules.Definition(name)
		if err != nil {
			t.Fatal(err)
		}
		if got, asMain := d.Uses(), load(t, text+"main = "+name, c).Uses(); strings.Join(got, " ") != want || !slices.Equal(got, asMain) {
			t.Errorf("%s uses %q, and as a program %q", name, got, asMain)
		}
	}
}

func TestOnlyFailWithIsAFailure(t *testing.T) {
	c := compiler.Config{Functions: map[string]any{"same": func(n int) int { return n }}}
	for text, want := range map[string][3]string{
		"check n = (n > 0) n (failWith \"too few\")\nmain = check 0": {"too few", "rule.lam:1:22", "rule.lam:1:22: too few (in check)"},
		`[1, same (failWith (6 * 7))]`:                               {"42", "rule.lam:1:11", "rule.lam:1:11: 42"},
		`failWith ""`:                                                {"", "rule.lam:1:1", "rule.lam:1:1: failWith was reached"},
	} {
		err := call(text, c, new([]int))
		if f, ok := errors.AsType[*compiler.Failure](err); !ok || [3]string{f.Message, f.Place, err.Error()} != want {
			t.Errorf("%s gave %#v, want %q", text, err, want)
		}
	}
	for text, want := range map[string]string{
		`\o. 1 / 0`:            "division by zero",
		`\o. failWith (1 / 0)`: "division by zero",
		`\o. head nil`:         "the list is empty",
		`mapGet "Qtty"`:        `rule.lam:1:1: in the prelude's mapGet: the map has no key "Qtty"; it has "Name", "Qty"`,
	} {
		err := call(text, c, new(int), struct{ Qty, Name int }{})
		if err == nil || errors.As(err, new(*compiler.Failure)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %#v, want %s", text, err, want)
		}
	}
}
