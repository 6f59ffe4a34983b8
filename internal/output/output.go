// Package output writes the files that a user asks for, such as an executable or a picture. It
// writes to a temporary file and then renames that, so a failure leaves any existing file as
// it was. It also refuses to overwrite the program's own source or input.
package output

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Check returns an error if the file out cannot be written, is standard input, or is one of
// inputs, the program and its libraries. Call it before doing any work.
// Flag is the flag that named out.
func Check(out, flag string, inputs []fs.FileInfo) error {
	info, err := os.Stat(out)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(out)); err != nil {
			return fmt.Errorf("cannot write %s: there is no directory %s", out, filepath.Dir(out))
		}
		return nil
	case err != nil:
		return Failed(out, err)
	case info.IsDir():
		return fmt.Errorf("the output %s is a directory; choose another with %s", out, flag)
	case slices.ContainsFunc(inputs, func(input fs.FileInfo) bool { return os.SameFile(info, input) }):
		return fmt.Errorf("the output %s would overwrite the source; choose another with %s", out, flag)
	}
	return CheckStream(out, flag, os.Stdin)
}

// CheckStream returns an error if the file out is the one that a run reads as its input.
func CheckStream(out, flag string, in io.Reader) error {
	file, ok := in.(*os.File)
	if !ok {
		return nil
	}
	input, _ := file.Stat()
	if info, err := os.Stat(out); err == nil && info.Mode().IsRegular() && os.SameFile(info, input) {
		return fmt.Errorf("the output %s would overwrite the input; choose another with %s", out, flag)
	}
	return nil
}

// Save replaces a file atomically, so that a reader sees either the old contents or the new.
// It follows a symbolic link, and writes directly to a device such as /dev/null.
func Save(name string, data []byte, perm fs.FileMode) error {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return Failed(name, os.WriteFile(name, data, perm))
	}
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		target = name
	}
	return Failed(name, Rename(target, data, perm))
}

// TempPrefix starts the name of a file that is not yet complete.
const TempPrefix = ".dgoimc-"

// Rename writes data to a temporary file beside name, and renames that to name.
func Rename(name string, data []byte, perm fs.FileMode) error {
	temp := filepath.Join(filepath.Dir(name), TempPrefix+rand.Text())
	err := os.WriteFile(temp, data, perm)
	if err == nil {
		err = os.Rename(temp, name)
	}
	if err != nil {
		os.Remove(temp)
	}
	return err
}

// Failed turns an error of writing into one that names the user's file, since err may name a
// temporary one. It returns nil if err is nil.
func Failed(name string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
