package main

import (
	"bytes"
	"embed"
	"fmt"
	"math/rand/v2"
	"strings"
)

//go:embed programs/*.lam programs/strict/*.lam
var sources embed.FS

// A program is one of programs/*.lam, with a workload of any size.
type program struct {
	name, io string
	size     int
	workload func(size int) (input, expected []byte)
	endless  bool
}

// Sizes are such that GHC takes about a second. The workloads say what they count.
var programs = []program{
	{name: "automaton", io: "bits", size: 1100, workload: automaton, endless: true},
	{name: "checksum", io: "bits", size: 2200, workload: checksum},
	{name: "factorial", io: "bits", size: 900, workload: factorial},
	{name: "folding", io: "bits", size: 4_000_000, workload: paperfolding, endless: true},
	{name: "formulas", io: "bytes", size: 10000, workload: formulas},
	{name: "interpreter", io: "bits", size: 20, workload: takeuchi},
	{name: "mergesort", io: "bytes", size: 30000, workload: mergesort},
	{name: "movetofront", io: "bytes", size: 100000, workload: moveToFront},
	{name: "queens", io: "bits", size: 11, workload: queens},
	{name: "sieve", io: "bits", size: 26000, workload: primality, endless: true},
	{name: "swapcase", io: "bytes", size: 4_000_000, workload: swapCase},
	{name: "totient", io: "bits", size: 62, workload: totients},
	{name: "tower", io: "bits", size: 520, workload: tower, endless: true},
	{name: "tree", io: "term", size: 18, workload: turnTree},
	{name: "trie", io: "bits", size: 70000, workload: windows},
	{name: "triples", io: "bytes", size: 180, workload: xorTriples},
}

func (p program) sized(size int) (benchCase, error) {
	source, err := sources.ReadFile("programs/" + p.name + ".lam")
	c := benchCase{name: p.name, ext: ".lam", source: source, io: p.io}
	c.input, c.expected = p.workload(size)
	// Where the size only says how much of the output is read, there is no other input to train on.
	if other, _ := p.workload(size * 3 / 4); p.io != "term" && !bytes.Equal(other, c.input) {
		c.training = other
	}
	if p.endless {
		c.take = len(c.expected)
	}
	if p.io == "term" {
		// Such a program reads nothing, so its input is a term to apply it to.
		c.source, c.input = fmt.Appendf(nil, "(%s) (%s)\n", source, c.input), nil
	}
	return c, err
}

// seeded gives every workload the same random numbers on every run.
func seeded() *rand.Rand { return rand.New(rand.NewPCG(1936, 1987)) }

func randomBits(n int) []byte {
	return randomText(seeded(), n, "01")
}

func randomText(r *rand.Rand, n int, alphabet string) []byte {
	text := make([]byte, n)
	for i := range text {
		text[i] = alphabet[r.IntN(len(alphabet))]
	}
	return text
}

func digit(b bool) byte {
	if b {
		return '1'
	}
	return '0'
}

func ones(n int) string { return strings.Repeat("1", n) }

func numeral(n int) string {
	return `\f\x.` + strings.Repeat("f (", n) + "x" + strings.Repeat(")", n)
}
