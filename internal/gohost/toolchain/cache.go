package toolchain

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dgoim/dgoimc/internal/output"
)

const (
	maxCacheBytes = 512 << 20
	// An entry that was used this lately may be about to start, and is not removed.
	cacheGrace = time.Minute
)

// An Entry is the place of one executable in the user's cache.
//
// The file's name holds the key and a checksum of the contents, so damage can be detected. It
// is written under another name and then renamed, so concurrent runs need no lock. Its
// modification time records its last use.
type Entry struct {
	dir, key string
	maxBytes int64
	err      error // why there is no cache
}

// CacheEntry returns the entry for a key, which must hold all that the executable
// depends on, except for the compiler itself and Go's settings.
func CacheEntry(key [][]byte) Entry {
	dir, err := cacheDir()
	if err != nil {
		return Entry{err: err}
	}
	self, err := identity()
	h := sha256.New()
	h.Write(self)
	fmt.Fprintf(h, "%q", codeSettings())
	for _, part := range key {
		fmt.Fprintf(h, "%d:", len(part))
		h.Write(part)
	}
	return Entry{dir, fmt.Sprintf("%x", h.Sum(nil)[:16]), maxCacheBytes, err}
}

func cacheDir() (string, error) {
	dir, err := os.UserCacheDir()
	return filepath.Join(dir, "dgoimc"), err
}

// StoreSource writes a source to the cache, for a tool that can read it only from a file.
// It returns the path, which ends in name and ".lam". The name must be a lower-case word.
func StoreSource(name string, text []byte) (string, error) {
	dir, err := cacheDir()
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", output.Failed(dir, err)
	}
	Entry{dir: dir}.trim(maxCacheBytes - int64(len(text)))
	sum := sha256.Sum256(text)
	path := filepath.Join(dir, fmt.Sprintf("%x-%s.lam", sum[:8], name))
	return path, output.Failed(dir, output.Rename(path, text, 0o666))
}

func (e Entry) path(checksum []byte) string {
	return filepath.Join(e.dir, fmt.Sprintf("%s-%x%s", e.key, checksum, Suffix(runtime.GOOS)))
}

// Find returns the path of the executable, if it is there and unharmed.
func (e Entry) Find() (path string, ok bool) {
	if e.err != nil {
		return "", false
	}
	files, _ := os.ReadDir(e.dir)
	for _, f := range files {
		if !strings.HasPrefix(f.Name(), e.key) || !f.Type().IsRegular() {
			continue
		}
		path, now := filepath.Join(e.dir, f.Name()), time.Now()
		_ = os.Chtimes(path, now, now) // a cache that is read-only still serves
		if sum, err := hashFile(crc32.NewIEEE(), path); err == nil && path == e.path(sum) {
			return path, true
		}
	}
	return "", false
}

// Store writes the executable, returns its path, and trims the cache.
func (e Entry) Store(executable []byte) (string, error) {
	if e.err != nil {
		return "", e.err
	}
	if err := os.MkdirAll(e.dir, 0o777); err != nil {
		return "", output.Failed(e.dir, err)
	}
	h := crc32.NewIEEE()
	h.Write(executable)
	path := e.path(h.Sum(nil))
	e.trim(e.maxBytes - int64(len(executable)))
	return path, output.Failed(e.dir, output.Rename(path, executable, 0o777))
}

// trim removes the least recently used entries until the rest fit in room bytes. It also
// removes temporary files that a killed run left, and never touches any other file.
func (e Entry) trim(room int64) {
	const executable, source = `[0-9a-f]{32}-[0-9a-f]{8}(\.exe)?`, `[0-9a-f]{16}-[a-z]+\.lam`
	temporary := regexp.QuoteMeta(output.TempPrefix) + `[A-Z2-7]{26,}`
	ours := regexp.MustCompile("^(" + executable + "|" + source + "|" + temporary + ")$")
	var entries []fs.FileInfo
	files, _ := os.ReadDir(e.dir)
	for _, f := range files {
		if info, err := f.Info(); err == nil && info.Mode().IsRegular() && ours.MatchString(f.Name()) {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, info := range entries {
		if room -= info.Size(); room < 0 && time.Since(info.ModTime()).Abs() > cacheGrace {
			os.Remove(filepath.Join(e.dir, info.Name()))
		}
	}
}

// identity hashes the running compiler. A version would not tell two builds of
// a checkout apart.
var identity = sync.OnceValues(func() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return hashFile(sha256.New(), path)
})

func hashFile(h hash.Hash, path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	_, err = io.Copy(h, f)
	return h.Sum(nil), err
}

// Suffix returns what an executable's name ends with on an operating system.
func Suffix(goos string) string {
	if goos == "windows" {
		return ".exe"
	}
	return ""
}
