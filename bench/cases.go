package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
)

// A benchCase is a program, its input and the output it must give.
type benchCase struct {
	name        string
	ext         string // of the source file, which tells its format
	source      []byte
	io          string   // bits, bytes, term, int, nat or equal
	flags, args []string // of dgoimc, and of the program
	haskell     []byte   // for GHC, in place of the term
	input       []byte
	training    []byte // another input, for --train, or nil
	expected    []byte // for term, the normal form in ASCII binary λ-calculus
	take        int    // if positive, the output is endless and only this much is read
}

// A manifest describes an outside case. Its paths are relative to itself.
type manifest struct {
	Program, IO, Input, Train, Expected string
	Take                                int
}

// loadCases reads every NAME.json in dir.
func loadCases(dir string) ([]benchCase, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var cases []benchCase
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".json" {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		c, err := loadCase(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		cases = append(cases, c)
	}
	if len(cases) == 0 {
		return nil, fmt.Errorf("%s holds no NAME.json", dir)
	}
	return cases, nil
}

func loadCase(path string) (benchCase, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return benchCase{}, err
	}
	var m manifest
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	switch err := decoder.Decode(&m); {
	case err != nil:
		return benchCase{}, err
	case m.Program == "" || m.Expected == "":
		return benchCase{}, fmt.Errorf(`"program" and "expected" are required`)
	case !slices.Contains([]string{"bits", "bytes", "term"}, m.IO):
		return benchCase{}, fmt.Errorf(`"io" is %q; want bits, bytes or term`, m.IO)
	case m.Take < 0 || m.Take > 0 && m.IO == "term":
		return benchCase{}, fmt.Errorf(`"take" must be positive, and needs bits or bytes`)
	}

	c := benchCase{name: strings.TrimSuffix(filepath.Base(path), ".json"), ext: filepath.Ext(m.Program), io: m.IO, take: m.Take}
	for content, file := range map[*[]byte]string{&c.source: m.Program, &c.input: m.Input, &c.training: m.Train, &c.expected: m.Expected} {
		if file == "" {
			continue
		}
		if !filepath.IsAbs(file) {
			file = filepath.Join(filepath.Dir(path), file)
		}
		if *content, err = os.ReadFile(file); err != nil {
			return benchCase{}, err
		}
	}
	switch {
	case c.take > len(c.expected):
		return benchCase{}, fmt.Errorf("%s has only %d of the %d bytes to take", m.Expected, len(c.expected), c.take)
	case c.take > 0:
		c.expected = c.expected[:c.take]
	case c.io == "term":
		c.expected, err = canonical(c.expected)
	}
	return c, err
}

func (c *benchCase) parse() (*frontend.Source, error) {
	return frontend.Parse(c.name+c.ext, c.source, frontend.Options{})
}

// canonical writes a closed term without its names, so that terms compare as bytes.
func canonical(text []byte) ([]byte, error) {
	source, err := frontend.Parse("result.lam", text, frontend.Options{})
	if err != nil {
		return nil, err
	}
	var code bytes.Buffer
	err = source.Write(&code, frontend.BLC)
	return code.Bytes(), err
}

// limit is how much output is worth reading: a byte too many proves it wrong.
func (c *benchCase) limit() int64 {
	switch {
	case c.take > 0:
		return int64(c.take)
	case c.io == "term":
		return 1<<20 + 64*int64(len(c.expected)) // names and spacing are free
	}
	return int64(len(c.expected)) + 1
}

// check says how an output differs from the expected one.
func (c *benchCase) check(output []byte) error {
	if c.io == "term" {
		var err error
		if output, err = canonical(output); err != nil {
			return fmt.Errorf("not a term: %.200s", err)
		}
	}
	if bytes.Equal(output, c.expected) {
		return nil
	}
	at := 0
	for at < min(len(output), len(c.expected)) && output[at] == c.expected[at] {
		at++
	}
	return fmt.Errorf("at byte %d, got %.16q, want %.16q", at, output[at:], c.expected[at:])
}
