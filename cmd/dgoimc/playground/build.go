package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	esbuild "github.com/evanw/esbuild/pkg/api"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/tools/view/viewer"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
)

const thisPackage = "github.com/dgoim/dgoimc/cmd/dgoimc/playground"

// A site is the contents of each file, by name.
type site map[string][]byte

const (
	indexFile    = "index.html"
	engineFile   = "engine.wasm"
	licencesFile = "licences.txt"
)

// siteFiles are the names in a site.
var siteFiles = []string{engineFile, "worker.js", "page.js", "page.css", licencesFile, indexFile}

// build makes the site from the checkout. It works in a temporary folder, since npm's
// packages hold Go files that would become part of the module if they lay in it.
func build(log io.Writer) (site, error) {
	if _, err := exec.LookPath("npm"); err != nil {
		return nil, errors.New(`there is no "npm" on the PATH, and the playground's editor comes from npm: install Node.js, which includes it`)
	}
	found, err := run("", nil, "go", "list", "-f", "{{.Dir}}\n{{context.GOROOT}}", thisPackage)
	if err != nil {
		return nil, fmt.Errorf("cannot find the playground's source, so run this in a checkout of dgoimc: %w", err)
	}
	source, goroot, _ := strings.Cut(found, "\n")
	work, err := os.MkdirTemp("", "dgoimc-playground-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work)
	if err := os.CopyFS(work, os.DirFS(filepath.Join(source, "web"))); err != nil {
		return nil, err
	}

	fmt.Fprintln(log, "playground: installing the editor with npm")
	if _, err := run(work, nil, "npm", "ci", "--omit=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund", "--no-update-notifier"); err != nil {
		return nil, err
	}
	s := site{}
	if err := cmp.Or(s.bundle(work, goroot), s.addIndex(work), s.addLicences(work, goroot)); err != nil {
		return nil, err
	}
	fmt.Fprintln(log, "playground: compiling the engine to WebAssembly")
	engine := filepath.Join(work, engineFile)
	if _, err := run(source, []string{"GOOS=js", "GOARCH=wasm"}, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", engine, "./internal/worker"); err != nil {
		return nil, err
	}
	s[engineFile], err = os.ReadFile(engine)
	return s, err
}

// bundle adds the scripts and the style sheet.
func (s site) bundle(work, goroot string) error {
	result := esbuild.Build(esbuild.BuildOptions{
		AbsWorkingDir: work, EntryPoints: []string{"page.js", "worker.js", "page.css"}, Outdir: "out",
		Bundle: true, MinifyWhitespace: true, MinifyIdentifiers: true, MinifySyntax: true,
		Target: esbuild.ES2022, Charset: esbuild.CharsetASCII, // a file server may name no encoding
		Loader: map[string]esbuild.Loader{".lam": esbuild.LoaderText},
		Alias:  map[string]string{"wasm_exec": filepath.Join(goroot, "lib", "wasm", "wasm_exec.js")},
	})
	if len(result.Errors) > 0 {
		messages := esbuild.FormatMessages(result.Errors, esbuild.FormatMessagesOptions{Kind: esbuild.ErrorMessage})
		return errors.New("cannot bundle the page:\n" + strings.Join(messages, ""))
	}
	for _, f := range result.OutputFiles {
		s[filepath.Base(f.Path)] = f.Contents
	}
	return nil
}

// addIndex adds the page. The Machine view is a page of package viewer in a frame, which
// inherits this page's security policy, so the policy must allow that page's script.
func (s site) addIndex(work string) error {
	index, readErr := os.ReadFile(filepath.Join(work, indexFile))
	term, parseErr := frontend.Parse("", []byte(`\x.x`), frontend.Options{Text: true})
	if err := cmp.Or(readErr, parseErr); err != nil {
		return err
	}
	page, err := viewer.Within(budget.None(), "", term, watch.Options{})
	if err != nil {
		return err
	}
	hash := regexp.MustCompile(`'sha256-[^']+'`).Find(page.HTML)
	if hash == nil {
		return errors.New("the viewer's page does not state the hash of its script")
	}
	s[indexFile] = bytes.Replace(index, []byte("VIEWER_SCRIPT"), hash, 1)
	return nil
}

// addLicences adds the notices that must go with copies of Go's library and npm's packages.
func (s site) addLicences(work, goroot string) error {
	modules := filepath.Join(work, "node_modules")
	plain, _ := filepath.Glob(filepath.Join(modules, "*", "LICENSE*")) // the patterns are well formed
	scoped, _ := filepath.Glob(filepath.Join(modules, "@*", "*", "LICENSE*"))
	if text, err := os.ReadFile(filepath.Join(goroot, "LICENSE")); err == nil { // Debian keeps it elsewhere
		s[licencesFile] = fmt.Appendf(nil, "== Go and golang.org/x\n\n%s\n", text)
	}
	for _, name := range append(scoped, plain...) {
		text, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		s[licencesFile] = fmt.Appendf(s[licencesFile], "== %s\n\n%s\n", filepath.ToSlash(filepath.Dir(name)[len(modules)+1:]), text)
	}
	return nil
}

// run runs a command in a folder, with more variables in its environment, and returns its output.
func run(dir string, env []string, name string, args ...string) (string, error) {
	var log bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &log
	cmd.Env = append(cmd.Environ(), env...)
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", name, args[0], err, bytes.TrimSpace(log.Bytes()))
	}
	return strings.TrimSpace(string(text)), nil
}
