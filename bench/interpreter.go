package main

import (
	"bytes"
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
)

// An interpreter reads a term in binary λ-calculus and then its input from
// standard input. The term is ASCII for bits, and packed for bytes.
type interpreter struct {
	executable string
	commands   map[string][]string // by io mode
}

type interpreters []interpreter

// add notes a command line. Those that start with the same executable are one
// peer, as long as each is for another mode.
func (list *interpreters) add(io, commandLine string) error {
	args := strings.Fields(commandLine)
	if len(args) == 0 {
		return errors.New("the command is empty")
	}
	i := slices.IndexFunc(*list, func(in interpreter) bool { return in.executable == args[0] && in.commands[io] == nil })
	if i < 0 {
		i, *list = len(*list), append(*list, interpreter{args[0], map[string][]string{}})
	}
	(*list)[i].commands[io] = args
	return nil
}

func (in interpreter) name() string { return filepath.Base(in.executable) }

func (in interpreter) prepare(_ context.Context, c *benchCase, _ string) (prepared, error) {
	if _, err := exec.LookPath(in.executable); err != nil {
		return unable("missing"), nil
	}
	if in.commands[c.io] == nil {
		return unable("cannot run --io " + c.io), nil
	}
	source, err := c.parse()
	if err != nil {
		return prepared{}, err
	}
	format := frontend.BLC
	if c.io == "bytes" {
		format = frontend.BLC8
	}
	var code bytes.Buffer
	err = source.Write(&code, format)
	return prepared{args: in.commands[c.io], prefix: code.Bytes()}, err
}
