package toolchain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// guestDir is the directory in the user's module where the go command sees a program that
// calls the user's code. It exists only in an overlay: nothing is written into the module.
const guestDir = "dgoimc_program"

// A Home is a directory in a Go module of the user's.
type Home struct {
	Path  string // its import path
	asked string // dir, before its links were followed
	dir   string
	root  string // of the module
	mod   *modfile.File
}

// FindHome returns the module around dir, which need not exist yet, or nil. It
// passes over a go.mod that dgoimc wrote.
func FindHome(dir string) (*Home, error) {
	asked, err := filepath.Abs(dir)
	if err == nil {
		dir, err = resolve(asked)
	}
	if err != nil {
		return nil, err
	}
	for root, below := dir, ""; root != below; root, below = filepath.Dir(root), root {
		name := filepath.Join(root, "go.mod")
		data, err := os.ReadFile(name)
		if err != nil || bytes.HasPrefix(data, []byte(strings.TrimSpace(generated))) {
			continue
		}
		mod, err := modfile.Parse(name, data, nil)
		if err != nil {
			mod, err = modfile.ParseLax(name, data, nil) // it may be from a later Go
		}
		if err != nil {
			return nil, err
		} else if mod.Module == nil {
			return nil, fmt.Errorf("%s names no module", name)
		}
		return &Home{path.Join(mod.Module.Mod.Path, filepath.ToSlash(dir[len(root):])), asked, dir, root, mod}, nil
	}
	return nil, nil
}

// resolve makes a path absolute, and follows the links in as much of it as exists.
func resolve(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	real, err := filepath.EvalSymlinks(dir)
	if errors.Is(err, fs.ErrNotExist) && filepath.Dir(dir) != dir {
		real, err = resolve(filepath.Dir(dir))
		real = filepath.Join(real, filepath.Base(dir))
	}
	return real, err
}

// guest returns the place of a generated program. That is below the nearest directory at or
// above h that has a valid import path, so the program may import the same internal packages
// as a Go file in h.
func (h Home) guest() Home {
	for h.dir != h.root && (module.CheckImportPath(h.Path) != nil || strings.Contains(h.Path+"/", "/vendor/")) {
		h.Path, h.dir = path.Dir(h.Path), filepath.Dir(h.dir)
	}
	h.Path, h.dir = h.Path+"/"+guestDir, filepath.Join(h.dir, guestDir)
	return h
}

// FirstNotStandard returns the index of the first package that the standard
// library lacks, or -1.
func (g Go) FirstNotStandard(ctx context.Context, packages []string) (int, error) {
	root, err := g.output(ctx, "env", "GOROOT")
	library := os.DirFS(filepath.Join(strings.TrimSpace(string(root)), "src"))
	return slices.IndexFunc(packages, func(name string) bool {
		files, _ := fs.Glob(library, name+"/*.go")
		return len(files) == 0
	}), err
}

// Importer returns the import path of the programs that g builds.
func (g Go) Importer() string { return g.Layout().path }

// Visit calls f with a directory and an environment in which the go command
// sees the packages that g builds with.
func (g Go) Visit(f func(dir string, env []string) error) error {
	if g.home != nil {
		return f(g.home.root, g.env)
	}
	return inScratch(Module{"go.mod": goMod(modulePath)}, func(_, dir string) error {
		return f(dir, g.in(dir).env)
	})
}

// Fingerprint returns bytes that change whenever the source of the packages, or of their
// dependencies, does. It returns nil if the program calls only the standard library.
func (g Go) Fingerprint(ctx context.Context, packages []string) ([]byte, error) {
	if g.home == nil {
		return nil, nil
	}
	args := []string{"list", "-e", "-deps", "-export", "-trimpath", "-f={{.ImportPath}} {{.BuildID}}", "--"}
	ids, err := g.output(ctx, append(args, packages...)...)
	return append(ids, modfile.Format(g.home.mod.Syntax)...), err
}

// overlay writes a file for go build -overlay, which makes the files of m, stored in dir,
// appear inside the user's module. It returns the arguments that build them there.
func (h Home) overlay(m Module, dir, file string) ([]string, error) {
	guest, files := h.guest(), map[string]string{}
	if _, err := os.Lstat(guest.dir); err == nil {
		return nil, fmt.Errorf("%s is in the way: dgoimc needs that name while it builds", guest.dir)
	}
	for name := range m {
		files[filepath.Join(guest.dir, name)] = filepath.Join(dir, name)
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{files})
	if err == nil {
		err = os.WriteFile(file, data, 0o666)
	}
	return []string{"-overlay=" + file, guest.Path}, err
}
