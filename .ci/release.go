// Release builds an archive of dgoimc for each platform, one of the playground's site, and
// a file of their checksums. The same commit and the same Go give the same bytes. The
// playground needs npm. From the top of a checkout:
//
//	go run .ci/release.go [-o DIR] [-version VERSION] [OS/ARCH | playground]...
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const playground = "playground"

var targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64", playground}

// neutral overrides the settings that would make one machine's build differ from another's.
var neutral = []string{"CGO_ENABLED=0", "GOFLAGS=-buildvcs=false", "GOWORK=off", "GOAMD64=v1", "GOARM64=v8.0", "GOWASM="}

// A member is a file of an archive.
type member struct {
	name string
	mode fs.FileMode
	data []byte
}

// A release is what all its archives have in common.
type release struct {
	version string
	time    time.Time // of the commit
	manual  []member
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	dir := flag.String("o", "dist", "write the archives to `DIR`")
	version := flag.String("version", "", "call the release `VERSION`; by default what git describe says")
	flag.Parse()
	if flag.NArg() > 0 {
		targets = flag.Args()
	}
	if err := run(*dir, *version); err != nil {
		log.Fatal(err)
	}
}

func run(dir, version string) error {
	r, err := describe(version)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, data, err := r.archive(target)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), data, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		fmt.Println(filepath.Join(dir, name))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums, 0o666)
}

func describe(version string) (release, error) {
	described, describeErr := output(nil, "git", "describe", "--tags", "--always", "--dirty")
	committed, logErr := output(nil, "git", "log", "-1", "--no-show-signature", "--format=%ct")
	names, listErr := output(nil, "git", "ls-files", "-z", "--", "README.md", "LICENSE*", "docs", "examples", ":!*.go")
	seconds, parseErr := strconv.ParseInt(committed, 10, 64)
	if err := cmp.Or(describeErr, logErr, listErr, parseErr); err != nil {
		return release{}, err
	}
	r := release{version: cmp.Or(version, described), time: time.Unix(seconds, 0).UTC()}
	for name := range strings.FieldsFuncSeq(names, func(c rune) bool { return c == 0 }) {
		data, err := os.ReadFile(name)
		if err != nil {
			return r, err
		}
		r.manual = append(r.manual, member{name, 0o644, data})
	}
	return r, nil
}

func (r release) archive(target string) (name string, data []byte, err error) {
	if target == playground {
		return r.site()
	}
	goos, goarch, ok := strings.Cut(target, "/")
	if !ok {
		return "", nil, fmt.Errorf("want OS/ARCH, such as linux/amd64, or %s", playground)
	}
	executable, err := r.build(goos, goarch)
	if err != nil {
		return "", nil, err
	}
	program, extension, pack := "dgoimc", ".tar.gz", r.tarball
	if goos == "windows" {
		program, extension, pack = "dgoimc.exe", ".zip", r.zipFile
	}
	top := strings.Join([]string{"dgoimc", r.version, goos, goarch}, "-")
	members := append([]member{{program, 0o755, executable}}, r.manual...)
	for i := range members {
		members[i].name = top + "/" + members[i].name
	}
	data, err = pack(members)
	return top + extension, data, err
}

// site returns the archive of the playground.
func (r release) site() (name string, data []byte, err error) {
	scratch, err := os.MkdirTemp("", "dgoimc-release-")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(scratch)
	if _, err := output(neutral, "go", "run", "./cmd/dgoimc/playground", "-o", scratch); err != nil {
		return "", nil, err
	}
	top := "dgoimc-" + r.version + "-" + playground
	entries, err := os.ReadDir(scratch)
	var members []member
	for _, entry := range entries {
		contents, readErr := os.ReadFile(filepath.Join(scratch, entry.Name()))
		members, err = append(members, member{top + "/" + entry.Name(), 0o644, contents}), cmp.Or(err, readErr)
	}
	data, packErr := r.tarball(members)
	return top + ".tar.gz", data, cmp.Or(err, packErr)
}

func (r release) build(goos, goarch string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "dgoimc-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	built, env := filepath.Join(scratch, "dgoimc"), append([]string{"GOOS=" + goos, "GOARCH=" + goarch}, neutral...)
	ldflags := "-ldflags=-s -w -X github.com/dgoim/dgoimc/internal/version.release=" + r.version
	if _, err := output(env, "go", "build", "-trimpath", ldflags, "-o", built, "./cmd/dgoimc"); err != nil {
		return nil, err
	}
	return os.ReadFile(built)
}

func (r release) tarball(members []member) ([]byte, error) {
	var b bytes.Buffer
	compressed := gzip.NewWriter(&b)
	w := tar.NewWriter(compressed)
	for _, m := range members {
		headerErr := w.WriteHeader(&tar.Header{Name: m.name, Mode: int64(m.mode), Size: int64(len(m.data)), ModTime: r.time})
		if _, err := w.Write(m.data); headerErr != nil || err != nil {
			return nil, cmp.Or(headerErr, err)
		}
	}
	err := cmp.Or(w.Close(), compressed.Close())
	return b.Bytes(), err
}

func (r release) zipFile(members []member) ([]byte, error) {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name, Method: zip.Deflate, Modified: r.time}
		header.SetMode(m.mode)
		f, err := w.CreateHeader(header)
		if err == nil {
			_, err = f.Write(m.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return b.Bytes(), err
}

// output runs a command with more variables in its environment.
func output(env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(text)), nil
}
