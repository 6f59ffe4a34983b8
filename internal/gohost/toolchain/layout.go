package toolchain

import (
	"bytes"
	"cmp"
	"fmt"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"go/version"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/dgoim/dgoimc/internal/gohost/govalue"
	"github.com/dgoim/dgoimc/runtime"
)

// A Layout says where generated code lies: in a module of its own, or in the user's.
type Layout struct {
	path    string // the import path of its directory
	private string // the directory below that for what it alone imports
	files   Module // its go.mod and go.sum, if it is a module
}

// Layout returns the layout of the programs that g builds.
func (g Go) Layout() Layout {
	if g.home != nil {
		return Layout{path: g.home.guest().Path, private: "internal"}
	}
	return Layout{modulePath, "internal", Module{"go.mod": goMod(modulePath)}}
}

// LayoutAt returns the layout for Emit to dir, of a program or else of the
// package called name. It has a go.mod unless it belongs in the module around dir.
func (g Go) LayoutAt(dir, name string) (Layout, error) {
	l := g.Layout()
	if name == "" && g.home == nil {
		return l, nil
	}
	if name != "" {
		l.private = "internal/dgoimc" // the user may have an internal of their own there
	}
	around, err := FindHome(dir)
	switch {
	case err != nil:
		return l, fmt.Errorf("cannot write %s: %w", dir, err)
	case around != nil && (name != "" || g.home.isAt(around.root)):
		if l.path, l.files = around.Path, nil; module.CheckImportPath(l.path) != nil {
			return l, fmt.Errorf("cannot put a Go package in %s: %q is not an import path", dir, l.path)
		}
	case g.home != nil:
		l.files, err = g.home.dependent(l.path, dir)
	case module.CheckImportPath("dgoimc/"+name) == nil:
		l.path, l.files = "dgoimc/"+name, Module{"go.mod": goMod("dgoimc/" + name)}
	}
	return l, err
}

// Private returns the directory and the import path of a package that only the
// generated code imports.
func (l Layout) Private(name string) (dir, path string) {
	return l.private + "/" + name, l.path + "/" + l.private + "/" + name
}

// Runtime returns the import path of the runtime's copy.
func (l Layout) Runtime() string {
	_, path := l.Private("runtime")
	return path
}

// Module returns the generated files, a copy of the runtime packages that they import, and a
// go.mod if the layout has one. A checked copy does not use package unsafe.
func (l Layout) Module(files map[string][]byte, checked bool) (Module, error) {
	dir, path := l.Private("runtime")
	sources, err := runtime.Sources(path, checked)
	if err != nil {
		return nil, err
	}
	if err := addConversion(sources, path); err != nil {
		return nil, err
	}
	if sources, err = imported(files, path, sources); err != nil {
		return nil, err
	}
	m := Module(maps.Clone(files))
	for name, data := range sources {
		m[dir+"/"+name] = append([]byte(generated), data...)
	}
	if l.files == nil {
		for name, data := range m {
			m[name] = withVersion(data)
		}
	}
	maps.Copy(m, l.files)
	return m, nil
}

// addConversion puts package govalue beside the runtime's packages, whose import paths start with prefix.
func addConversion(sources Module, prefix string) error {
	entries, err := govalue.Sources.ReadDir(".")
	for i := 0; i < len(entries) && err == nil; i++ {
		name := entries[i].Name()
		if name == "sources.go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		var data []byte
		data, err = govalue.Sources.ReadFile(name)
		sources["govalue/"+name] = bytes.ReplaceAll(data, []byte(`"github.com/dgoim/dgoimc/runtime/`), []byte(`"`+prefix+"/"))
	}
	return err
}

// imported returns the files of those packages of a library that the program's
// files import, directly or not. The library's import paths start with prefix.
// Imports count whatever their build constraints, so the result serves every platform.
func imported(program Module, prefix string, library Module) (Module, error) {
	kept := Module{}
	for todo := slices.Collect(maps.Values(program)); len(todo) > 0; todo = todo[1:] {
		file, err := parser.ParseFile(token.NewFileSet(), "", todo[0], parser.ImportsOnly)
		if err != nil {
			return nil, fmt.Errorf("internal error in the imports of generated code: %w", err)
		}
		for _, spec := range file.Imports {
			for name, data := range library {
				if kept[name] == nil && spec.Path.Value == strconv.Quote(prefix+"/"+path.Dir(name)) {
					kept[name], todo = data, append(todo, data)
				}
			}
		}
	}
	return kept, nil
}

// withVersion adds a build constraint that sets a generated file's language version, since the
// user's go.mod may name an older one.
func withVersion(file []byte) []byte {
	header, rest, _ := bytes.Cut(file, []byte("\n\n"))
	var needs constraint.Expr = &constraint.TagExpr{Tag: "go" + goVersion}
	line, after, _ := bytes.Cut(rest, []byte("\n\n"))
	if own, err := constraint.Parse(string(line)); err == nil {
		needs, rest = &constraint.AndExpr{X: needs, Y: own}, after
	}
	return fmt.Appendf(nil, "%s\n\n//go:build %s\n\n%s", header, needs, rest)
}

func goMod(path string) []byte {
	return []byte(generated + "module " + path + "\n\ngo " + goVersion + "\n")
}

// dependent returns the go.mod and go.sum of a new module in dir. It requires h's module
// through a replace directive, and has the same dependencies.
func (h Home) dependent(path, dir string) (Module, error) {
	dir, err := resolve(dir)
	if err != nil {
		return nil, err
	}
	local := func(target string) string {
		if !filepath.IsAbs(target) {
			target = filepath.Join(h.root, target)
		}
		if relative, err := filepath.Rel(dir, target); err == nil {
			return "./" + filepath.ToSlash(relative)
		}
		return target
	}
	used, language := h.mod.Module.Mod.Path, goVersion
	if h.mod.Go != nil && version.Compare("go"+h.mod.Go.Version, "go"+language) > 0 {
		language = h.mod.Go.Version
	}
	_, major, _ := module.SplitPathVersion(used)
	text := fmt.Appendf(nil, "%smodule %q\n\ngo %s\n\nrequire %q %s.0.0\n", generated, path, language, used, cmp.Or(module.PathMajorPrefix(major), "v0"))
	for _, r := range h.mod.Require {
		text = fmt.Appendf(text, "require %q %s\n", r.Mod.Path, r.Mod.Version)
	}
	text = fmt.Appendf(text, "\nreplace %q => %q\n", used, local(h.root))
	for _, r := range h.mod.Replace {
		target := r.New
		if modfile.IsDirectoryPath(target.Path) {
			target.Path = local(target.Path)
		}
		text = fmt.Appendf(text, "replace %q %s => %q %s\n", r.Old.Path, r.Old.Version, target.Path, target.Version)
	}
	mod, err := modfile.Parse("go.mod", text, nil)
	if err != nil {
		return nil, err
	}
	files := Module{"go.mod": modfile.Format(mod.Syntax)}
	if sums, err := os.ReadFile(filepath.Join(h.root, "go.sum")); err == nil {
		files["go.sum"] = sums
	}
	return files, nil
}
