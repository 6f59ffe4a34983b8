package toolchain

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

// codeVariables are those of Go's variables that change the code it makes, and that isolation
// and ForHost leave to the user.
var codeVariables = strings.Fields(`
	GO386 GOAMD64 GOARM GOARM64 GOMIPS GOMIPS64 GOPPC64 GORISCV64 GOWASM
	GOEXPERIMENT GOFIPS140 GOROOT GO_EXTLINK_ENABLED GO_LDSO GO_GCFLAGS GOCOMPILEDEBUG GOCLOBBERDEADHASH`)

// codeSettings returns the value of each of codeVariables, from the environment or else from
// "go env -w". It does not ask the go command, which would take longer than a cached run does.
func codeSettings() []string {
	written := writtenSettings()
	var values []string
	for _, name := range codeVariables {
		values = append(values, cmp.Or(os.Getenv(name), written[name]))
	}
	return values
}

// writtenSettings reads the file that "go env -w" writes.
func writtenSettings() map[string]string {
	file := os.Getenv("GOENV")
	if file == "off" {
		return nil
	}
	if file == "" {
		dir, err := os.UserConfigDir()
		if err != nil {
			return nil
		}
		file = filepath.Join(dir, "go", "env")
	}
	text, _ := os.ReadFile(file) // the go command also takes an unreadable file for an empty one
	settings := map[string]string{}
	for line := range strings.Lines(string(text)) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		settings[name] = value
	}
	return settings
}
