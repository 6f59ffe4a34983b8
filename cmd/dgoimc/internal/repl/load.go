package repl

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
)

// A loader adds definitions to a copy of the scope, so that a failure adds none.
type loader struct {
	scope
	files []fs.FileInfo   // in the order in which they were opened
	chain []frontend.File // those still being read
	names []string
}

// load takes the definitions of a library or a program. A program's own term is
// defined too, and its name returned.
func (l *loader) load(name string) (main string, err error) {
	if name == "-" {
		return "", errors.New("cannot load standard input: the session itself is read from it")
	}
	file, err := frontend.ReadFile(name)
	if err != nil {
		return "", err
	}
	same := func(f frontend.File) bool { return os.SameFile(f.Info, file.Info) }
	if slices.ContainsFunc(l.chain, same) {
		return "", fmt.Errorf("the imports form a cycle: %s imports %s", l.chain[len(l.chain)-1].Name, name)
	} else if slices.ContainsFunc(l.files, func(f fs.FileInfo) bool { return os.SameFile(f, file.Info) }) {
		return "", nil
	}
	l.files, l.chain = append(l.files, file.Info), append(l.chain, file)
	defer func() { l.chain = l.chain[:len(l.chain)-1] }()

	text, err := textOf(file)
	if err != nil {
		return "", err
	}
	o := split(name, text, true)
	if err := l.add(o, filepath.Dir(name)); err != nil || o.term == nil {
		return "", err
	}
	if l.latest[o.term.text] != nil {
		return o.term.text, nil
	}
	// If the term used the name, it would be recursive.
	for main = "main"; slices.ContainsFunc(scan(o.term.text), func(t token) bool { return t.text == main }); {
		main += "'"
	}
	whole := *o.term
	whole.text, whole.line, whole.column = main+" =\n"+o.term.indented(), whole.line-1, 1
	return main, l.define(&definition{name: main, passage: whole, value: *o.term})
}

// add takes an outline's imports, which are relative to dir, and its definitions.
func (l *loader) add(o outline, dir string) error {
	for _, quoted := range o.imports {
		name, err := strconv.Unquote(quoted)
		if err != nil {
			return fmt.Errorf("the import %s is not a well-formed string", quoted)
		}
		if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
			name = filepath.Join(dir, name)
		}
		if _, err := l.load(name); err != nil {
			return err
		}
	}
	for _, d := range o.definitions {
		if err := l.define(d); err != nil {
			return err
		}
		l.names = append(l.names, d.name)
	}
	return nil
}

// textOf returns a file as .lam text.
func textOf(file frontend.File) (string, error) {
	if text, ok := file.Text(); ok {
		return string(text), nil
	}
	parsed, err := file.Parse(frontend.Options{})
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = parsed.Write(&text, frontend.Lam)
	return text.String(), err
}
