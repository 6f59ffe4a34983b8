package testscripts

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
)

// A page of the manual is split into what is inside its code blocks and what is not.
type page struct {
	prose    []string // lines
	examples []example
}

// An example is a line "$ command" of a console block, and the lines under it.
type example struct {
	line            int
	command, output string
}

func pageNames(t *testing.T) (names []string) {
	for _, pattern := range []string{"*.md", "docs/*.md"} {
		found, err := fs.Glob(os.DirFS(".."), pattern)
		if err != nil || len(found) == 0 {
			t.Fatalf("no page matches %s: %v", pattern, err)
		}
		names = append(names, found...)
	}
	return names
}

func readPage(t *testing.T, name string) (p page) {
	data, err := os.ReadFile(filepath.Join("..", name))
	if err != nil {
		t.Fatal(err)
	}
	fence, started := "", false
	for i, line := range strings.Split(string(data), "\n") {
		command, isCommand := strings.CutPrefix(line, "$ ")
		switch {
		case strings.HasPrefix(line, "```") && fence == "":
			fence, started = line, false
		case line == "```":
			fence = ""
		case fence == "":
			p.prose = append(p.prose, line)
		case fence != "```console":
		case isCommand:
			p.examples, started = append(p.examples, example{line: i + 1, command: command}), true
		case started:
			p.examples[len(p.examples)-1].output += line + "\n"
		default:
			t.Fatalf("%s:%d: a console block must start with a command", name, i+1)
		}
	}
	return p
}

// TestManualExamples runs each page's examples in order, in a copy of the checkout.
// Standard error is shown with standard output, as on a terminal.
func TestManualExamples(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || testing.Short() {
		t.Skip("the examples need bash, and some compile")
	}
	termtest.DependOnSources(t)
	for _, name := range pageNames(t) {
		examples := readPage(t, name).examples
		if len(examples) == 0 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			copyCheckout(t, dir)
			for _, e := range examples {
				cmd := exec.CommandContext(t.Context(), "bash", "-c", e.command)
				cmd.Dir, cmd.Env = dir, slices.Concat(os.Environ(), environment(dir), []string{"GOFLAGS=-trimpath"})
				output, err := cmd.CombinedOutput()
				// A page may show a failure, but only with its message.
				if strings.TrimSuffix(string(output), "\n") != strings.TrimSuffix(e.output, "\n") || err != nil && e.output == "" {
					t.Errorf("%s:%d: $ %s\ngave (%v)\n%s\nwant\n%s", name, e.line, e.command, err, output, e.output)
				}
			}
		})
	}
}

// copyCheckout leaves out what is hidden, and what was built at the top.
func copyCheckout(t *testing.T, dir string) {
	entries, err := os.ReadDir("..")
	for _, entry := range entries {
		from, to := filepath.Join("..", entry.Name()), filepath.Join(dir, entry.Name())
		if entry.IsDir() && entry.Name()[0] != '.' {
			err = cmp.Or(err, os.CopyFS(to, os.DirFS(from)))
		} else if strings.HasPrefix(entry.Name(), "go.") {
			data, readErr := os.ReadFile(from)
			err = cmp.Or(err, readErr, os.WriteFile(to, data, 0o666))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestManualLinks(t *testing.T) {
	code, link := regexp.MustCompile("`[^`]*`"), regexp.MustCompile(`\]\(([^):]+)\)`)
	for _, name := range pageNames(t) {
		prose := code.ReplaceAllString(strings.Join(readPage(t, name).prose, "\n"), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := filepath.Join(filepath.Dir(name), cmp.Or(file, filepath.Base(name)))
			if _, err := os.Stat(filepath.Join("..", target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", name, match[1])
			} else if anchor != "" && !slices.Contains(readPage(t, target).anchors(), anchor) {
				t.Errorf("%s links to %s, and there is no such heading", name, match[1])
			}
		}
	}
}

// anchors returns the names that GitHub gives the headings.
func (p page) anchors() (all []string) {
	heading, dropped := regexp.MustCompile(`^#+ (.*)`), regexp.MustCompile(`[^\pL\pN _-]`)
	seen := map[string]int{}
	for _, line := range p.prose {
		match := heading.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		anchor := strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		if seen[anchor]++; seen[anchor] > 1 {
			anchor = fmt.Sprintf("%s-%d", anchor, seen[anchor]-1)
		}
		all = append(all, anchor)
	}
	return all
}
