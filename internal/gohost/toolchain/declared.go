package toolchain

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
)

// Declared returns the names that the user's own files in dir declare in a package, each with its
// file. It passes over what it cannot read, which the go command will report.
func Declared(dir, packageName string) map[string]string {
	names := map[string]string{}
	ours, _ := readManifest(dir)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if filepath.Ext(name) != ".go" || strings.ContainsAny(name[:1], "._") || ours.lists(dir, name) {
			continue
		}
		file, _ := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, name), nil, parser.SkipObjectResolution)
		if file == nil || file.Name.Name != packageName {
			continue
		}
		for _, d := range file.Decls {
			for _, id := range declaredBy(d) {
				names[id.Name] = name
			}
		}
	}
	return names
}

func declaredBy(d ast.Decl) (ids []*ast.Ident) {
	switch d := d.(type) {
	case *ast.FuncDecl:
		if d.Recv == nil {
			ids = append(ids, d.Name)
		}
	case *ast.GenDecl:
		for _, spec := range d.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				ids = append(ids, spec.Name)
			case *ast.ValueSpec:
				ids = append(ids, spec.Names...)
			}
		}
	}
	return ids
}
