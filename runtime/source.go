package runtime

import (
	"bytes"
	"embed"
	"io/fs"
	"regexp"
	"strings"
)

const importPath = "github.com/dgoim/dgoimc/runtime"

// An embed pattern cannot exclude the tests, so Sources filters them out.
//
//go:embed */*.go
var sources embed.FS

// Sources returns the runtime's files, keyed by their paths below this directory. Their
// imports of one another are rewritten to start with prefix.
//
// The build tag dgoimc_checked chooses between the files *_unsafe.go and *_checked.go. If
// checked is set, only the latter are returned, and they need no tag.
func Sources(prefix string, checked bool) (map[string][]byte, error) {
	names, err := fs.Glob(sources, "*/*.go")
	if err != nil {
		return nil, err
	}
	constraint := regexp.MustCompile(`(?m)^//go:build .*\s+`)
	files := map[string][]byte{}
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") || checked && strings.HasSuffix(name, "_unsafe.go") {
			continue
		}
		data, err := sources.ReadFile(name)
		if err != nil {
			return nil, err
		}
		if checked && strings.HasSuffix(name, "_checked.go") {
			data = constraint.ReplaceAll(data, nil)
		}
		files[name] = bytes.ReplaceAll(data, []byte(`"`+importPath+`/`), []byte(`"`+prefix+`/`))
	}
	return files, nil
}
