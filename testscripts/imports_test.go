package testscripts

import (
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/dgoim/dgoimc/internal/termtest"
)

// layers lists the project's folders from the top down. A package may import from its own
// folder and from the layers below it. It belongs to the longest folder that holds it.
var layers = []string{
	"bench",
	"compiler", // for users, so the command and the tools call internal/driver
	"cmd",
	"internal/tools",
	"internal/driver",
	"codegen internal/termtest",
	"frontend internal/optimise internal/back internal/gohost internal/rewrite",
	"internal",
	"runtime",
}

const module = "github.com/dgoim/dgoimc/"

// layerOf returns the folder that a package belongs to, and that folder's place in layers.
func layerOf(path string) (folder string, layer int) {
	for i, folders := range layers {
		for _, f := range strings.Fields(folders) {
			if strings.HasPrefix(path+"/", module+f+"/") && len(f) > len(folder) {
				folder, layer = f, i
			}
		}
	}
	return folder, layer
}

func TestImportsPointOneWay(t *testing.T) {
	termtest.DependOnSources(t)
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports}, module+"...")
	if err != nil || len(loaded) < len(layers) {
		t.Fatalf("found %d packages: %v", len(loaded), err)
	}
	for _, p := range loaded {
		folder, layer := layerOf(p.PkgPath)
		for path := range p.Imports {
			if !strings.HasPrefix(path, module) {
				continue
			}
			imported, importedLayer := layerOf(path)
			allowed := imported == folder || importedLayer > layer
			if !allowed || imported == "internal/termtest" {
				t.Errorf("%s must not import %s", p.PkgPath, path)
			}
		}
	}
}
