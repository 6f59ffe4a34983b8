package frontend_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// strictFS fails the test if it is asked for a path that no fs.FS should be given.
type strictFS struct {
	t     *testing.T
	files fs.FS
}

func (s strictFS) Open(name string) (fs.File, error) {
	if !fs.ValidPath(name) {
		s.t.Errorf("%q reached Open", name)
	}
	return s.files.Open(name)
}

func TestConfinedImports(t *testing.T) {
	root := t.TempDir()
	if err := os.Mkdir(filepath.Join(root, "sub"), 0o777); err != nil {
		t.Fatal(err)
	}
	save := func(name, text string) string {
		name = filepath.Join(root, filepath.FromSlash(name))
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return name
	}
	save("lib.lam", "a = 1")
	save("sub/lib.lam", "a = 2")
	for _, c := range []struct{ program, imports, path, want string }{
		{"r.lam", ".", "lib.lam", `(\a.a) 1`},
		{"sub/r.lam", ".", "lib.lam", `(\a.a) 2`},
		{"sub/r.lam", ".", "../lib.lam", `(\a.a) 1`},
		{"sub/r.lam", "sub", "lib.lam", `(\a.a) 2`},
		{"sub/r.lam", "sub", "../lib.lam", "leads outside Config.Imports"},
		{"r.lam", ".", "/lib.lam", "leads outside Config.Imports"},
		{"r.lam", "sub", "lib.lam", `compiler.Bytes("r.lam", data)`},
	} {
		in, err := frontend.ReadFile(save(c.program, fmt.Sprintf("import %q a", c.path)))
		if err != nil {
			t.Fatal(err)
		}
		setting := &syntax.Setting{Budget: budget.None(), Confined: true, Imports: strictFS{t, os.DirFS(filepath.Join(root, c.imports))}}
		s, err := in.Parse(frontend.Options{Setting: setting})
		got := fmt.Sprint(err)
		if err == nil {
			got = write(t, s, frontend.Lam)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// In a long chain of units, as the REPL makes, a name means its latest definition, and
// an earlier unit does not see a later one.
func TestChainOfUnits(t *testing.T) {
	const names = 7
	var chain []*syntax.Unit
	var with *syntax.Unit
	for i := range 100 {
		setting := &syntax.Setting{Budget: budget.None(), Want: syntax.Definitions, With: with}
		s, err := frontend.Parse("t.lam", fmt.Appendf(nil, "shared%d = 1; own%d = 1", i%names, i), frontend.Options{Setting: setting})
		if err != nil {
			t.Fatal(err)
		}
		with = s.Reading.Unit
		chain = append(chain, with)
	}
	for i, u := range chain {
		for j, other := range chain {
			own, shared := u.Find(fmt.Sprint("own", j), len(u.Code)), u.Find(fmt.Sprint("shared", j%names), len(u.Code))
			if (own != nil) != (j <= i) || j <= i && j > i-names && shared.Unit != other {
				t.Fatalf("unit %d has the wrong view of unit %d", i, j)
			}
		}
	}
}
