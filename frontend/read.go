package frontend

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// A File is a source that is not yet parsed.
type File struct {
	Name string
	Data []byte
	Info fs.FileInfo // where it came from, or nil
}

// ReadFile reads a source in any format. The name "-" means standard input.
func ReadFile(name string) (File, error) {
	if name == "-" {
		return read("<stdin>", os.Stdin)
	}
	return open(name)
}

func open(name string) (File, error) {
	f, err := os.Open(name)
	if err != nil {
		return File{}, cannotRead(name, err)
	}
	defer f.Close()
	return read(name, f)
}

func read(name string, f *os.File) (File, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("it is a directory")
	case info.Size() > MaxSourceBytes:
		err = fmt.Errorf("it is larger than the limit of %d MiB", MaxSourceBytes>>20)
	}
	if err != nil {
		return File{}, cannotRead(name, err)
	}
	// One byte past the limit is enough for the parser to refuse an endless stream.
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(f, MaxSourceBytes+1)); err != nil {
		return File{}, cannotRead(name, err)
	}
	return File{name, data.Bytes(), info}, nil
}

func cannotRead(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}
