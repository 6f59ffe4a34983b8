package toolchain

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"
)

// Cached returns an executable for this machine from the user's cache, and first
// has build write it if it is not there. The key must hold all that the
// executable depends on, except for the compiler itself.
//
// An entry appears by a rename, and equal keys give equal entries, so concurrent
// calls need no lock.
func Cached(key [][]byte, build func(out string) error) (string, error) {
	path, err := cachePath(key)
	if err != nil {
		return "", fmt.Errorf("cannot use the cache: %w", err)
	}
	if info, err := os.Stat(path); err == nil && info.Size() > 0 {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", fmt.Errorf("cannot use the cache: %w", err)
	}
	return path, build(path)
}

func cachePath(key [][]byte) (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	self, err := identity()
	if err != nil {
		return "", err
	}
	h := sha256.New()
	h.Write(self)
	for _, part := range key {
		fmt.Fprintf(h, "%d:", len(part))
		h.Write(part)
	}
	return filepath.Join(dir, "dgoimc", fmt.Sprintf("%x%s", h.Sum(nil)[:16], Suffix(runtime.GOOS))), nil
}

// identity hashes the running compiler. A version would not tell two builds of
// a checkout apart.
var identity = sync.OnceValues(func() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	h := sha256.New()
	_, err = io.Copy(h, f)
	return h.Sum(nil), err
})

// Suffix returns what an executable's name ends with on an operating system.
func Suffix(goos string) string {
	if goos == "windows" {
		return ".exe"
	}
	return ""
}
