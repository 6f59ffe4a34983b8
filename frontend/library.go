package frontend

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// A loader reads the files that a program imports, each once.
type loader struct {
	source *Source
	opts   Options
	chain  []*syntax.Unit // still being read, the program first
	done   []*syntax.Unit // each after those that it imports
}

func errorIn(u *syntax.Unit, offset int, format string, args ...any) error {
	return unitFile(u).errorAt(offset, format, args...)
}

// unitFile returns a unit's text as a file with no positions, which serves for messages.
func unitFile(u *syntax.Unit) *file { return &file{name: u.Name, data: u.Text, places: u.Places()} }

// unit reads the flags and the imports at the top of a text.
func (l *loader) unit(in File, text []byte, d syntax.Dialect) (*syntax.Unit, error) {
	u := &syntax.Unit{Name: in.Name, Raw: in.Data, Info: in.Info, Text: text, Code: text, Dialect: d}
	if len(l.chain) == 0 {
		u.Above, u.Fragment = l.opts.Setting.Above, l.opts.Setting.Fragment
	}
	m := l.source.meter
	l.chain = append(l.chain, u)
	defer func() { l.chain = l.chain[:len(l.chain)-1] }()
	var stated syntax.Flags
	for words, offset := range syntax.Stated(text, m) {
		if err := stated.Take(words); err != nil {
			u.Misstated = errorIn(u, offset, "%v", err)
			if err := l.tolerate(u, u.Misstated); err != nil {
				return nil, err
			}
		}
	}
	u.Apply(stated)
	var direct []*syntax.Unit
	for s := (syntax.Scanner{Data: text, Meter: m}); s.AtImport(s.Peek()); u.Start = s.Offset {
		s.Next()
		library, err := l.load(u, s.Next())
		if err == nil {
			direct = append(direct, library)
		} else if err := l.tolerate(u, err); err != nil {
			return nil, err
		}
		if s.Peek().Kind == syntax.Semicolon {
			s.Next()
		}
	}
	// What is imported indirectly comes first, so that a direct import hides it.
	seen, expanded := map[*syntax.Unit]bool{}, map[*syntax.Unit]bool{}
	for _, library := range direct {
		if expanded[library] {
			continue
		}
		expanded[library] = true
		u.AddHosts(library.Hosts)
		for _, inner := range append(slices.Clip(library.Imported), library) {
			if m.tick(); !seen[inner] {
				seen[inner], u.Imported = true, append(u.Imported, inner)
			}
		}
	}
	// Of several imports of one library, only the last can hide anything.
	indirect := len(u.Imported)
	for _, library := range slices.Backward(direct) {
		if expanded[library] {
			expanded[library], u.Imported = false, append(u.Imported, library)
		}
	}
	slices.Reverse(u.Imported[indirect:])
	return u, nil
}

// load reads the library that the string token names, unless it has been read.
func (l *loader) load(importer *syntax.Unit, quoted syntax.Token) (*syntax.Unit, error) {
	m := l.source.meter
	m.Poll()
	p := parser{Scanner: syntax.Scanner{Data: importer.Text}, meter: m, file: unitFile(importer)}
	name, err := p.unquote(quoted)
	if err != nil {
		return nil, err
	}
	fail := func(err error) (*syntax.Unit, error) {
		var names []string
		for _, u := range l.chain {
			names = append(names, u.Name)
		}
		cause := fault.Of(err)
		chain := fmt.Sprintf(" (%s imports %s)", strings.Join(names, " imports "), name)
		return nil, p.file.faultAt(quoted.Start, fault.Error{Message: cause.Message, Advice: cause.Advice, Context: chain})
	}
	const longest = 32 << 10 // which no system allows
	if len(name) > longest {
		return nil, errorIn(importer, quoted.Start, "this path is too long to name a file")
	}
	files := l.opts.Setting.Imports
	if files == nil {
		files = system{}
	}
	if s := l.opts.Setting; s.Confined {
		if name, err = confinedPath(s.Imports, importer, name); err != nil {
			return fail(err)
		}
	} else if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(importer.Name), name)
	}
	found, info, err := findLibrary(files, name)
	if err != nil {
		return fail(err)
	}
	same := func(u *syntax.Unit) bool { return os.SameFile(u.Info, info) || u.Name == found && u != l.chain[0] }
	if slices.ContainsFunc(l.chain, same) {
		return fail(errors.New("the imports form a cycle"))
	} else if i := slices.IndexFunc(l.done, same); i >= 0 {
		return l.done[i], nil
	}
	if err := m.read(info.Size()); err != nil {
		return nil, err
	}
	in, err := open(m.budget, files, found)
	if m.Poll(); errors.As(err, new(*gear.LimitError)) {
		return nil, err
	} else if err != nil {
		return fail(err)
	}
	// A file system may not know a file's size until it is read.
	if err := m.read(int64(len(in.Data)) - info.Size()); err != nil {
		return nil, err
	}
	_, text := decode(m, in.Name, in.Data, true)
	u, err := l.unit(in, text, syntax.Dialect{})
	if err != nil {
		return nil, err
	}
	if err := cut(u, m); err != nil && !l.outlining() {
		return nil, err
	}
	switch {
	case l.outlining():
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

// confinedPath returns the path in imports of a file that a unit imports. What it returns
// without an error satisfies fs.ValidPath, so no file system is asked for anything outside itself.
func confinedPath(imports fs.FS, importer *syntax.Unit, name string) (string, error) {
	if imports == nil {
		return name, &fault.Error{Advice: fault.NoImports}
	}
	from := path.Clean(filepath.ToSlash(importer.Name))
	if !fs.ValidPath(from) || filepath.IsAbs(importer.Name) {
		if from = pathWithin(imports, from, importer.Info); from == "" {
			return name, fmt.Errorf("imports are relative to the program's name, and that is no path in Config.Imports: "+
				"name the program as Imports would, as in compiler.Bytes(%q, data)", filepath.Base(importer.Name))
		}
	}
	name = filepath.ToSlash(name)
	if joined := path.Join(path.Dir(from), name); !path.IsAbs(name) && !filepath.IsAbs(name) && fs.ValidPath(joined) {
		return joined, nil
	}
	return name, cannotRead(name, errors.New("the path leads outside Config.Imports"))
}

// pathWithin returns the end of a file's name under which files has that same file, or "".
func pathWithin(files fs.FS, name string, info fs.FileInfo) string {
	for more := info != nil; more; {
		if _, name, more = strings.Cut(name, "/"); fs.ValidPath(name) {
			if found, err := fs.Stat(files, name); err == nil && os.SameFile(found, info) {
				return name
			}
		}
	}
	return ""
}

// findLibrary looks for a file. It tries the name's accents both composed and decomposed,
// since a file system may store them differently from an editor.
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
