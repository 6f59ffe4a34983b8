package compiler_test

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// hostile would end a comment or a string, and then run as Go.
const hostile = "*/ \" ` \\ \r\n//go:build ignore\n\nfunc init() { panic(1) } // \u2028 \ufeff \x00 \xff %s"

// namesInGo emits a program, checks that its own files are plain generated Go,
// and returns their identifiers.
func namesInGo(t *testing.T, s compiler.Source, out compiler.Outputs, opts compiler.Options) []string {
	t.Helper()
	out.Module = t.TempDir()
	if err := compiler.Build(t.Context(), s, out, opts); err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(filepath.Join(out.Module, "*.go"))
	names := map[string]bool{}
	for _, name := range files {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		formatted, _ := format.Source(text)
		if !ast.IsGenerated(file) || string(formatted) != string(text) || strings.Contains(string(text), "\n//go:") || strings.Contains(string(text), "\nfunc init(") {
			t.Errorf("%s was altered:\n%.500s", filepath.Base(name), text)
		}
		ast.Inspect(file, func(n ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok {
				names[id.Name] = true
			}
			return true
		})
	}
	return slices.Sorted(maps.Keys(names))
}

// usingNames returns a program that adds 1 to its argument for each name, in a
// recursive function that has the name for itself and for a parameter.
func usingNames(names []string) string {
	var text strings.Builder
	text.WriteString(`\Σ.`)
	for _, name := range names {
		fmt.Fprintf(&text, "(let %[1]s = \\Δ.(Δ < 1) 1 ((\\%[1]s.(%[1]s * %[1]s < 0) Δ %[1]s) (%[1]s (Δ - 1))) in %[1]s Σ) +\n", name)
	}
	fmt.Fprintf(&text, `print (@"strings.Clone" %s) Σ`, strconv.Quote(hostile))
	return text.String()
}

// skipped are usingNames' own names, and all but the first few of a numbered series.
var skipped = regexp.MustCompile(`^(in|let|Σ|Δ)$|\d\d$`)

// The names that could do most harm are those that generated code has itself, so
// the test takes them from there.
func TestNamesStayText(t *testing.T) {
	if testing.Short() {
		t.Skip("builds executables")
	}
	names := []string{"init", "nil", "true", "iota", "len", "unsafe", "_", "'", "x'", "x_", "4k", "٣", "名", "é", "कि", strings.Repeat("n", 99)}
	for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
		names = append(names, keyword.String())
	}
	var opts compiler.Options
	all := slices.Concat(names, namesInGo(t, compiler.Text("p.lam", usingNames(names[:1])), compiler.Outputs{}, opts))
	all = slices.DeleteFunc(all, skipped.MatchString)
	exe := filepath.Join(t.TempDir(), "names.exe")
	namesInGo(t, compiler.Text(strings.ReplaceAll(hostile, "/", "|")+"*.lam", usingNames(all)), compiler.Outputs{Executable: exe}, opts)
	got, err := exec.Command(exe, "2").CombinedOutput()
	if want := fmt.Sprintf("%s\n%d\n", hostile, len(all)+2); err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

// A thunk that selects is replaced inside a switch, whose own variable must hide none of the source's.
func TestNamesSurviveSelection(t *testing.T) {
	if testing.Short() {
		t.Skip("builds executables")
	}
	const source = `let go = \head known l.l (\h t _ z.z (h known head) (go known head t)) l in \l.go (l true) (l false true) l`
	exe := filepath.Join(t.TempDir(), "select.exe")
	namesInGo(t, compiler.Text("p.lam", source), compiler.Outputs{Executable: exe}, compiler.Options{Defaults: launch.Options{IO: "bits"}})
	cmd := exec.Command(exe)
	cmd.Stdin = strings.NewReader("0110")
	if got, err := cmd.CombinedOutput(); err != nil || string(got) != "1100" {
		t.Errorf("got %q, %v; want 1100", got, err)
	}
}

func TestPackageNamesStayText(t *testing.T) {
	source := compiler.Text("x\npackage y\n.lam", `\x.x`)
	opts := compiler.Options{Defaults: launch.Options{As: "nat"}}
	for _, name := range []string{"program", "launch", "context", "string", "Run", "名"} {
		if names := namesInGo(t, source, compiler.Outputs{Package: name}, opts); !slices.Contains(names, name) {
			t.Errorf("package %s has only %v", name, names)
		}
	}
	for _, name := range []string{hostile, "a b", "a.b", "1a", "go", "_", "main", "a_test"} {
		dir := filepath.Join(t.TempDir(), "out")
		err := compiler.Build(t.Context(), source, compiler.Outputs{Module: dir, Package: name}, opts)
		if _, statErr := os.Stat(dir); err == nil || statErr == nil {
			t.Errorf("the package name %q was taken", name)
		}
	}
}
