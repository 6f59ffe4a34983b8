package toolchain

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contents returns the files below dir.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == manifestName {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func wantContents(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	if got := contents(t, dir); !maps.Equal(got, want) {
		t.Errorf("%s holds %q, want %q", dir, got, want)
	}
}

func TestEmitTouchesOnlyItsOwnFiles(t *testing.T) {
	dir := t.TempDir()
	must(t, Module{"a.go": []byte("1"), "sub/stale.go": []byte("1"), "edited.go": []byte("1")}.Emit(dir))
	must(t, Module{"edited.go": []byte("mine"), "notes": []byte("mine")}.write(dir))

	must(t, Module{"a.go": []byte("2")}.Emit(dir))
	want := map[string]string{"a.go": "2", "edited.go": "mine", "notes": "mine"}
	wantContents(t, dir, want)

	for _, name := range []string{"edited.go", "notes"} {
		err := Module{"a.go": []byte("3"), name: []byte("3")}.Emit(dir)
		if err == nil || !strings.Contains(err.Error(), "will not overwrite") {
			t.Errorf("emitting over %s: got %v, want a refusal", name, err)
		}
		wantContents(t, dir, want)
	}
}

func program(body string) (Module, error) {
	layout := Installed().Layout()
	return layout.Module(map[string][]byte{
		"main.go": []byte(`package main; import "` + layout.Runtime() + `/graph"; func main() { ` + body + ` }`),
	}, false)
}

func TestUnfinishedBuildLeavesNothing(t *testing.T) {
	m, err := program("graph.NoSuchThing()")
	must(t, err)
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	g := Installed()

	if _, err := g.Build(t.Context(), m, func() {}); err == nil || !strings.Contains(err.Error(), "NoSuchThing") {
		t.Errorf("got %v, want Go's own message", err)
	}
	wantContents(t, dir, nil)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := g.Build(ctx, m, func() {}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	wantContents(t, dir, nil)
}
