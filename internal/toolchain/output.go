package toolchain

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/dgoim/dgoimc/frontend"
)

// CheckOutput reports, before any work is done, why an executable must not or
// cannot be written to out. Inputs are the program and its libraries.
func CheckOutput(out string, inputs []frontend.File) error {
	info, err := os.Stat(out)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(out)); err != nil {
			return fmt.Errorf("cannot write %s: there is no directory %s", out, filepath.Dir(out))
		}
		return nil
	case err != nil:
		return cannotWrite(out, err)
	case info.IsDir():
		return fmt.Errorf("the output %s is a directory; choose another with -o", out)
	case slices.ContainsFunc(inputs, func(f frontend.File) bool { return f.Info != nil && os.SameFile(info, f.Info) }):
		return fmt.Errorf("the output %s would overwrite the source; choose another with -o", out)
	}
	return nil
}

// replace writes a file so that others see all of the old or all of the new.
// It writes through a link, and into a device such as /dev/null.
func replace(name string, data []byte, perm fs.FileMode) error {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return cannotWrite(name, os.WriteFile(name, data, perm))
	}
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		target = name
	}
	return cannotWrite(name, rename(target, data, perm))
}

const tempPrefix = ".dgoimc-"

// rename writes a file under another name, and then gives it its own.
func rename(name string, data []byte, perm fs.FileMode) error {
	temp := filepath.Join(filepath.Dir(name), tempPrefix+rand.Text())
	err := os.WriteFile(temp, data, perm)
	if err == nil {
		err = os.Rename(temp, name)
	}
	if err != nil {
		os.Remove(temp)
	}
	return err
}

// cannotWrite names the user's file, where err may name a temporary one.
func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
