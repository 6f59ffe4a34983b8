package main

// Each workload makes an input for the program of the same subject, and works
// out the right output with no λ-calculus.

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/dgoim/dgoimc/frontend"
)

func automaton(generations int) (input, expected []byte) {
	input = randomBits(32)
	margin := generations + 1
	row := make([]byte, len(input)+2*margin)
	for i, bit := range input {
		row[margin+i] = bit & 1
	}
	for range generations {
		expected = append(expected, '0'+row[margin+len(input)])
		next := make([]byte, len(row))
		for i := 1; i < len(row)-1; i++ {
			next[i] = 30 >> (row[i-1]<<2 | row[i]<<1 | row[i+1]) & 1
		}
		row = next
	}
	return input, expected
}

func checksum(bits int) (input, expected []byte) {
	input = randomBits(bits)
	var crc byte
	for start := range slices.Backward(input) {
		for _, bit := range slices.Backward(input[start:]) {
			crc = crc<<1 ^ (crc>>7^bit&1)*0x07
		}
	}
	return input, fmt.Appendf(nil, "%08b", crc)
}

func factorial(n int) (input, expected []byte) {
	input = strconv.AppendInt(nil, int64(n), 2)
	expected = new(big.Int).MulRange(1, int64(n)).Append(nil, 2)
	slices.Reverse(input)
	slices.Reverse(expected)
	return input, expected
}

func formulas(lines int) (input, expected []byte) {
	r := seeded()
	for range lines {
		text, value := formula(r, 3)
		input = append(input, text+"\n"...)
		expected = append(expected, digit(value))
	}
	return input, expected
}

// formula makes a random disjunction of conjunctions, bracketed at most depth deep.
func formula(r *rand.Rand, depth int) (text string, value bool) {
	var terms []string
	for range 1 + r.IntN(3) {
		var factors []string
		all := true
		for range 1 + r.IntN(3) {
			holds := r.IntN(2) == 1
			factor := string(digit(holds))
			if depth > 0 && r.IntN(3) == 0 {
				factor, holds = formula(r, depth-1)
				factor = "(" + factor + ")"
			}
			if r.IntN(4) == 0 {
				factor, holds = "!"+factor, !holds
			}
			factors, all = append(factors, factor), all && holds
		}
		terms, value = append(terms, strings.Join(factors, "&")), value || all
	}
	return strings.Join(terms, "|"), value
}

// takeuchi has the interpreter compute tak(n, 2n/3, n/3).
func takeuchi(n int) (input, expected []byte) {
	const (
		// A digit is a de Bruijn index. Under monus, tak, x, y and z they are 4 to 0.
		monus = "fix fun fun ifz 0 1 call call 2 pred 1 pred 0 "
		tak   = "fix fun fun fun ifz call call 4 2 1 0 call call call 3 " +
			"call call call 3 pred 2 1 0 call call call 3 pred 1 0 2 call call call 3 pred 0 2 1 "
	)
	text := "call fun call call call " + tak
	for _, arg := range []int{n, 2 * n / 3, n / 3} {
		text += strings.Repeat("succ ", arg) + "zero "
	}
	nodes := []string{"var", "fun", "call", "fix", "zero", "succ", "pred", "ifz"}
	for word := range strings.FieldsSeq(text + monus) {
		if index, err := strconv.Atoi(word); err == nil {
			input = append(input, "000"+ones(index)+"0"...)
		} else {
			input = fmt.Appendf(input, "%03b", slices.Index(nodes, word))
		}
	}

	var direct func(x, y, z int) int
	direct = func(x, y, z int) int {
		if x <= y {
			return z
		}
		return direct(direct(x-1, y, z), direct(max(y-1, 0), z, x), direct(max(z-1, 0), x, y))
	}
	return input, []byte(ones(direct(n, 2*n/3, n/3)))
}

const letters = "abcdefghijklmnopqrstuvwxyz"

func mergesort(count int) (input, expected []byte) {
	r := seeded()
	lines := make([][]byte, count)
	for i := range lines {
		lines[i] = append(randomText(r, 2+r.IntN(5), letters), '\n')
	}
	input = slices.Concat(lines...)
	slices.SortFunc(lines, bytes.Compare)
	return input, slices.Concat(lines...)
}

