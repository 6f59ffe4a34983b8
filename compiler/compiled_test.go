package compiler_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/termtest"
)

// generateRules generates a package in a copy of testdata/both, and goes there. That is in a
// workspace with this module, so that its tests can hold the two Loads against each other.
func generateRules(t testing.TB) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	root, err := filepath.Abs("..")
	check(err)
	dir := t.TempDir()
	check(os.CopyFS(dir, os.DirFS("testdata/both")))
	t.Chdir(dir)
	source, err := compiler.ReadFile("rules.lam")
	check(err)
	check(compiler.Build(t.Context(), source, compiler.Outputs{Module: ".", Package: "rules"}, compiler.Options{}))
	t.Setenv("GOWORK", filepath.Join(dir, "go.work"))
	t.Setenv("GOFLAGS", "-trimpath")
	runGo(t, "work", "init", ".", root)
}

func runGo(t testing.TB, args ...string) string {
	out, err := exec.Command("go", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

func TestACompiledPackageAgreesWithLoad(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the Go compiler")
	}
	generateRules(t)
	runGo(t, "test", ".")
	if !termtest.Long() {
		return
	}
	runGo(t, "vet", "./internal/...") // which finds anything that Go 1.22 lacks
	if env := runGo(t, "env", "CGO_ENABLED", "GOARCH"); env == "1\namd64\n" || env == "1\narm64\n" {
		runGo(t, "test", "-race", ".")
	}
}

// The benchmarks of rules on structs need a generated package, so this only runs those in testdata/both.
func BenchmarkRulesOnStructs(b *testing.B) {
	generateRules(b)
	fmt.Print(runGo(b, "test", "-run", "^$", "-bench", ".", "-benchmem", "."))
	b.SkipNow()
}
