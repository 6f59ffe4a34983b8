// Package gofunc finds the signatures of the Go functions that a program names with @, as in
// @"strings.ToUpper", and checks that their types are supported. It loads their packages with
// go/packages. That takes about a second, so it is done only for a program that has an @.
package gofunc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"

	"github.com/dgoim/dgoimc/internal/foreign"
)

// CheckPath returns an error unless path names a single package. The go command would treat a
// pattern such as "std" or "a/..." as many.
func CheckPath(path string) error {
	if module.CheckImportPath(path) != nil || strings.Contains(path, "...") ||
		slices.Contains([]string{"all", "std", "cmd", "tool", "work", "main", "builtin", "C"}, path) {
		return fmt.Errorf("%q is not the import path of a package", path)
	}
	return nil
}

// visible reports whether Go's rule for internal packages lets importer import path.
func visible(path, importer string) bool {
	i := strings.LastIndex("/"+path+"/", "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix(importer+"/", path[:i])
}

// Packages are loaded packages, by import path.
type Packages map[string]*packages.Package

// Load type-checks packages as the go command sees them in dir.
func Load(ctx context.Context, dir string, env, paths []string) (Packages, error) {
	load := func(more packages.LoadMode) ([]*packages.Package, error) {
		return packages.Load(&packages.Config{
			Context: ctx, Dir: dir, Env: append(slices.Clip(env), "GOPACKAGESDRIVER=off"),
			Mode:       packages.NeedName | packages.NeedTypes | more,
			BuildFlags: []string{"-trimpath"}, // as in the build, which then finds them compiled
		}, paths...)
	}
	loaded, err := load(0)
	all := Packages{}
	for _, p := range loaded {
		all[p.ID] = p
	}
	// After an error, load again from source. That is slow, but it finds an error in a
	// dependency, and it works when a later Go writes compiled packages in a format that
	// go/packages cannot read.
	if slices.ContainsFunc(loaded, func(p *packages.Package) bool { return len(p.Errors) > 0 }) {
		loaded, err = load(packages.NeedImports | packages.NeedDeps)
		for _, p := range loaded {
			if quick := all[p.ID]; quick != nil && len(quick.Errors) > 0 {
				p.Errors, all[p.ID] = causes(p, quick.Errors), p
			}
		}
	}
	return all, cmp.Or(ctx.Err(), err)
}

// causes returns the errors that the go command found in p and its dependencies, followed by
// those in compiled, from the first load. It drops the errors of our own type checker, which
// may only have met the syntax of a later Go.
func causes(p *packages.Package, compiled []packages.Error) (all []packages.Error) {
	for p := range packages.Postorder([]*packages.Package{p}) {
		all = append(all, p.Errors...)
	}
	return slices.DeleteFunc(append(all, compiled...), func(e packages.Error) bool { return e.Kind != packages.ListError })
}

// Find returns a function's signature, or why the package importer cannot call it.
func (all Packages) Find(path, name, importer string) (foreign.Signature, error) {
	p := all[path]
	switch {
	case p == nil:
		return foreign.Signature{}, fmt.Errorf("there is no package %s", path)
	case len(p.Errors) > 0:
		return foreign.Signature{}, fmt.Errorf("cannot load package %s: %s", path, explain(p.Errors[0]))
	case !visible(path, importer):
		return foreign.Signature{}, fmt.Errorf("package %s is internal, and this source is outside the tree that may import it", path)
	case p.Name == "main":
		return foreign.Signature{}, fmt.Errorf("package %s is a program, which Go cannot import", path)
	case !token.IsExported(name):
		return foreign.Signature{}, fmt.Errorf("%s is not an exported name%s", name, suggest(p.Types, name))
	}
	switch object := p.Types.Scope().Lookup(name).(type) {
	case nil:
		if p.IllTyped {
			return foreign.Signature{}, fmt.Errorf("found no function %s in package %s%s; if it is there, dgoimc must be rebuilt with the Go that the package needs, since %s cannot read all of it", name, path, suggest(p.Types, name), runtime.Version())
		}
		return foreign.Signature{}, fmt.Errorf("package %s has no function %s%s", path, name, suggest(p.Types, name))
	case *types.Func:
		s := foreign.Signature{Path: path, Package: p.Name, Name: name}
		if err := read(&s, object.Signature()); err != nil {
			return s, fmt.Errorf("cannot call %s: %w", types.ObjectString(object, (*types.Package).Name), err)
		}
		return s, nil
	}
	return foreign.Signature{}, fmt.Errorf("%s.%s is not a function", path, name)
}

func explain(e packages.Error) string {
	text := strings.TrimSpace(e.Msg)
	if e.Pos != "" && e.Pos != "-" {
		text = e.Pos + ": " + text
	}
	if strings.Contains(text, "GOPROXY=off") || strings.Contains(text, "missing go.sum entry") {
		text += `; dgoimc builds offline, so first run "go get" or "go mod download" in the module`
	}
	return text
}

func suggest(p *types.Package, name string) string {
	best, limit := "", 2
	for _, candidate := range p.Scope().Names() {
		_, isFunction := p.Scope().Lookup(candidate).(*types.Func)
		if !isFunction || !token.IsExported(candidate) || len(name) > len(candidate)+limit {
			continue
		}
		if d := levenshtein.ComputeDistance(name, candidate); d <= limit {
			best, limit = fmt.Sprintf("; did you mean %s?", candidate), d-1
		}
	}
	return best
}

func read(s *foreign.Signature, signature *types.Signature) error {
	results := slices.Collect(signature.Results().Variables())
	if n := len(results); n > 0 && types.Identical(results[n-1].Type(), types.Universe.Lookup("error").Type()) {
		results, s.Fails = results[:n-1], true
	}
	switch {
	case signature.TypeParams().Len() > 0:
		return errors.New("it is generic")
	case signature.Variadic():
		return errors.New("it is variadic")
	case len(results) > 1:
		return errors.New("it has more than one result besides a final error")
	}
	for param := range signature.Params().Variables() {
		t, err := classify(param.Type())
		if err != nil {
			return err
		}
		s.Params = append(s.Params, t)
	}
	var err error
	if len(results) > 0 {
		s.Result, err = classify(results[0].Type())
	}
	return err
}

func classify(t types.Type) (foreign.Type, error) {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		switch {
		case u.Kind() == types.Uint64:
			return foreign.Bits, nil
		case u.Info()&types.IsInteger != 0:
			return foreign.Integer, nil
		case u.Kind() == types.Bool:
			return foreign.Boolean, nil
		case u.Kind() == types.String:
			return foreign.Text, nil
		}
	case *types.Slice:
		if types.Identical(u.Elem(), types.Typ[types.Byte]) {
			return foreign.Text, nil
		}
	}
	return foreign.Nothing, fmt.Errorf("the type %s is not supported; integers, bool, string and []byte are", types.TypeString(t, (*types.Package).Name))
}
