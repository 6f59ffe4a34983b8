package examples

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
)

var outputs = map[string]string{
	"bits.lam":        "11111101010\n8\n",
	"dice.lam":        "6\n4\n1\n11\n",
	"fib.lam":         "832040\n",
	"words.lam":       "2 be\n2 to\n1 not\n1 or\n",
	"factorial.lam":   "120\n",
	"numerals.lam":    "4\n",
	"hello.lam":       "Hello, world!\n",
	"interpreter.lam": "0110",
	"primes.lam":      "[2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]\n",
	"report.lam":      "cake 4\ntea 5\n",
	"sort.lam":        " aaabccdlllmsuu",
}

// The input, flags and arguments come from each example's first line, so that it stays true.
var firstLine = regexp.MustCompile(`^-- (?:printf '?([^'|]*)'? \| )?dgoimc run examples/(\S+) ?(.*)`)

func TestExamples(t *testing.T) {
	files, err := filepath.Glob("*.lam")
	if err != nil || len(files) != len(outputs) {
		t.Fatalf("found %v for %d expected outputs, error %v", files, len(outputs), err)
	}
	dgoimc := termtest.Command(t)
	t.Run("the tests in comments", func(t *testing.T) { run(t, "", dgoimc, append([]string{"test", "lib"}, files...)...) })
	for _, file := range files {
		t.Run(file, func(t *testing.T) {
			source, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			command := firstLine.FindStringSubmatch(string(source))
			if command == nil || command[2] != file {
				t.Fatal("the first line is not a command that runs this file")
			}
			input := strings.ReplaceAll(command[1], `\n`, "\n")
			flags, args, _ := strings.Cut(command[3], "-- ")
			executable := filepath.Join(t.TempDir(), "example.exe")
			run(t, "", dgoimc, append(strings.Fields(flags), file, "-o", executable)...)
			if got := run(t, input, executable, strings.Fields(args)...); got != outputs[file] {
				t.Errorf("got %q, want %q", got, outputs[file])
			}
		})
	}
}

func run(t *testing.T, input, name string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}
