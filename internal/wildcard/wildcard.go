// Package wildcard expands * and ? in the names of files on Windows, whose shells leave that to the program.
package wildcard

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Expand replaces each pattern by the files that match it. Elsewhere than on Windows it changes nothing.
func Expand(names []string) ([]string, error) {
	if runtime.GOOS != "windows" {
		return names, nil
	}
	return expand(names)
}

func expand(names []string) (all []string, _ error) {
	for _, name := range names {
		if _, err := os.Lstat(name); err == nil || !strings.ContainsAny(name, "*?") {
			all = append(all, name)
			continue
		}
		matches, _ := filepath.Glob(strings.ReplaceAll(name, "[", "[[]")) // on Windows a bracket is only a character
		if len(matches) == 0 {
			return nil, fmt.Errorf("no file matches %s", name)
		}
		all = append(all, matches...)
	}
	return all, nil
}
