package main

import (
	"fmt"
	"slices"
	"strings"
)

// A shape makes terms of any size, as a machine might. Each is the body of a
// program on bits, and may use the names in shapePrelude.
type shape struct {
	name     string
	perItem  int // nodes
	generate func(items int) (body string, input, expected []byte)
}

const shapePrelude = `let 0 = \x\y.x; 1 = \x\y.y; nil = \x\y.y; cons = \h\t\z.z h t in \input.`

var shapes = []shape{
	{"numeral", 2, literalNumeral},
	{"list", 5, literalList},
	{"let", 12, longLet},
	{"lambdas", 6, nestedLambdas},
	{"application", 2, wideApplication},
}

func (s shape) sized(nodes int) benchCase {
	body, input, expected := s.generate(nodes / s.perItem)
	return benchCase{
		name: fmt.Sprint(s.name, "-", nodes), ext: ".lam", source: []byte(shapePrelude + body + "\n"),
		io: "bits", input: input, expected: expected,
	}
}

// listOf spells out a list of n items that ends in rest.
func listOf(n int, item func(i int) string, rest string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(`(\z.z ` + item(i) + "\n")
	}
	return b.String() + rest + strings.Repeat(")", n)
}

func variable(i int) string { return fmt.Sprint("v", i) }

func literalNumeral(n int) (string, []byte, []byte) {
	return "(" + numeral(n) + `) (cons (input \h\t.h)) nil`, []byte("1"), []byte(ones(n))
}

func literalList(n int) (string, []byte, []byte) {
	data := randomBits(n)
	list := listOf(n, func(i int) string { return string(data[i]) }, "nil")
	return `let append = \l.l (\h\t\_.cons h (append t)) input in append ` + list, []byte("01"), slices.Concat(data, []byte("01"))
}

// longLet defines each bit as 1 or 0 as a random earlier one is 0 or 1.
func longLet(n int) (string, []byte, []byte) {
	var b strings.Builder
	b.WriteString(`let v0 = input \h\t.h`)
	r, values := seeded(), []byte("1")
	for i := 1; i < n; i++ {
		earlier := r.IntN(i)
		fmt.Fprintf(&b, ";\nv%d = v%d 1 0", i, earlier)
		values = append(values, values[earlier]^1)
	}
	return b.String() + " in " + listOf(n, variable, "nil"), values[:1], values
}

// nestedLambdas takes the input bits as arguments, and lists them backwards.
func nestedLambdas(n int) (string, []byte, []byte) {
	var b strings.Builder
	for i := range n {
		b.WriteString(`\` + variable(n-1-i) + ".")
	}
	input := randomBits(n)
	return `let feed = \f\l.l (\h\t\_.feed (f h) t) f in feed (` + b.String() + listOf(n, variable, "nil") + ") input", input, reversed(input)
}

// wideApplication has arguments that each add a bit to a list and call the next.
func wideApplication(n int) (string, []byte, []byte) {
	data := randomBits(n)
	args := strings.NewReplacer("0", " push0", "1", " push1").Replace(string(data))
	return `let push = \b\l\next.next (cons b l); push0 = push 0; push1 = push 1 in (\next.next input)` + args + ` (\l.l)`,
		[]byte("01"), append(reversed(data), "01"...)
}

func reversed(text []byte) []byte {
	text = slices.Clone(text)
	slices.Reverse(text)
	return text
}
