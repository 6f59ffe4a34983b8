package watch

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/budget"
)

var update = flag.Bool("update", false, "draw the manual's pictures again")

func TestTheManualsPicturesAreCurrent(t *testing.T) {
	for _, p := range []struct {
		file, term string
		step       uint64
	}{
		{"start.svg", `(\x.x x) (\y.y)`, 0},
		{"beta.svg", `(\x.x x) (\y.y)`, 7},
		{"copy.svg", `(\x.x x) (\y.y)`, 17},
		{"twice.svg", `(\f x.f (f x)) (\n.n + 1) 5`, 9},
	} {
		source, err := frontend.Parse("term", []byte(p.term), frontend.Options{Text: true})
		if err != nil {
			t.Fatal(err)
		}
		f, err := After(budget.None(), source, Options{}, p.step)
		if err != nil {
			t.Fatal(err)
		}
		name, want := filepath.Join("../../../../docs/pictures", p.file), f.SVG(f.Marks, f.Caption())
		if *update {
			if err := os.WriteFile(name, want, 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is not what dgoimc graph draws (%v); run go test ./internal/tools/view/watch -update", name, err)
		}
	}
}
