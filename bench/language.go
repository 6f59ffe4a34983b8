package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed words.hs
var wordsInHaskell []byte

// wordsCase gives examples/words.lam a megabyte of text with 10,000 different words.
func wordsCase(ctx context.Context) (benchCase, error) {
	root, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return benchCase{}, err
	}
	examples := filepath.Join(strings.TrimSpace(string(root)), "examples")
	source, err := os.ReadFile(filepath.Join(examples, "words.lam"))
	source = []byte(strings.Replace(string(source), `"lib/`, `"`+filepath.ToSlash(examples)+"/lib/", 1))
	c := benchCase{name: "words", ext: ".lam", io: "bytes", source: source, haskell: wordsInHaskell}

	r, counts := seeded(), map[string]int{}
	var words []string
	for len(c.input) < 1_000_000 {
		word := string(randomText(r, 3+r.IntN(7), letters))
		if len(words) == 10_000 {
			word = words[r.IntN(len(words))]
		} else if counts[word] == 0 {
			words = append(words, word)
		}
		counts[word]++
		c.input = append(c.input, word+" "...)
	}
	for _, word := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) }) {
		c.expected = fmt.Appendln(c.expected, counts[word], word)
	}
	return c, err
}

// language measures a program with a map, and what the flags of the language cost.
func (r *reporter) language(ctx context.Context) error {
	words, err := wordsCase(ctx)
	if err != nil {
		return err
	}
	fib := integerCases[0]
	fib.source = []byte(`let fib = \n.(n < 2) (\_.n) (\_.fib (n - 1) + fib (n - 2)) 0 in fib`)
	lists := benchCase{
		name: "lists", ext: ".lam", io: "int", args: []string{"2000"}, expected: []byte("999000000\n"),
		source: []byte(`\n.sum (map (\i.sum (sort (map (\x.(x * 7919 + i) % 1000) (range 0 1000)))) (range 0 n))`),
	}
	with := func(c benchCase, flag string) benchCase {
		c.name, c.flags = c.name+" "+flag, []string{flag}
		return c
	}
	race := r.race
	race.engines = slices.DeleteFunc(slices.Clone(r.engines), func(e engine) bool {
		_, isGHC := e.(ghc)
		return isPeer(e) && !isGHC
	})
	if err := r.section(ctx, "Words", race, words); err != nil {
		return err
	}
	return r.section(ctx, "Flags", race.ours(), fib, with(fib, "--integers=big"), with(fib, "--strategy=value"), with(fib, "--strategy=value-rl"),
		lists, with(lists, "--strategy=value"), with(lists, "--strategy=value-rl"))
}
