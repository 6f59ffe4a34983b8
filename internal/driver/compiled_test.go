package driver

import (
	"bytes"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// A batch is many terms as one program, since a build takes a second.
type batch struct{ terms, normalForms []string }

func (b *batch) add(t rapid.TB, source, original string) {
	parsed, err := Text("test.lam", `\k.k (`+original+")").Parse(budget.None(), nil)
	if err != nil {
		t.Fatal(err)
	}
	if nf, ok := termtest.Normalise(parsed.Term, 20_000); ok && len(nf) < 5000 {
		b.terms, b.normalForms = append(b.terms, source), append(b.normalForms, strings.TrimPrefix(nf, `\x0.x0`))
	}
}

// check builds the batch, and runs it with the usual nursery and with tiny ones.
func (b *batch) check(t *testing.T, opts Options) {
	exe := filepath.Join(t.TempDir(), "batch.exe")
	source := `\k.k (` + strings.Join(b.terms, ") (") + ")"
	if err := Build(budget.None(), Text("batch.lam", source), Outputs{Executable: exe}, opts); err != nil {
		t.Fatal(err)
	}
	for _, nursery := range []string{"0", "1", "50"} {
		cmd := exec.Command(exe, "--timeout=1m")
		cmd.Env = append(os.Environ(), "DGOIMC_NURSERY="+nursery)
		out, err := cmd.CombinedOutput()
		rest, _ := strings.CutPrefix(string(out), `\x0.x0`)
		for i, want := range b.normalForms {
			var ok bool
			if rest, ok = strings.CutPrefix(rest, want); !ok {
				t.Fatalf("nursery %s: %s\n got %.300s\nwant %.300s", nursery, b.terms[i], rest, want)
			}
		}
		if err != nil || rest != "\n" {
			t.Fatalf("nursery %s: %v, and then %.300q", nursery, err, rest)
		}
	}
}

func TestExecutablesAgreeWithTheNaiveNormaliser(t *testing.T) {
	if testing.Short() {
		t.Skip("builds executables")
	}
	var b batch
	termtest.Check(t, termtest.Cases(300), func(t *rapid.T) {
		source := termtest.Source().Draw(t, "term")
		b.add(t, termtest.Hide(t, source), source)
	})
	for name, opts := range map[string]Options{
		"optimised": {}, "checked": {Checked: true}, "O0": {NoOptimise: true}, "no-fuse": {NoFuse: true},
	} {
		t.Run(name, func(t *testing.T) { b.check(t, opts) })
	}
}

// The programs are one executable, which its argument tells which to run.
func TestExecutablesComputeAsTheExactGearDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("builds executables")
	}
	for _, c := range []struct {
		terms *rapid.Generator[string]
		Options
	}{
		{termtest.Arithmetic(false), Options{}},
		{termtest.Arithmetic(true), Options{Checked: true}},
		{termtest.ByValue(), Options{Defaults: launch.Options{Strategy: "value"}}},
	} {
		var programs []string
		termtest.Check(t, termtest.Cases(60), func(t *rapid.T) { programs = append(programs, c.terms.Draw(t, "program")) })
		source := `let pick = \n.(n < 0) (\_.pick (0 - n)) (\_.`
		for i, program := range programs {
			source += fmt.Sprintf("\n(n == %d) (\\_.%s) (\\_.", i, program)
		}
		source += "0" + strings.Repeat(") 0", 1+len(programs)) + " in pick"
		exe := filepath.Join(t.TempDir(), "batch.exe")
		if err := Build(budget.None(), Text("batch.lam", source), Outputs{Executable: exe}, c.Options); err != nil {
			t.Fatal(err)
		}
		run := func(i int, nursery string, flags ...string) string {
			cmd := exec.Command(exe, append(flags, "--seed=1", "--max-memory=100MiB", "--timeout=1m", fmt.Sprint(i))...)
			cmd.Env, cmd.Stdin = append(os.Environ(), "DGOIMC_NURSERY="+nursery), strings.NewReader(termtest.Counting(100))
			out, err := cmd.CombinedOutput()
			return fmt.Sprint(string(out), err)
		}
		for i, program := range programs {
			if got, want := run(i, []string{"0", "1"}[i%2]), run(i, "0", "--exact"); got != want {
				t.Fatalf("%s\n got %s\nwant %s", program, got, want)
			}
		}
	}
}

func TestExecutablesGiveTheReferenceNormalForms(t *testing.T) {
	if testing.Short() {
		t.Skip("builds executables")
	}
	t.Run("vectors", func(t *testing.T) {
		var b batch
		for _, v := range termtest.Vectors() {
			if v.NormalForm != "" {
				b.add(t, v.Term, v.NormalForm)
			}
		}
		b.check(t, Options{})
	})
	t.Run("normal-forms", func(t *testing.T) {
		var b batch
		cases := termtest.NormalForms(t)
		for _, c := range cases {
			b.add(t, c.Term, c.NormalForm)
		}
		if len(b.terms) != len(cases) {
			t.Fatalf("only %d of %d terms are in the batch", len(b.terms), len(cases))
		}
		b.check(t, Options{})
	})
}

// A program that is one of the runtime's own values has no block or record of its own.
func TestProgramsWithNoCode(t *testing.T) {
	if testing.Short() {
		t.Skip("builds executables")
	}
	for _, source := range []string{`\x0.\x1.x0`, `\x0.\x1.x1`, "7"} {
		exe := filepath.Join(t.TempDir(), "value.exe")
		if err := Build(budget.None(), Text("value.lam", source), Outputs{Executable: exe}, Options{}); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.Command(exe).CombinedOutput(); err != nil || string(out) != source+"\n" {
			t.Errorf("%s gave %s, %v", source, out, err)
		}
	}
}

// Names that mean something in Go, or in generated code, are only names.
func TestGeneratedCodeIsCleanGo(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	names := strings.Fields("func type nil uint32 main init mem pc node hp sp top env made head fused r0 r1 _ __ 2 4k x' x_ x_24 enter answer é ℕ ٣ program blocks0 calc depth fuel natives value cell")
	source := `\list.let `
	for _, name := range names {
		source += fmt.Sprintf(`%[1]s = \l\other.l (\%[1]s'\t\_'.%[1]s' (%[1]s t t) (\%[1]s.%[1]s other %[1]s)) list;`, name)
	}
	source += " in list " + strings.Join(names, " ")
	dir := t.TempDir()
	if err := Build(budget.None(), Text("odd */\n\"name.lam", source), Outputs{Module: dir}, Options{}); err != nil {
		t.Fatal(err)
	}
	config := &packages.Config{Mode: packages.LoadSyntax, Dir: dir, Env: append(os.Environ(), "GOWORK=off", "GOFLAGS=-mod=mod")}
	loaded, err := packages.Load(config, ".")
	if err != nil || len(loaded) != 1 || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("the generated package does not type-check: %v", err)
	}
	if len(loaded[0].GoFiles) < 4 {
		t.Fatalf("only %v were generated", loaded[0].GoFiles)
	}
	for _, file := range loaded[0].GoFiles {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if formatted, err := format.Source(text); err != nil || !bytes.Equal(formatted, text) {
			t.Errorf("%s is not as gofmt would write it: %v", file, err)
		}
		if !bytes.HasPrefix(text, []byte("// Code generated ")) {
			t.Errorf("%s does not say that it is generated", file)
		}
	}
}
