package wildcard

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"
)

func TestPatternsAreExpandedInOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", fstest.MapFS{"ex/b.lam": {}, "ex/a.lam": {}, "ex/c.txt": {}, "[1]x.lam": {}}); err != nil {
		t.Fatal(err)
	}
	got, err := expand([]string{"-", filepath.Join("ex", "*.lam"), "missing.lam", "[1]?.lam"})
	want := []string{"-", filepath.Join("ex", "a.lam"), filepath.Join("ex", "b.lam"), "missing.lam", "[1]x.lam"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
	if _, err := expand([]string{"*.lc"}); err == nil || err.Error() != "no file matches *.lc" {
		t.Errorf("a pattern with no match gives %v", err)
	}
}
