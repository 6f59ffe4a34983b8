package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func siteOf(contents string) site {
	s := site{}
	for _, name := range siteFiles {
		s[name] = []byte(contents)
	}
	return s
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func wantFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestSaveReplacesOnlyAnEarlierSite(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "site")
	index, notes := filepath.Join(dir, indexFile), filepath.Join(dir, "notes.txt")
	if err := siteOf("first").save(dir); err != nil {
		t.Fatal(err)
	}
	write(t, notes, "mine")
	if err := siteOf("second").save(dir); err != nil {
		t.Fatal(err)
	}
	wantFile(t, index, "second")
	wantFile(t, notes, "mine")

	write(t, index, "edited")
	wantError(t, siteOf("third").save(dir), index+" would be replaced")
	wantFile(t, index, "edited")
	wantFile(t, filepath.Join(dir, engineFile), "second")
	wantError(t, siteOf("third").save(notes), "is not a folder")
}

func TestSaveKeepsAFileWithTheNameOfOneOfOurs(t *testing.T) {
	for _, name := range append([]string{recordFile}, siteFiles...) {
		path := filepath.Join(t.TempDir(), name)
		write(t, path, "mine")
		wantError(t, export(filepath.Dir(path), io.Discard), path+" would be replaced")
		wantFile(t, path, "mine")
	}
}

func TestWithoutNpm(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	wantError(t, export(t.TempDir(), io.Discard), `there is no "npm" on the PATH`)
}

func TestAWrongAddress(t *testing.T) {
	wantError(t, serve("127.0.0.1", io.Discard, io.Discard), "-addr HOST:PORT")
}

func TestOnlyTheSiteIsServed(t *testing.T) {
	for path, want := range map[string]int{"/": http.StatusOK, "/page.js": http.StatusOK, "/main.go": http.StatusNotFound} {
		w := httptest.NewRecorder()
		if siteOf("x").ServeHTTP(w, httptest.NewRequest("GET", path, nil)); w.Code != want {
			t.Errorf("%s: status %d, want %d", path, w.Code, want)
		}
	}
}

// A lock file that says where each package came from works only where that registry does.
func TestTheLockFileNamesNoRegistry(t *testing.T) {
	if lock, err := os.ReadFile("web/package-lock.json"); err != nil || strings.Contains(string(lock), `"resolved"`) {
		t.Errorf(`the lock file has a "resolved" field, or cannot be read (%v)`, err)
	}
}
