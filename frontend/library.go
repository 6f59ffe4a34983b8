package frontend

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/syntax"
)

// A loader reads the files that a program imports, each once.
type loader struct {
	source *Source
	opts   Options
	chain  []*syntax.Unit // still being read, the program first
	done   []*syntax.Unit // each after those that it imports
}

func errorIn(u *syntax.Unit, offset int, format string, args ...any) error {
	return (&file{name: u.Name, data: u.Text}).errorAt(offset, format, args...)
}

// unit reads the flags and the imports at the top of a text.
func (l *loader) unit(in File, text []byte, d syntax.Dialect) (*syntax.Unit, error) {
	u := &syntax.Unit{Name: in.Name, Raw: in.Data, Info: in.Info, Text: text, Code: text, Dialect: d}
	if words, offset := syntax.Stated(text); len(words) > 0 {
		var stated syntax.Flags
		if err := stated.Take(words); err != nil {
			return nil, errorIn(u, offset, "%v", err)
		}
		u.Apply(stated)
	}
	l.chain = append(l.chain, u)
	defer func() { l.chain = l.chain[:len(l.chain)-1] }()
	var direct []*syntax.Unit
	for s := (syntax.Scanner{Data: text}); s.AtImport(s.Peek()); u.Start = s.Offset {
		s.Next()
		library, err := l.load(u, s.Next())
		if err != nil {
			return nil, err
		}
		if direct = append(direct, library); s.Peek().Kind == syntax.Semicolon {
			s.Next()
		}
	}
	// What is imported at second hand comes first, so that a direct import hides it.
	seen := map[*syntax.Unit]bool{}
	for _, library := range direct {
		for _, inner := range append(slices.Clip(library.Imported), library) {
			if !seen[inner] {
				seen[inner], u.Imported = true, append(u.Imported, inner)
			}
		}
	}
	u.Imported = append(u.Imported, direct...)
	return u, nil
}

func (l *loader) load(importer *syntax.Unit, path syntax.Token) (*syntax.Unit, error) {
	p := parser{Scanner: syntax.Scanner{Data: importer.Text}, file: &file{name: importer.Name, data: importer.Text}}
	name, err := p.unquote(path)
	if err != nil {
		return nil, err
	}
	if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(importer.Name), name)
	}
	fail := func(cause string) (*syntax.Unit, error) {
		var names []string
		for _, u := range l.chain {
			names = append(names, u.Name)
		}
		return nil, errorIn(importer, path.Start, "%s (%s imports %s)", cause, strings.Join(names, " imports "), name)
	}
	var files fs.FS = system{}
	if s := l.opts.Setting; s.Confined && s.Imports == nil {
		return fail("this program may import nothing")
	} else if s.Confined {
		files, name = s.Imports, filepath.ToSlash(name)
	}
	found, info, err := findLibrary(files, name)
	if err != nil {
		return fail(err.Error())
	}
	same := func(u *syntax.Unit) bool { return os.SameFile(u.Info, info) || u.Name == found && u != l.chain[0] }
	if slices.ContainsFunc(l.chain, same) {
		return fail("the imports form a cycle")
	} else if i := slices.IndexFunc(l.done, same); i >= 0 {
		return l.done[i], nil
	}
	l.source.bytes += info.Size()
	if err := l.source.limits.check(l.source.Name, size{bytes: l.source.bytes}); err != nil {
		return nil, err
	}
	in, err := open(files, found)
	if err != nil {
		return fail(err.Error())
	}
	_, text := decode(in.Name, in.Data, true)
	u, err := l.unit(in, text, syntax.Dialect{})
	if err != nil {
		return nil, err
	}
	if !u.CutAsLet() {
		u.CutAsList()
	}
	switch {
	case u.Form == syntax.Program:
		return nil, errorIn(u, bytes.LastIndex(text[:u.Terms[0].Start], []byte("in")), `this file is imported, and a library is a "let" with no "in"`)
	case u.Form == syntax.List && len(u.Definitions) == 0 && (len(u.Terms) > 0 || len(u.Imported) == 0):
		err = errorIn(u, u.Start, "this file is imported, but defines nothing")
		fallthrough
	case u.Form == syntax.List:
		err = cmp.Or(l.check(u), err)
	}
	l.done = append(l.done, u)
	return u, err
}

// findLibrary also tries a name's accents both composed and decomposed, since a
// file system may keep them otherwise than an editor.
func findLibrary(files fs.FS, name string) (found string, info fs.FileInfo, err error) {
	for _, found = range []string{name, norm.NFC.String(name), norm.NFD.String(name)} {
		if info, err = fs.Stat(files, found); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	if err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		err = errors.New("it is not a regular file")
	}
	if err != nil {
		return "", nil, cannotRead(name, err)
	}
	return found, info, nil
}
