package editor

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
)

// Imports reports whether the document imports a file, directly or not.
func (d *Document) Imports(file string) bool { return d.library(file) != nil }

// imports returns the quoted path of each import.
func (d *Document) imports() (paths []syntax.Span) {
	s := d.Scan(0, d.Start)
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		if t.Kind == syntax.String {
			paths = append(paths, spanOf(t))
		}
	}
	return paths
}

// pathOf returns the file that an import names.
func (d *Document) pathOf(quoted syntax.Span) string {
	name := filepath.FromSlash(strings.Trim(string(d.Text[quoted.Start:quoted.End]), `"`))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(d.Name), name)
}

// ImportAt returns the library whose path is written at an offset, or nil.
func (d *Document) ImportAt(offset int) *syntax.Unit {
	for _, quoted := range d.imports() {
		if touches(quoted, offset) {
			return d.library(d.pathOf(quoted))
		}
	}
	return nil
}

func (d *Document) library(name string) *syntax.Unit {
	for _, u := range d.Imported {
		if u.Name == name {
			return u
		}
	}
	return nil
}

// importOf returns the import that leads to a file, or else the last one.
func (d *Document) importOf(file string) (quoted syntax.Span) {
	for _, quoted = range d.imports() {
		name := d.pathOf(quoted)
		u := d.library(name)
		if name == file || u != nil && slices.Contains(u.Imported, d.library(file)) {
			break
		}
	}
	return quoted
}
