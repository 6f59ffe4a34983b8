// Package version reports the version of dgoimc, for --version and for the executables that it
// compiles.
package version

import (
	"cmp"
	"runtime/debug"
)

const module = "github.com/dgoim/dgoimc"

// release is set by the linker, in a release.
var release string

// String returns the version of a release, or else that of the module, which Go
// takes from the checkout's tag or commit.
func String() string {
	info, _ := debug.ReadBuildInfo()
	return cmp.Or(release, of(info), "(devel)")
}

func of(info *debug.BuildInfo) string {
	if info == nil {
		return ""
	}
	// Package compiler may be part of someone else's program.
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if m.Path == module {
			return cmp.Or(m.Replace, m).Version
		}
	}
	return ""
}
