package repl

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestInterruptKeepsTheDefinitions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot send itself Ctrl-C")
	}
	in, typed, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	shown, out := io.Pipe()
	go func() { out.CloseWithError((&Session{Out: out, Err: out}).Run(in, nil)) }()
	io.WriteString(typed, "n = 6\nprint n ((\\x.x x) (\\x.x x))\nn * 7\n")
	typed.Close()

	// Once it has printed, the endless evaluation is under way.
	lines := bufio.NewReader(shown)
	if line, err := lines.ReadString('\n'); line != "6\n" {
		t.Fatalf("got %q, %v", line, err)
	}
	self, _ := os.FindProcess(os.Getpid())
	if err := self.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if rest, _ := io.ReadAll(lines); string(rest) != "interrupted\n42\n" {
		t.Errorf("after Ctrl-C came %q", rest)
	}
}

func TestCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"list.lam", "list.txt"} {
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir("lib", 0o777); err != nil {
		t.Fatal(err)
	}
	s := &Session{}
	if err := s.obey(t.Context(), "zipper = 1; été = 2"); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string][]string{
		"λx.(zip| x)":    {"λx.(zip x)", "λx.(zipWith x)", "λx.(zipper x)"},
		":view λx.ét|":   {":view λx.été"},
		":st|":           {":stats ", ":steps ", ":strategy "},
		":strategy val|": {":strategy value", ":strategy value-rl"},
		":load li|":      {":load lib" + string(filepath.Separator), ":load list.lam"},
		"qq|":            nil,
	} {
		before, after, _ := strings.Cut(line, "|")
		head, words, tail := s.complete(before+after, len([]rune(before)))
		for i, word := range words {
			words[i] = head + word + tail
		}
		if !slices.Equal(words, want) {
			t.Errorf("%s completes to %q, want %q", line, words, want)
		}
	}
}

func TestUnfinished(t *testing.T) {
	for input, want := range map[string]bool{
		`f (a`: true, `a =`: true, `\x.`: true, `\x ->`: true, `1 +`: true, `let a = 1;`: true, `let a = 1 in`: true, `f = let a = 1`: true,
		`f (a)`: false, `a = 1;`: false, `let a = 1`: false, `"("`: false, `a -- (`: false, `:load (`: false, `a)`: false, ``: false,
	} {
		if unfinished(input) != want {
			t.Errorf("unfinished(%q) is not %v", input, want)
		}
	}
}
