package driver

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// formula draws first-order arithmetic, which recurses on a smaller n.
func formula(t *rapid.T, self string, names []string, size int) string {
	part := func() string { return formula(t, self, names, size/2) }
	switch choice := rapid.Uint16().Draw(t, "form") % 8; {
	case size == 0 && choice < 6:
		return rapid.SampledFrom(names).Draw(t, "name")
	case size == 0:
		return rapid.SampledFrom([]string{"0", "1", "2", "7", "(-1)", "9223372036854775807", "(-9223372036854775808)"}).Draw(t, "literal")
	case choice < 2:
		return fmt.Sprintf("((%s %s %s) %s %s)", part(), rapid.SampledFrom([]string{"<", "==", ">=", "!="}).Draw(t, "test"), part(), part(), part())
	case choice == 2:
		return fmt.Sprintf("(let v = %s in %s)", part(), formula(t, self, append(names[:len(names):len(names)], "v", "v"), size/2))
	case choice == 3 && self != "":
		return fmt.Sprintf("(%s (n - 1) %s)", self, part())
	}
	return fmt.Sprintf("(%s %s %s)", part(), rapid.SampledFrom([]string{"+", "+", "-", "-", "*", "/", "%"}).Draw(t, "operator"), part())
}

// Every other result is applied as a function, so that its place shows.
func TestNativesComputeAsTheExactGearDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("builds an executable")
	}
	programs := []string{
		`let tak x y z = (y < x) (tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)) z in tak 12 c 4`,
		`let deep n = (n == 0) c (1 + deep (n - 1)) in deep 100000`,
		`let prime d n = or (d * d > n) (and (n % d != 0) (prime (d + 1) n)) in prime 2 (c + 94) 1 0`,
		`let half n = n / 2; steps n = (n == 1) 0 (1 + steps ((n % 2 == 0) (half n) (3 * n + 1))) in steps (c + 24)`,
		`let grow n a = (n == 0) a (grow (n - 1) (a * c)) in grow 100 1`,
		`let f n a = (n <= 0) a (f (n - 1) ((let u = n * a in (u < u) 3 3) + (let v = a - n in 4))) in f 5 c`,
	}
	termtest.Check(t, termtest.Cases(240), func(t *rapid.T) {
		names := []string{"n", "a", "c"}
		programs = append(programs, fmt.Sprintf("let f n a = (n <= 0) %s %s in f 4 c + 0 * f 1 1", formula(t, "", names, 2), formula(t, "f", names, 8)),
			fmt.Sprintf("let f n a = (n <= 0) %s (f (n - 1) %s) in f 5 c", formula(t, "", names, 1), formula(t, "", names, 4)))
	})
	source := `\i c.(i < 0) 0 (` + "\n"
	for i, program := range programs {
		source += fmt.Sprintf("(i == %d) (%s) (\n", i, program)
	}
	source += "0" + strings.Repeat(")", 1+len(programs))
	dir := t.TempDir()
	out := Outputs{Executable: filepath.Join(dir, "batch.exe"), Module: filepath.Join(dir, "module")}
	if err := Build(budget.None(), Text("batch.lam", source), out, Options{}); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(out.Module, "integers.go"))
	if n := strings.Count(string(text), "Run:"); err != nil || n < len(programs)/3 || !strings.Contains(string(text), "func tak_int") || !strings.Contains(string(text), "func prime_int") {
		t.Errorf("only %d of %d programs are plain Go, %v", n, len(programs), err)
	}
	for i, program := range programs {
		run := func(flags ...string) string {
			output, err := exec.Command(out.Executable, append(flags, "--timeout=1m", fmt.Sprint(i), "3", "1")[:len(flags)+3+i%2]...).CombinedOutput()
			return fmt.Sprint(string(output), err)
		}
		if got, want := run(), run("--exact"); got != want {
			t.Errorf("%s\n got %s\nwant %s", program, got, want)
		}
	}
}
