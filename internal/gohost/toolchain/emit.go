package toolchain

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/output"
)

// An emitted module lists its files with their hashes. That is how a later Emit
// tells them from the user's files, and from ours that the user has edited.
const (
	manifestName   = ".dgoimc-files"
	manifestHeader = "# The files that dgoimc wrote here, and may replace.\n"
)

// A manifest is a set of lines, each a hash and a path.
type manifest map[string]bool

func entry(name string, data []byte) string { return fmt.Sprintf("%x  %s", sha256.Sum256(data), name) }

// Emit writes the module to dir. It replaces or removes only what an earlier
// Emit wrote; if another file is in the way, it changes nothing.
func (m Module) Emit(dir string) error {
	old, err := readManifest(dir)
	if err != nil {
		return err
	}
	names, current := slices.Sorted(maps.Keys(m)), manifest{}
	for _, name := range names {
		current[entry(name, m[name])] = true
	}
	both := maps.Clone(current)
	maps.Copy(both, old)
	for _, name := range names {
		path := filepath.Join(dir, name)
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return output.Failed(path, err)
		}
		if !both.lists(dir, name) {
			return inTheWay(path)
		}
	}

	// Should this stop half way, the files of both modules are still known as ours.
	if err := both.write(dir); err != nil {
		return err
	}
	for _, name := range names {
		if err := put(filepath.Join(dir, name), m[name]); err != nil {
			return err
		}
	}
	for line := range old {
		_, name, _ := strings.Cut(line, "  ")
		if _, kept := m[name]; !kept && filepath.IsLocal(name) && old.lists(dir, name) {
			if err := os.Remove(filepath.Join(dir, name)); err != nil {
				return err
			}
			if parent := filepath.Dir(name); parent != "." {
				_ = os.Remove(filepath.Join(dir, parent)) // it goes only if it is now empty
			}
		}
	}
	return current.write(dir)
}

func inTheWay(path string) error {
	return fmt.Errorf("will not overwrite %s, which dgoimc did not write or which was edited since; move it, or choose another directory", path)
}

func put(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return output.Failed(path, err)
	}
	return output.Save(path, data, 0o666)
}

func readManifest(dir string) (manifest, error) {
	path := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, output.Failed(dir, err)
	}
	lines, ok := strings.CutPrefix(string(withoutCR(data)), manifestHeader)
	if !ok {
		return nil, inTheWay(path)
	}
	m := manifest{}
	for line := range strings.Lines(lines) {
		m[strings.TrimSpace(line)] = true
	}
	return m, nil
}

// lists reports whether a file is still as it was written.
func (m manifest) lists(dir, name string) bool {
	path := filepath.Join(dir, name)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	data, err := os.ReadFile(path)
	return err == nil && (m[entry(name, data)] || m[entry(name, withoutCR(data))])
}

// withoutCR undoes what a checkout on Windows does to generated files.
func withoutCR(data []byte) []byte { return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")) }

func (m manifest) write(dir string) error {
	lines := strings.Join(slices.Sorted(maps.Keys(m)), "\n")
	return put(filepath.Join(dir, manifestName), []byte(manifestHeader+lines+"\n"))
}