func moveToFront(length int) (input, expected []byte) {
	input = randomText(seeded(), length, letters+strings.ToUpper(letters)+" .,\n")
	table := make([]byte, 256)
	for i := range table {
		table[i] = byte(i)
	}
	for _, b := range input {
		place := bytes.IndexByte(table, b)
		copy(table[1:], table[:place])
		table[0] = b
		expected = append(expected, byte(place))
	}
	return input, expected
}

func queens(n int) (input, expected []byte) {
	var place func(board []int)
	place = func(board []int) {
		if len(board) == n {
			for _, column := range slices.Backward(board) {
				expected = append(expected, ones(column)+"0"...)
			}
			return
		}
	columns:
		for column := n - 1; column >= 0; column-- {
			for row, queen := range board {
				if gap := len(board) - row; queen == column || queen == column+gap || queen == column-gap {
					continue columns
				}
			}
			place(append(board, column))
		}
	}
	place(nil)
	return []byte(ones(n)), expected
}

func totients(n int) (input, expected []byte) {
	// The totients of the divisors of k add up to k.
	smaller := make([]int, n+1)
	for k := 1; k <= n; k++ {
		totient := k - smaller[k]
		for multiple := 2 * k; multiple <= n; multiple += k {
			smaller[multiple] += totient
		}
		expected = append(expected, ones(totient)+"0"...)
	}
	return []byte(ones(n)), expected
}

func turnTree(depth int) (argument, expected []byte) {
	var grow func(depth, turns int)
	grow = func(depth, turns int) {
		if depth == 0 {
			// \leaf\fork.leaf (\f\x.f (… x))
			expected = append(expected, "0000"+"01"+"110"+"0000"+strings.Repeat("01"+"110", turns)+"10"...)
			return
		}
		expected = append(expected, "0000"+"0101"+"10"...) // \leaf\fork.fork, with two arguments
		grow(depth-1, turns)
		grow(depth-1, turns+1)
	}
	grow(depth, 0)
	return []byte(numeral(depth)), expected
}

func windows(bits int) (input, expected []byte) {
	input = randomBits(bits)
	text := string(input)
	inverse := strings.NewReplacer("0", "1", "1", "0").Replace(text)
	prefixes := map[string]bool{}
	for start := range bits {
		for end := start; end <= min(start+32, bits); end++ {
			prefixes[text[start:end]] = true
		}
	}
	expected = []byte{digit(len(prefixes)%2 == 1)}
	for start := range bits {
		expected = append(expected, digit(prefixes[inverse[start:min(start+20, bits)]]))
	}
	return input, expected
}

func xorTriples(length int) (input, expected []byte) {
	r := seeded()
	var count [256]int
	for range length {
		b := byte(r.IntN(256))
		input = append(input, b)
		count[b]++
	}
	for _, a := range input {
		for _, b := range input {
			expected = append(expected, bytes.Repeat([]byte{a ^ b}, count[a^b])...)
		}
	}
	return input, expected
}

func primality(count int) (input, expected []byte) {
	for n := range int64(count) {
		expected = append(expected, digit(big.NewInt(n+2).ProbablyPrime(0)))
	}
	return nil, expected
}

func swapCase(length int) (input, expected []byte) {
	input = randomText(seeded(), length, letters+strings.ToUpper(letters)+" .,\n")
	for _, b := range input {
		expected = append(expected, b^b>>1&0x20)
	}
	return input, expected
}

// tower has the interpreter run itself, and that run the sieve.
func tower(count int) (input, expected []byte) {
	var code bytes.Buffer
	for _, name := range []string{"tower", "sieve"} {
		text, _ := sources.ReadFile("programs/" + name + ".lam")
		if source, err := frontend.Parse(name+".lam", text, frontend.Options{}); err == nil {
			source.Write(&code, frontend.BLC) // a fault shows as wrong output
		}
	}
	_, expected = primality(count)
	return code.Bytes(), expected
}

// paperfolding has a 1 at each place, counted from 1, whose odd part is 1 modulo 4.
func paperfolding(length int) (input, expected []byte) {
	for n := 1; n <= length; n++ {
		expected = append(expected, digit(n/(n&-n)%4 == 1))
	}
	return nil, expected
}
