package frontend

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
)

// A library is a file that holds a let with no "in". However often it is
// imported, its definitions go around the program once.
type library struct {
	File
	imports []*library
	own     []definition
	done    bool
}

// A definition is a finished "a = e", which is not yet around any term.
type definition struct {
	binder, pos uint32
	value       term.Ref
}

// surround makes the finished term the body of a definition.
func (p *parser) surround(d definition) {
	p.term.Root = p.node(term.App, p.node(term.Lam, d.binder, p.term.Root, d.pos), d.value, d.pos)
}

// atImport reports whether t starts an import. The word is no keyword: before
// a string it has no other meaning, unless it is bound.
func (p *parser) atImport(t syntax.Token) bool {
	after := syntax.Scanner{Data: p.Data, Offset: t.End}
	return string(p.Text(t)) == "import" && after.Next().Kind == syntax.String
}

// imports reads the imports at the top of the last file of chain, and loads them.
func (p *parser) imports(chain []*library) error {
	importer := chain[len(chain)-1]
	for p.atImport(p.Peek()) {
		p.Next()
		path := p.Next()
		if p.Peek().Kind == syntax.Semicolon {
			p.Next()
		}
		file, scanner := p.file, p.Scanner
		lib, err := p.load(path, chain)
		if err != nil {
			return err
		}
		p.file, p.Scanner, p.last = file, scanner, path
		importer.imports = append(importer.imports, lib)
	}
	return nil
}

func (p *parser) load(path syntax.Token, chain []*library) (*library, error) {
	name, err := p.unquote(path)
	if err != nil {
		return nil, err
	}
	if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(p.file.name), name)
	}
	fail := func(cause string) (*library, error) {
		var names []string
		for _, l := range chain {
			names = append(names, l.Name)
		}
		return nil, p.file.errorAt(path.Start, "%s (%s imports %s)", cause, strings.Join(names, " imports "), name)
	}
	var files fs.FS = system{}
	if s := p.opts.Setting; s.Confined && s.Imports == nil {
		return fail("this program may import nothing")
	} else if s.Confined {
		files, name = s.Imports, filepath.ToSlash(name)
	}
	found, info, err := findLibrary(files, name)
	if err != nil {
		return fail(err.Error())
	}
	for _, l := range p.libraries {
		if !os.SameFile(l.Info, info) && l.Name != found {
			continue
		} else if !l.done {
			return fail("the imports form a cycle")
		}
		return l, nil
	}
	p.source.bytes += info.Size()
	if err := p.checkSize(0); err != nil {
		return nil, err
	}
	in, err := open(files, found)
	if err != nil {
		return fail(err.Error())
	}
	lib := &library{File: in}
	p.libraries, p.source.Files = append(p.libraries, lib), append(p.source.Files, in)
	return lib, p.library(append(chain, lib))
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

// library parses the last file of chain.
func (p *parser) library(chain []*library) (err error) {
	lib := chain[len(chain)-1]
	_, text := decode(lib.Name, lib.Data, true)
	p.file, p.Scanner, p.last = p.source.addFile(lib.Name, text), syntax.Scanner{Data: text}, syntax.Token{}
	if err := p.imports(chain); err != nil {
		return err
	}
	exposed := p.expose(lib)
	switch t := p.Next(); {
	case t.Kind == syntax.Let:
		lib.own, err = p.definitions(t.Start)
	case t.Kind != syntax.EOF || len(lib.imports) == 0:
		err = p.expected(t, `"let" at the start of a library`)
	}
	p.leaveAll(exposed)
	p.imported, lib.done = append(p.imported, lib.own...), true
	return err
}

// definitions reads "a = e; b = e" to the end of the text, and leaves none in scope.
func (p *parser) definitions(start int) (all []definition, err error) {
	p.open(inLibrary, start, binding{})
	if err = p.definition(); err == nil {
		err = p.run()
	}
	if err != nil {
		return nil, err
	}
	for _, f := range slices.Backward(p.stack[1:]) {
		all = append(all, definition{f.binder, p.file.pos(int(f.start)), f.value})
		p.leave(f.binding)
	}
	slices.Reverse(all)
	p.stack = p.stack[:0]
	return all, nil
}

// inOutermostLibraryLet reports whether the innermost open let is a library's own.
func (p *parser) inOutermostLibraryLet() bool { return p.stack[0].kind == inLibrary && p.lets == 0 }

// expose brings into scope what a file imports: first at second hand, then
// directly, so that a later one hides an earlier.
func (p *parser) expose(importer *library) (exposed []binding) {
	var order []*library
	seen := map[*library]bool{}
	var visit func(*library)
	visit = func(l *library) {
		for _, inner := range l.imports {
			if !seen[inner] {
				seen[inner] = true
				visit(inner)
				order = append(order, inner)
			}
		}
	}
	visit(importer)
	for _, l := range append(order, importer.imports...) {
		for _, d := range l.own {
			exposed = append(exposed, p.reveal(d.binder))
		}
	}
	return exposed
}
