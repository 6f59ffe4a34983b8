package driver

import (
	"context"
	"path/filepath"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/foreign"
	"github.com/dgoim/dgoimc/internal/gohost/gofunc"
	"github.com/dgoim/dgoimc/internal/gohost/toolchain"
	"github.com/dgoim/dgoimc/runtime/ground"
)

func packagesOf(parsed *frontend.Source) (paths []string) {
	for _, f := range parsed.Functions {
		paths = append(paths, f.Package)
	}
	return paths
}

// reach returns a go command that can build the packages that the program
// calls. It enters the module around the source only if it has to.
func reach(ctx context.Context, g toolchain.Go, parsed *frontend.Source) (toolchain.Go, error) {
	for _, f := range parsed.Functions {
		if isHosted(f) {
			return g, parsed.ErrorAt(f.Pos, "%s is declared with --host, so only a Go program can supply it; "+
				"generate a package with --package, and use no \"@\" beside it", f.Name)
		} else if err := gofunc.CheckPath(f.Package); err != nil {
			return g, parsed.ErrorAt(f.Pos, "%v", err)
		}
	}
	beyond, err := g.FirstNotStandard(ctx, packagesOf(parsed))
	if err != nil || beyond < 0 {
		return g, err
	}
	f := parsed.Functions[beyond]
	home, err := toolchain.FindHome(filepath.Dir(parsed.Name))
	if err != nil {
		return g, parsed.ErrorAt(f.Pos, "cannot load package %s: %v", f.Package, err)
	} else if home == nil {
		return g, parsed.ErrorAt(f.Pos, "package %s is not in the standard library, and there is no go.mod around %s", f.Package, parsed.Name)
	}
	if g, err = g.Within(ctx, home); err != nil && ctx.Err() == nil {
		err = parsed.ErrorAt(f.Pos, "cannot load package %s: %v", f.Package, err)
	}
	return g, err
}

// link checks the program's Go functions, and gives each its parameters.
func link(ctx context.Context, g toolchain.Go, parsed *frontend.Source) (all []foreign.Signature, err error) {
	var loaded gofunc.Packages
	err = g.Visit(func(dir string, env []string) error {
		loaded, err = gofunc.Load(ctx, dir, env, packagesOf(parsed))
		return err
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, parsed.ErrorAt(parsed.Functions[0].Pos, "cannot load the Go packages: %v", err)
	}
	for _, f := range parsed.Functions {
		s, err := loaded.Find(f.Package, f.Name, g.Importer())
		if err != nil {
			return nil, parsed.ErrorAt(f.Pos, "%v", err)
		}
		var params []ground.Kind
		for _, t := range s.Params {
			params = append(params, t.Kind())
		}
		parsed.Link(f, params, s.Result != foreign.Nothing)
		all = append(all, s)
	}
	return all, nil
}
