package toolchain

import (
	"os"
	"path/filepath"
	"testing"
)

func TestGoSettingsAreInTheKey(t *testing.T) {
	file := filepath.Join(t.TempDir(), "env")
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("GOENV", file)
	key := func() string { return CacheEntry(nil).key }
	for name, value := range map[string]string{
		"GOAMD64": "v4", "GOARM64": "v9.0", "GO386": "softfloat", "GOEXPERIMENT": "nogreenteagc", "GOFIPS140": "latest",
	} {
		t.Setenv(name, "")
		plain := key()
		t.Setenv(name, value)
		set := key()
		t.Setenv(name, "")
		if err := os.WriteFile(file, []byte("GOPROXY=off\n"+name+"="+value+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		if written := key(); set == plain || written != set {
			t.Errorf("the key is %s without %s, %s with it in the environment, and %s with it in the file", plain, name, set, written)
		}
		os.Remove(file)
	}
}
