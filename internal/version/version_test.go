package version

import (
	"runtime/debug"
	"testing"
)

func TestVersionIsThatOfThisModule(t *testing.T) {
	other := debug.Module{Path: "example.com/other", Version: "v9.0.0"}
	for want, info := range map[string]*debug.BuildInfo{
		"":        {Main: other},
		"v1.0.0":  {Main: debug.Module{Path: module, Version: "v1.0.0"}},
		"v1.1.0":  {Main: other, Deps: []*debug.Module{{Path: module, Version: "v1.1.0"}}},
		"(devel)": {Main: other, Deps: []*debug.Module{{Path: module, Version: "v1.1.0", Replace: &debug.Module{Version: "(devel)"}}}},
	} {
		if got := of(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
