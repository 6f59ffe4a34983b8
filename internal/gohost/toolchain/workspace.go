package toolchain

import (
	"context"
	"os"
	"path/filepath"

	"golang.org/x/mod/modfile"
)

// Within returns a go command that builds inside the user's module, with that module's
// dependencies, cgo setting and version of Go. It uses a go.work only if that lists the
// module.
func (g Go) Within(ctx context.Context, h *Home) (Go, error) {
	g = g.withOwn("CGO_ENABLED", "GOTOOLCHAIN")
	// Go looks for a go.work above the directory's path without resolving symbolic links, so
	// try both spellings.
	for _, dir := range []string{h.asked, h.dir} {
		workspace := g.withOwn("GOWORK").in(dir)
		if listed, ok := h.asListed(workspace.with("GOTOOLCHAIN=local").Setting(ctx, "GOWORK")); ok {
			return workspace.enter(ctx, listed)
		}
	}
	return g.enter(ctx, *h)
}

// enter returns a go command that works in h's module. It fails as go build would if the
// module or the workspace is broken, or needs a Go that is not installed.
func (g Go) enter(ctx context.Context, h Home) (Go, error) {
	g = g.in(h.root)
	g.home = &h
	_, err := g.output(ctx, "list", "-m")
	return g, err
}

// asListed reports whether a go.work lists h's module, and returns h with the path spelt as it
// is there, since Go accepts no other spelling. A malformed go.work counts as listing it, so
// that the user sees Go's error.
func (h Home) asListed(workFile string) (Home, bool) {
	data, err := os.ReadFile(workFile)
	if err != nil || !filepath.IsAbs(workFile) {
		return h, false
	}
	work, err := modfile.ParseWork(workFile, data, nil)
	if err != nil {
		return h, true
	}
	for _, use := range work.Use {
		root := filepath.Clean(use.Path)
		if !filepath.IsAbs(root) {
			root = filepath.Join(filepath.Dir(workFile), root)
		}
		if h.isAt(root) {
			h.root, h.dir = root, root+h.dir[len(h.root):]
			return h, true
		}
	}
	return h, false
}

func (h Home) isAt(root string) bool {
	own, ownErr := os.Stat(h.root)
	other, otherErr := os.Stat(root)
	return ownErr == nil && otherErr == nil && os.SameFile(own, other)
}
