package frontend_test

import (
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
)

func TestFormatAndEmbeddedInput(t *testing.T) {
	const identity, first = `\x0.x0`, `\x0.\x1.x0`
	for _, test := range []struct {
		name, data  string
		format      frontend.Format
		term, input string
	}{
		{"t.blc", "0010\n", frontend.BLC, identity, ""},
		{"t.blc", "\n00 00\r\n110 1\n0\n", frontend.BLC, first, "10"},
		{"t.blc8", "0010 1 and text\n", frontend.BLC, identity, " 1 and text\n"},
		{"t.Blc", "\x0dtext", frontend.BLC8, first, "text"},
		{"t.blc8", " ", frontend.BLC8, identity, ""},
		{"-", "0010", frontend.BLC, identity, ""},
		{"-", "\x0c", frontend.BLC8, first, ""},
		{"-", "(\\x.x) -- \xe9", frontend.Lam, `\x.x`, ""},
		{"t.LAM", "0010", frontend.Lam, "10", ""},
	} {
		s := parse(t, test.name, test.data)
		if got := write(t, s, frontend.Lam); s.Format != test.format || got != test.term+"\n" || string(s.Input) != test.input {
			t.Errorf("%+v: got format %d, term %q, input %q", test, s.Format, got, s.Input)
		}
	}
}

func TestBinaryErrors(t *testing.T) {
	for data, want := range map[string]string{
		"":          " the source is empty",
		"00 01\n":   "1:6: the binary term is truncated",
		"00\n 110":  "2:2: the binary term is open: variable 2 is under 1 λ",
		"0001x":     "1:5: expected 0 or 1",
		"\x00":      " bit 9 of packed binary λ-calculus: the binary term is truncated",
		"\x0e":      " bit 5 of packed binary λ-calculus: the binary term is open",
		"010010 10": "1:8: the binary term is open: variable 1 is under 0 λ",
	} {
		_, err := frontend.Parse("t.blc", []byte(data), frontend.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "t.blc:"+want) {
			t.Errorf("%q\n got %v\nwant t.blc:%s", data, err, want)
		}
	}
}

func TestKeepsInputTellsTheTruth(t *testing.T) {
	for _, text := range []string{`\x.x`, `\x y.x`} {
		for _, input := range []string{"", "01", "0 1\n", "\n", "text\n", "\x00\xff"} {
			for to, name := range map[frontend.Format]string{frontend.Lam: "t.lam", frontend.BLC: "t.blc", frontend.BLC8: "t.blc8"} {
				s := parse(t, "t.lam", text)
				s.Input = []byte(input)
				if got := parse(t, name, write(t, s, to)).Input; (string(got) == input) != s.KeepsInput(to) {
					t.Errorf("%s with input %q has %q in %s, but KeepsInput is %v", text, input, got, name, s.KeepsInput(to))
				}
			}
		}
	}
}

func TestFreeVariablesHaveNoBits(t *testing.T) {
	var out strings.Builder
	if err := parse(t, "t.lam", `\x.y`).Write(&out, frontend.BLC); err == nil || out.Len() > 0 {
		t.Errorf("wrote %q, with error %v", out.String(), err)
	}
}
