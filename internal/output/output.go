// Package output writes the files that a user asks for, so that a failure loses
// none that was there.
package output

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Check reports, before any work is done, why a file must not or cannot be written
// to out, which flag has named. Inputs are the program and its libraries.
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
	return nil
}

// Save writes a file so that others see all of the old or all of the new.
// It writes through a link, and into a device such as /dev/null.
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

// Rename writes a file under another name, and then gives it its own.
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

// Failed names the user's file, where err may name a temporary one.
func Failed(name string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
