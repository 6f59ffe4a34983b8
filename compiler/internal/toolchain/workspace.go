package toolchain

import (
	"context"
	"os"
	"path/filepath"

	"golang.org/x/mod/modfile"
)

// Within returns a go command that builds inside the user's module, and so with its
// dependencies, its cgo and the Go that it asks for. It uses their workspace only if
// that may list the module.
func (g Go) Within(ctx context.Context, h *Home) (Go, error) {
	g = g.withOwn("CGO_ENABLED", "GOTOOLCHAIN")
	// Go looks for a go.work above the directory as it is spelt, links and all.
	for _, dir := range []string{h.asked, h.dir} {
		workspace := g.withOwn("GOWORK").in(dir)
		if listed, ok := h.asListed(workspace.with("GOTOOLCHAIN=local").Setting(ctx, "GOWORK")); ok {
			return workspace.enter(ctx, listed)
		}
	}
	return g.enter(ctx, *h)
}

// enter fails as go build would, if the module, the workspace or its Go is not whole.
func (g Go) enter(ctx context.Context, h Home) (Go, error) {
	g = g.in(h.root)
	g.home = &h
	_, err := g.output(ctx, "list", "-m")
	return g, err
}

// asListed returns h by the path that a go.work has for it, which is the only one that
// Go accepts. A go.work that is not well formed counts too, so that Go says why.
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
