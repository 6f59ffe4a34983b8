package frontend

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/dgoim/dgoimc/runtime/budget"
)

// A File is a source that is not yet parsed.
type File struct {
	Name string
	Data []byte
	Info fs.FileInfo // where it came from, or nil
}

// ReadFile reads a source in any format. The name "-" means standard input.
func ReadFile(name string) (File, error) { return ReadFileWithin(budget.None(), name) }

// ReadFileWithin is ReadFile, but it stops as soon as the source is too large to parse
// within a budget, or the time is up. It does not interrupt a read that is waiting.
func ReadFileWithin(b *budget.Budget, name string) (File, error) {
	if name == "-" {
		return read(b, "<stdin>", os.Stdin)
	}
	return open(b, system{}, name)
}

// system is all the files of the machine, by their usual names.
type system struct{}

func (system) Open(name string) (fs.File, error)     { return os.Open(name) }
func (system) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

func open(b *budget.Budget, files fs.FS, name string) (File, error) {
	f, err := files.Open(name)
	if err != nil {
		return File{}, cannotRead(name, err)
	}
	defer f.Close()
	return read(b, name, f)
}

func read(b *budget.Budget, name string, f fs.File) (File, error) {
	info, err := f.Stat()
	if err == nil && info.IsDir() {
		err = errors.New("it is a directory")
	}
	if err != nil {
		return File{}, cannotRead(name, err)
	}
	// A stream has no size, and may have no end. It comes in pieces, so that none
	// is copied before it is known to fit.
	var pieces [][]byte
	m, total := meter{limits: standardLimits(), name: name}, int64(0)
	m.budget = b
	for next := info.Size() + 1; ; next = min(total+bytes.MinRead, 1<<20) {
		m.bytesRead = max(total, info.Size())
		if err := cmp.Or(m.check(size{}), b.Poll()); err != nil {
			return File{}, err
		}
		piece := make([]byte, next)
		n, err := io.ReadFull(f, piece)
		pieces, total = append(pieces, piece[:n]), total+int64(n)
		switch {
		case err == nil:
		case err != io.EOF && err != io.ErrUnexpectedEOF:
			return File{}, cannotRead(name, err)
		case len(pieces) == 1:
			return File{name, pieces[0], info}, nil
		default:
			return File{name, bytes.Join(pieces, nil), info}, nil
		}
	}
}

func cannotRead(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}
