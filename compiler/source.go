// Package compiler is dgoimc as a Go API. It joins the stages:
//
//	source ─frontend→ initial graph ─fuse→ blocks ─codegen→ Go ─go build→ executable
//
// Build and Run go all the way. Eval stops at the graph, and runs it in process.
package compiler

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/dgoim/dgoimc/frontend"
)

// A Source is a program that is not yet parsed.
type Source struct {
	name string
	data []byte
	text bool        // known to be .lam text
	file fs.FileInfo // where it came from, so that no output overwrites it
}

// Text returns a program in .lam text. Messages call it name.
func Text(name, text string) Source { return Source{name: name, data: []byte(text), text: true} }

// ReadFile reads a program in any format. The name "-" means standard input.
func ReadFile(name string) (Source, error) {
	if name == "-" {
		return read("<stdin>", os.Stdin)
	}
	f, err := os.Open(name)
	if err != nil {
		return Source{}, cannotRead(name, err)
	}
	defer f.Close()
	return read(name, f)
}

func read(name string, f *os.File) (Source, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("it is a directory")
	case info.Size() > frontend.MaxSourceBytes:
		err = fmt.Errorf("it is larger than the limit of %d MiB", frontend.MaxSourceBytes>>20)
	}
	if err != nil {
		return Source{}, cannotRead(name, err)
	}
	// One byte past the limit is enough for the parser to refuse an endless stream.
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(f, frontend.MaxSourceBytes+1)); err != nil {
		return Source{}, cannotRead(name, err)
	}
	return Source{name: name, data: data.Bytes(), file: info}, nil
}

func cannotRead(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

func (s Source) parse(allowFree bool) (*frontend.Source, error) {
	return frontend.Parse(s.name, s.data, frontend.Options{AllowFree: allowFree, Text: s.text})
}

// Convert writes a closed program in another format. It calls note if the input
// embedded in the source cannot be kept as it is.
func Convert(w io.Writer, s Source, to frontend.Format, note func(string)) error {
	parsed, err := s.parse(false)
	if err != nil {
		return err
	}
	switch {
	case parsed.KeepsInput(to):
	case to == frontend.Lam:
		note(fmt.Sprintf("dropped the input embedded in %s (%d B): .lam text has no place for it", s.name, len(parsed.Input)))
	default:
		note(fmt.Sprintf("the input embedded in %s will lose its white space: after ASCII digits it counts as layout", s.name))
	}
	return parsed.Write(w, to)
}
