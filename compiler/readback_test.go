package compiler_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func TestAMismatchBlamesTheRightValue(t *testing.T) {
	config := compiler.Config{Functions: map[string]any{"half": func(n int) int { return n / 2 }}}
	for text, want := range map[string]string{
		`\a b. a + b`:   "t: the result: it is still a function",
		`\a b c d. a`:   "is still a function",
		`\a. half true`: "t:1:5: half: argument 1: it is not an integer",
	} {
		p, err := compiler.Load(t.Context(), compiler.Text("t", text), config)
		if err != nil {
			t.Fatal(err)
		}
		if err := p.Call(t.Context(), new(int), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}

// Each call waits for its second argument while it holds its first, outside the gear's heap.
func TestWaitingArgumentsCountAsMemory(t *testing.T) {
	config := compiler.Config{MaxMemory: 8 << 20, Functions: map[string]any{"f": func(string, int) int { return 0 }}}
	p, err := compiler.Load(t.Context(), compiler.Text("t", `\s.let go n = (n == 0) 0 (f s (go (n - 1))) in go 1000`), config)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Call(t.Context(), new(int), "short"); err != nil {
		t.Error(err)
	}
	if err := p.Call(t.Context(), new(int), strings.Repeat("x", 20_000)); !compiler.IsLimit(err) || !strings.Contains(err.Error(), "memory") {
		t.Errorf("got %v", err)
	}
}

func TestADefinitionBesideALongChainStillNamesAResult(t *testing.T) {
	text := "a0 x = x\n"
	for i := 1; i < 4000; i++ {
		text += fmt.Sprintf("a%d x = a%d (x + 1)\n", i, i-1)
	}
	var out strings.Builder
	source := compiler.Text("t", text+"twice f x = f (f x)\n\\g.g (church 2) a1\n")
	if err := compiler.Eval(t.Context(), source, launch.Options{As: "pretty"}, launch.Streams{Out: &out}, nil); err != nil || out.String() != "\\f.f twice (\\x.x + 1)\n" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
