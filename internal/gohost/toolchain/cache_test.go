package toolchain

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/internal/output"
)

// entryIn returns the n-th entry of a cache of 3,000 bytes, and 1,000 to store there.
func entryIn(dir string, n int) (Entry, []byte) {
	return Entry{dir: dir, key: fmt.Sprintf("%032x", n), maxBytes: 3000}, bytes.Repeat([]byte{byte(n)}, 1000)
}

func TestCacheKeysKeepTheirPartsApart(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	key := func(a, b string) string { return CacheEntry([][]byte{[]byte(a), []byte(b)}).key }
	if first := key("ab", "c"); first != key("ab", "c") || first == key("a", "bc") {
		t.Error("equal keys, and only those, must share an entry")
	}
}

func TestDamagedEntryIsNotFound(t *testing.T) {
	e, data := entryIn(t.TempDir(), 1)
	for name, damaged := range map[string][]byte{
		"empty": nil, "truncated": data[:999], "longer": append(data[:1000:1000], 0), "altered": append(data[:999:999], 0),
	} {
		path, err := e.Store(data)
		must(t, err)
		if found, _ := e.Find(); found != path {
			t.Fatalf("found %q, want %q", found, path)
		}
		must(t, os.WriteFile(path, damaged, 0o777))
		if _, ok := e.Find(); ok {
			t.Errorf("an entry that is %s was found", name)
		}
	}
}

func TestCacheDropsTheLeastRecentlyUsed(t *testing.T) {
	dir := t.TempDir()
	age := func(path string, hours int) {
		then := time.Now().Add(-time.Duration(hours) * time.Hour)
		must(t, os.Chtimes(path, then, then))
	}
	store := func(n, hours int) {
		e, data := entryIn(dir, n)
		path, err := e.Store(data)
		must(t, err)
		age(path, hours)
	}
	notes, unfinished := filepath.Join(dir, "notes"), filepath.Join(dir, output.TempPrefix+strings.Repeat("A", 26))
	for _, path := range []string{notes, unfinished} {
		must(t, os.WriteFile(path, make([]byte, 5000), 0o666))
		age(path, 100)
	}
	store(1, 9)
	store(2, 8)
	store(3, 7)
	first, _ := entryIn(dir, 1)
	first.Find()
	store(4, 0)

	for n, want := range map[int]bool{1: true, 2: false, 3: true, 4: true} {
		e, _ := entryIn(dir, n)
		if _, got := e.Find(); got != want {
			t.Errorf("entry %d: found is %v, want %v", n, got, want)
		}
	}
	if _, err := os.Stat(notes); err != nil {
		t.Error("a file of the user's is gone")
	}
	if _, err := os.Stat(unfinished); err == nil {
		t.Error("what a killed run left is still there")
	}
}

// Twice as much is in use as the cache may hold, and none of it is lost.
func TestCacheIsSharedSafely(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	var wg sync.WaitGroup
	for i := range 24 {
		wg.Go(func() {
			e, want := entryIn(dir, i%6)
			for range 5 {
				path, err := e.Store(want)
				found, _ := e.Find()
				if got, _ := os.ReadFile(found); err != nil || found != path || !bytes.Equal(got, want) {
					t.Errorf("stored %q with error %v, and found %d bytes in %q", path, err, len(got), found)
				}
			}
		})
	}
	wg.Wait()
}
