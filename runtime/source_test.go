package runtime

import (
	"bytes"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

// A file in a deeper directory, or not in Go, would be missing from executables.
func TestEveryFileIsCarried(t *testing.T) {
	files, err := Sources("copy", false)
	if err != nil {
		t.Fatal(err)
	}
	err = fs.WalkDir(os.DirFS("."), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.Contains(name, "testdata/") {
			return err
		}
		want := path.Dir(name) != "." && !strings.HasSuffix(name, "_test.go")
		if _, got := files[name]; got != want {
			t.Errorf("%s: carried is %v, want %v", name, got, want)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestCopyStandsAlone(t *testing.T) {
	for _, checked := range []bool{false, true} {
		files, err := Sources("copy", checked)
		if err != nil {
			t.Fatal(err)
		}
		for name, data := range files {
			file, err := parser.ParseFile(token.NewFileSet(), name, data, parser.ImportsOnly)
			if err != nil {
				t.Fatal(err)
			}
			for _, spec := range file.Imports {
				host, _, _ := strings.Cut(strings.Trim(spec.Path.Value, `"`), "/")
				if strings.Contains(host, ".") || checked && host == "unsafe" {
					t.Errorf("%s imports %s when checked is %v", name, spec.Path.Value, checked)
				}
			}
			if checked && bytes.Contains(data, []byte("//go:build dgoimc_checked")) {
				t.Errorf("%s still needs its build tag", name)
			}
		}
	}
}
