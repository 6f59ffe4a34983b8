package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dgoim/dgoimc/internal/output"
)

// A folder's record lists the checksums of the files that were written there, so that a
// later run can tell them from the user's own.
const (
	recordFile    = "playground.sum"
	recordHeading = "# The files of dgoimc's playground. It replaces a file only if that is listed here.\n"
)

func recordLine(name string, data []byte) []byte {
	return fmt.Appendf(nil, "%x  %s\n", sha256.Sum256(data), name)
}

// checkFolder returns an error if saving a site in dir would replace anything but the
// unchanged files of an earlier site.
func checkFolder(dir string) error {
	if info, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return output.Failed(dir, err)
	} else if !info.IsDir() {
		return fmt.Errorf("%s is not a folder; choose another with -o", dir)
	}
	record, _ := os.ReadFile(filepath.Join(dir, recordFile)) // without one, no file is ours
	for _, name := range append([]string{recordFile}, siteFiles...) {
		path := filepath.Join(dir, name)
		info, err := os.Lstat(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return output.Failed(path, err)
		}
		ours := info.Mode().IsRegular() && bytes.HasPrefix(record, []byte(recordHeading))
		if ours && name != recordFile {
			data, err := os.ReadFile(path)
			ours = err == nil && bytes.Contains(record, recordLine(name, data))
		}
		if !ours {
			return fmt.Errorf("%s would be replaced, and it is not as an earlier run left it; move it away, or choose another folder with -o", path)
		}
	}
	return nil
}

// save writes the site to dir, and leaves other files there alone.
func (s site) save(dir string) error {
	if err := checkFolder(dir); err != nil {
		return err
	} else if err := os.MkdirAll(dir, 0o777); err != nil {
		return output.Failed(dir, err)
	}
	record, recordPath := []byte(recordHeading), filepath.Join(dir, recordFile)
	for _, name := range siteFiles {
		record = append(record, recordLine(name, s[name])...)
	}
	// Until the last file is written the record lists the old ones too, in case we are interrupted.
	old, _ := os.ReadFile(recordPath)
	if err := output.Save(recordPath, append(bytes.Clone(record), old...), 0o666); err != nil {
		return err
	}
	for _, name := range siteFiles {
		if err := output.Save(filepath.Join(dir, name), s[name], 0o666); err != nil {
			return err
		}
	}
	return output.Save(recordPath, record, 0o666)
}
