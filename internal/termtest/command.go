package termtest

import (
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// BuildCommand builds dgoimc in dir, and returns its path. It uses the packages that go test has
// just compiled, and leaves out the debugging information, which takes most of the linker's time.
func BuildCommand(dir string) (string, error) {
	path := filepath.Join(dir, "dgoimc")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "github.com/dgoim/dgoimc/cmd/dgoimc")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building dgoimc: %w\n%s", err, out)
	}
	return path, nil
}

// Command is BuildCommand for one test, which it skips in a short run.
func Command(t testing.TB) string {
	t.Helper()
	if testing.Short() {
		t.Skip("builds dgoimc")
	}
	DependOnSources(t)
	path, err := BuildCommand(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// DependOnSources lists the project's directories. The test cache notices that,
// whereas it cannot see what a child process has compiled.
func DependOnSources(t testing.TB) {
	t.Helper()
	goMod, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		t.Fatal(err)
	}
	root := filepath.Dir(strings.TrimSpace(string(goMod)))
	err = filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
