package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/dgoim/dgoimc/bench/measure"
)

// integerCases have twins in bench/native.
var integerCases = []benchCase{
	{
		name: "fib", ext: ".lam", io: "int", args: []string{"35"}, expected: []byte("9227465\n"),
		source: []byte(`let fib = \n.(n < 2) n (fib (n - 1) + fib (n - 2)) in fib`),
	},
	{
		name: "sum", ext: ".lam", io: "int", args: []string{"100000000"}, expected: []byte("5000000050000000\n"),
		source: []byte(`let loop = \n total.(n == 0) total (loop (n - 1) (total + n)) in \n.loop n 0`),
	},
}

// besideEffect puts a function that prints into the program, which must not slow the rest.
func besideEffect(c benchCase) benchCase {
	c.name += " beside print"
	c.source = fmt.Appendf(nil, `let countUp = \n.(n == 0) 0 (print n (countUp (n + 1))) in \n.(n < 0) (countUp n) ((%s) n)`, c.source)
	return c
}

// native is the same function, written in Go.
type native struct{}

func (native) name() string { return "Go" }

func (native) prepare(ctx context.Context, c *benchCase, dir string) (prepared, error) {
	executable := filepath.Join(dir, "native.exe")
	build, err := measure.Run(ctx, measure.Job{
		Args:    []string{"go", "build", "-o", executable, "github.com/dgoim/dgoimc/bench/native"},
		Timeout: buildTimeout,
	})
	return prepared{build: build, args: []string{executable, strings.Fields(c.name)[0]}}, err
}

func (r *reporter) integers(ctx context.Context) error {
	race := r.race
	race.engines = append(r.ours().engines, native{})
	return r.section(ctx, "Integers", race, integerCases[0], besideEffect(integerCases[0]), integerCases[1], besideEffect(integerCases[1]))
}
