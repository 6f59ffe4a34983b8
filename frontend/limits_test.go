package frontend

import (
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
)

func TestLimits(t *testing.T) {
	t.Chdir(t.TempDir())
	repeat := strings.Repeat
	for name, text := range map[string]string{
		"long.lam": "let a = 1 --" + repeat(" ", 600_000),
		"wide.lam": `let a = \x.x` + repeat(" x", 300),
	} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	fixed := limits{bytes: 1 << 20, nodes: 1000, nesting: 100}
	tight := limits{bytes: 1 << 30, nodes: 1 << 30, nesting: 1 << 30}
	const (
		bytes    = "larger than the limit of 1 MiB"
		nodes    = "more than the limit of 1000 nodes"
		nesting  = "nested deeper than the limit of 100 levels"
		tooLarge = "the program is too large: memory limit reached; raise it with --max-memory"
	)
	for i, c := range []struct {
		limits           limits
		name, text, want string
	}{
		{fixed, "t.lam", "1" + repeat(" ", 1<<20-1), ""},
		{fixed, "t.lam", "1" + repeat(" ", 1<<20), bytes},
		{fixed, "t.lam", `import "long.lam" a`, ""},
		{fixed, "t.lam", `import "long.lam" a` + repeat(" ", 600_000), bytes},

		{fixed, "t.lam", `\x.x` + repeat(" x", 499), ""},
		{fixed, "t.lam", `\x y.x` + repeat(" x", 499), nodes},
		{fixed, "t.lam", `import "wide.lam" a`, ""},
		{fixed, "t.lam", `import "wide.lam" a` + repeat(" a", 300), nodes},
		{fixed, "t.lam", `"` + repeat("a", 20) + `"`, nodes},
		{fixed, "t.lam", `"` + repeat("a", 1_000_000) + `"`, nodes},
		{fixed, "t.blc", repeat("00", 999) + "10", ""},
		{fixed, "t.blc", repeat("00", 1000) + "10", nodes},
		{fixed, "t.blc8", repeat("\x00", 1_000_000), nodes},
		{fixed, "t.blc", "0010" + repeat(" 0", 500_000), ""},

		{fixed, "t.lam", repeat("(", 100) + "1" + repeat(")", 100), ""},
		{fixed, "t.lam", repeat("(", 1_000_000), "t.lam:1:101: the term is " + nesting},
		{fixed, "t.lam", repeat(`\x`, 500_000), nesting},
		{fixed, "t.lam", `\` + repeat("x ", 500_000) + ".x", nesting},
		{fixed, "t.lam", "let " + repeat("a = 1; ", 100_000), nesting},

		{tight, "t.lam", `\x.x` + repeat(" x", 10_000), ""},
		{tight, "t.lam", `\x.x` + repeat(" x", 500_000), tooLarge},
		{tight, "t.lam", repeat("(", 1_000_000), tooLarge},
		{tight, "t.lam", repeat("1 + ", 250_000), tooLarge},
		{tight, "t.lam", `"` + repeat("a", 500_000) + `"`, tooLarge},
		{tight, "t.lam", "a = 1;" + repeat(" x", 400_000), tooLarge},
		{tight, "t.lam", "a = 1\n" + repeat("a\n", 50_000), tooLarge},
		{tight, "t.lam", "f" + repeat(" x", 100_000) + " = 1; f", tooLarge},
		{tight, "t.lam", "-- dgoimc: --integers big\n" + repeat("9", 500_000), tooLarge},
		{tight, "t.lam", "-- dgoimc: --numerals church\n270000", tooLarge},
		{tight, "t.blc8", repeat("\x55", 1_000_000), tooLarge},
	} {
		in := File{Name: c.name, Data: []byte(c.text)}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		b := budget.None()
		if c.limits == tight {
			b.Memory = 8 << 20
		}
		_, err := in.parse(Options{Setting: &syntax.Setting{Budget: b}}, c.limits)
		runtime.ReadMemStats(&after)
		if c.want == "" && err != nil || c.want != "" && (!errors.As(err, new(*gear.LimitError)) || !strings.HasSuffix(err.Error(), c.want)) {
			t.Errorf("case %d: got %.200v, want %q", i, err, c.want)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 8<<20 {
			t.Errorf("case %d took %d MiB", i, taken>>20)
		}
	}
}
