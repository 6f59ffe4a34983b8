package lsp

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/tools/editor"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// A workspace is what the server knows at one moment. A copy of it never changes.
type workspace struct {
	buffers
	limits   budget.Limits
	encoding protocol.PositionEncodingKind
	roots    []string // the folders that the client has open
}

// configure takes the client's folders, and the first of its encodings that the server has.
func (w *workspace) configure(p *protocol.InitializeParams) {
	w.encoding = protocol.PositionEncodingKindUTF16
	if general := p.Capabilities.General; general != nil {
		for _, offered := range slices.Backward(general.PositionEncodings) {
			if widths[offered] != nil {
				w.encoding = offered
			}
		}
	}
	folders, _ := p.WorkspaceFolders.Get()
	for _, folder := range folders {
		w.roots = append(w.roots, pathOf(folder.URI))
	}
	//lint:ignore SA1019 some clients name no folder but this one
	if root := p.RootURI; len(w.roots) == 0 && root != nil {
		w.roots = []string{pathOf(*root)}
	}
}

// pathOf returns the name of a document's file, or its URI if it has none yet.
func pathOf(u uri.URI) string {
	if !u.IsFile() {
		return string(u)
	}
	return filepath.Clean(u.FsPath())
}

// A buffer is the text of a document that is open in the editor.
type buffer struct {
	uri     uri.URI
	version int32
	text    string
}

// buffers are the open documents, by path. As an fs.FS they are the machine's files, with
// the buffers in front.
type buffers map[string]buffer

// set returns the buffers with one changed.
func (all buffers) set(path string, b buffer) buffers {
	all = maps.Clone(all)
	all[path] = b
	return all
}

func (all buffers) Open(name string) (fs.File, error) {
	if b, ok := all[name]; ok {
		return openBuffer{strings.NewReader(b.text), filepath.Base(name), int64(len(b.text))}, nil
	}
	return os.Open(name)
}

func (all buffers) Stat(name string) (fs.FileInfo, error) {
	if b, ok := all[name]; ok {
		return openBuffer{name: filepath.Base(name), size: int64(len(b.text))}, nil
	}
	return os.Stat(name)
}

// An openBuffer is both the fs.File and the fs.FileInfo of a buffer.
type openBuffer struct {
	io.Reader
	name string
	size int64
}

func (o openBuffer) Stat() (fs.FileInfo, error) { return o, nil }
func (o openBuffer) Name() string               { return o.name }
func (o openBuffer) Size() int64                { return o.size }
func (openBuffer) Close() error                 { return nil }
func (openBuffer) Mode() fs.FileMode            { return 0o444 }
func (openBuffer) ModTime() time.Time           { return time.Time{} }
func (openBuffer) IsDir() bool                  { return false }
func (openBuffer) Sys() any                     { return nil }

// A request is a workspace, and the budget of one piece of work in it.
type request struct {
	workspace
	budget *budget.Budget
}

func (w workspace) request(ctx context.Context) request { return request{w, budget.New(ctx, w.limits)} }

// source returns a buffer, or else a file.
func (r request) source(path string) (driver.Source, error) {
	if b, open := r.buffers[path]; open {
		return driver.Text(path, b.text).Like(driver.Source{Files: r.buffers}), nil
	}
	if !isRegular(path) {
		return driver.Source{}, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%.200q is neither an open document nor a file", path)
	}
	return driver.Source{Files: r.buffers}.Read(r.budget, path)
}

// isRegular reports whether a file can be read without waiting, as a pipe or a terminal cannot.
func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && filepath.IsAbs(path)
}

func (r request) open(path string) (*editor.Document, error) {
	s, err := r.source(path)
	if err != nil {
		return nil, err
	}
	return editor.Open(r.budget, s)
}

func (r request) index(path string) (*editor.Index, error) {
	d, err := r.open(path)
	if err != nil {
		return nil, err
	}
	return d.Index()
}

// sources returns the paths of the buffers, of the sources under the client's folders, and
// of those beside a file. It passes over hidden folders.
func (r request) sources(beside string) ([]string, error) {
	paths := slices.Collect(maps.Keys(r.buffers))
	for i, root := range append([]string{filepath.Dir(beside)}, r.roots...) {
		if !filepath.IsAbs(root) {
			continue
		}
		// The separator makes the walk follow a root that is a symbolic link.
		root += string(filepath.Separator)
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil || path == root:
			case entry.IsDir() && (i == 0 || strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules"):
				return fs.SkipDir
			case entry.Type().IsRegular() && frontend.HasSourceExtension(path):
				paths = append(paths, path)
			}
			return r.budget.Tick()
		})
		if err != nil {
			return nil, err
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths), nil
}

// seeing returns the documents in which a symbol can be used, with the one that asks first.
func (r request) seeing(asker *editor.Index, s *editor.Symbol) ([]*editor.Index, error) {
	all := []*editor.Index{asker}
	if s.Definition == nil || s.Unit == asker.Prelude {
		return all, nil
	}
	home := s.Unit.Name
	paths, err := r.sources(home)
	if err != nil {
		return nil, err
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == home || !r.mayImport(path) })
	for _, path := range append(paths, home) {
		if path == asker.Name {
			continue
		}
		x, err := r.index(path)
		if err != nil {
			return nil, err
		}
		if path == home || x.Imports(home) {
			all = append(all, x)
		}
	}
	return all, r.budget.Poll()
}

// mayImport reports whether a source has the word "import", which is quicker to find than its imports.
func (r request) mayImport(path string) bool {
	if b, open := r.buffers[path]; open {
		return strings.Contains(b.text, "import")
	}
	file, err := frontend.ReadFileWithin(r.budget, path)
	text, isText := file.Text()
	return err == nil && isText && bytes.Contains(text, []byte("import"))
}

// uriOf returns what the client calls a file.
func (w workspace) uriOf(path string) uri.URI {
	return cmp.Or(w.buffers[path].uri, uri.File(path))
}
