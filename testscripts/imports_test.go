package testscripts

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// mayImport says which of the project's folders each one may import from. The first
// that holds a package counts. Go itself keeps others out of an internal folder.
var mayImport = []struct{ folder, others string }{
	{"runtime", "runtime"},
	{"internal/termtest", "runtime internal frontend"},
	{"internal", "runtime internal"},
	{"frontend", "runtime internal"},
	{"codegen", "runtime internal"},
	{"compiler/internal", "runtime internal frontend codegen compiler/internal"},
	{"compiler", "runtime internal frontend codegen compiler/internal"},
	{"cmd", "runtime internal frontend codegen compiler cmd"},
	{"bench", "runtime internal frontend compiler bench"},
	{"", ""},
}

func TestImportsPointOneWay(t *testing.T) {
	const module = "github.com/dgoim/dgoimc/"
	dependOnSources(t)
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports}, module+"...")
	if err != nil || len(loaded) < len(mayImport) {
		t.Fatalf("found %d packages: %v", len(loaded), err)
	}
	holder := func(path string) func(string) bool {
		return func(folder string) bool { return folder == "" || strings.HasPrefix(path+"/", module+folder+"/") }
	}
	for _, p := range loaded {
		rule := 0
		for !holder(p.PkgPath)(mayImport[rule].folder) {
			rule++
		}
		for path := range p.Imports {
			if holder(path)("internal/termtest") || strings.HasPrefix(path, module) && !slices.ContainsFunc(strings.Fields(mayImport[rule].others), holder(path)) {
				t.Errorf("%s must not import %s", p.PkgPath, path)
			}
		}
	}
}
