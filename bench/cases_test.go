package main

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func loadManifest(t *testing.T, manifest string) ([]benchCase, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"echo.json": manifest, "id.lam": `\x.x`, "bits": "0110"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return loadCases(dir)
}

func TestLoadCases(t *testing.T) {
	got, err := loadManifest(t, `{"program": "id.lam", "io": "bits", "input": "bits", "expected": "bits", "take": 3}`)
	want := []benchCase{{name: "echo", ext: ".lam", source: []byte(`\x.x`), io: "bits", input: []byte("0110"), expected: []byte("011"), take: 3}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestBadManifests(t *testing.T) {
	for manifest, want := range map[string]string{
		`{"io": "bits"}`:       "are required",
		`{"progam": "id.lam"}`: "unknown field",
		`{"program": "id.lam", "io": "text", "expected": "bits"}`:              "want bits, bytes or term",
		`{"program": "absent.lam", "io": "bits", "expected": "bits"}`:          "absent.lam",
		`{"program": "id.lam", "io": "bits", "expected": "bits", "take": 5}`:   "only 4 of the 5 bytes",
		`{"program": "id.lam", "io": "term", "expected": "id.lam", "take": 1}`: "needs bits or bytes",
	} {
		if _, err := loadManifest(t, manifest); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one with %q", manifest, err, want)
		}
	}
}

func TestCheck(t *testing.T) {
	stream := benchCase{io: "bits", expected: []byte("01")}
	normalForm := benchCase{io: "term", expected: []byte("0000110")}
	for _, c := range []struct {
		benchCase
		output string
		right  bool
	}{
		{stream, "01", true}, {stream, "0", false}, {stream, "011", false}, {stream, "00", false},
		{normalForm, `\any\names.any`, true}, {normalForm, `\x\y.y`, false}, {normalForm, `\x\y.`, false},
	} {
		if err := c.check([]byte(c.output)); (err == nil) != c.right {
			t.Errorf("%s output %q: %v", c.io, c.output, err)
		}
	}
}

func TestInterpreterInput(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var list interpreters
	for _, io := range []string{"bits", "bytes"} {
		if err := list.add(io, self+" -"+io); err != nil || len(list) != 1 {
			t.Fatalf("got %v, error %v; want one peer", list, err)
		}
	}
	for io, want := range map[string]string{"bits": "0000110", "bytes": "\x0c", "term": "cannot run --io term"} {
		p, err := list[0].prepare(t.Context(), &benchCase{ext: ".lam", source: []byte(`\x\y.x`), io: io}, "")
		if got := string(p.prefix) + p.build.Failure; err != nil || got != want {
			t.Errorf("%s: got %q, error %v; want %q", io, got, err, want)
		}
	}
	absent := interpreter{executable: filepath.Join(t.TempDir(), "absent")}
	if p, err := absent.prepare(t.Context(), &benchCase{}, ""); err != nil || p.build.Failure != "missing" {
		t.Errorf("got %+v, error %v; want it reported missing", p, err)
	}
}
