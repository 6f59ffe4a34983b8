package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/dgoim/dgoimc/bench/measure"
	"github.com/dgoim/dgoimc/bench/strict"
	"github.com/dgoim/dgoimc/internal/term"
)

// A strictProgram is one of programs/strict/*.lam. It maps a Church numeral to another.
type strictProgram struct {
	name        string
	size, small int // of its argument in the benchmark, and in the test
	result      func(n int) int
}

var strictPrograms = []strictProgram{
	{"ackermann", 10, 2, func(n int) int { return 1<<(n+3) - 3 }},
	{"boards", 11, 6, func(n int) int { return map[int]int{6: 4, 11: 2680}[n] }},
	{"church", 9, 4, func(n int) int {
		product := 1
		for ; n > 1; n-- {
			product *= n
		}
		return product
	}},
	{"counter", 25, 5, func(n int) int { return n + 1 }},
}

func (p strictProgram) sized(size int) (benchCase, error) {
	source, err := sources.ReadFile("programs/strict/" + p.name + ".lam")
	return benchCase{
		name: p.name, ext: ".lam", io: "nat", flags: []string{"--strategy=value"},
		source: fmt.Appendf(nil, "(%s) (%s)\n", source, numeral(size)), expected: fmt.Appendln(nil, p.result(size)),
	}, err
}

// A strictCompiler is a peer for programs that are run by value.
type strictCompiler struct {
	label, command, file string
	print                func(*term.Term) string
	build, run           string // shell commands, in the directory of the file
}

var strictCompilers = []engine{
	strictCompiler{"Chez Scheme", "scheme", "main.ss", strict.Scheme,
		`echo '(optimize-level 3) (compile-program "main.ss")' | scheme -q`, "exec scheme --program main.so"},
	strictCompiler{"ocamlopt", "ocamlopt", "main.ml", strict.OCaml,
		"ocamlopt -O3 -unsafe -inline 200 -w -a main.ml -o main", "ulimit -s $(ulimit -Hs); exec ./main"},
}

func (s strictCompiler) name() string { return s.label }

// prepare also builds a trivial program, whose time is the start-up that is left out.
func (s strictCompiler) prepare(ctx context.Context, c *benchCase, dir string) (prepared, error) {
	p, err := s.compile(ctx, c, filepath.Join(dir, "case"))
	if err != nil || p.build.Failure != "" {
		return p, err
	}
	idle, err := s.compile(ctx, &benchCase{ext: ".lam", source: []byte(numeral(1))}, filepath.Join(dir, "idle"))
	p.idle = idle.args
	return p, err
}

func (s strictCompiler) compile(ctx context.Context, c *benchCase, dir string) (p prepared, err error) {
	if _, err := exec.LookPath(s.command); err != nil {
		return unable("missing"), nil
	}
	parsed, err := c.parse()
	if err != nil {
		return p, err
	} else if err := os.Mkdir(dir, 0o777); err != nil {
		return p, err
	} else if err := os.WriteFile(filepath.Join(dir, s.file), []byte(s.print(parsed.Term)), 0o666); err != nil {
		return p, err
	}
	inside := func(command string) []string { return []string{"sh", "-c", `cd "$0"; ` + command, dir} }
	p.build, err = measure.Run(ctx, measure.Job{Args: inside(s.build), Timeout: buildTimeout})
	p.args = inside(s.run)
	return p, err
}

func (r *reporter) byValue(ctx context.Context) error {
	var cases []benchCase
	for _, p := range strictPrograms {
		c, err := p.sized(p.size)
		if err != nil {
			return err
		}
		cases = append(cases, c)
	}
	race := r.ours()
	race.engines = append(race.engines, strictCompilers...)
	return r.section(ctx, "By value", race, cases...)
}
