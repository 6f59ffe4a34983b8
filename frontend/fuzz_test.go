package frontend_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/wellboxed"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// checkParsed accepts an error that names its file, or else a term that is
// well-boxed and survives being written.
func checkParsed(t fataler, name string, s *frontend.Source, err error) {
	t.Helper()
	if err != nil {
		if !strings.HasPrefix(err.Error(), name+":") {
			t.Fatal("the error has no place:", err)
		}
		return
	}
	if err := wellboxed.Check(frontend.Translate(s.Term)); err != nil {
		t.Fatal(err)
	}
	if len(s.Term.Origins) == 1 && len(s.Input) == 0 {
		checkRoundTrips(t, s)
	}
	text := write(t, s, frontend.Lam)
	again := parse(t, "t.lam", text)
	if len(again.Term.Free) > 0 || write(t, again, frontend.Lam) != text {
		t.Fatal("the printed term reads differently:", text)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{
		`let f = \n.(n < 2) n (f (n - 1) + f (n - 2)); in f -1`,
		"#!/bin/sh\r\nλx é -> print \"a\\x00\\u00e9\" x -- \xe9",
		`\1 print.(@"a/b.C" (-9223372036854775808) 1) (get set) (sum nil)`,
		"\xff\xfe\\\x00x\x00.\x00x\x00",
		`λxy.x “a”`,
		`@"..A" (@"./b.C")`,
		"; c\ndef is-e? n := o n ; d\nlet o = 𝜆n => is-e? n\n{- e -}\neval x :\n a\nlet main = let rec a = b; b = a in o a",
		"# dgoimc: --from debruijn --numerals church\nλλ.2 1",
		"/* dgoimc: --letters */ TT = λxy.x; TTx",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if bytes.Contains(bytes.ReplaceAll(data, []byte{0}, nil), []byte("import")) {
			t.Skip("it could name any file")
		}
		s, err := frontend.Parse("t.lam", data, frontend.Options{Setting: &syntax.Setting{Budget: budget.New(t.Context(), budget.Limits{Memory: 2 << 20})}})
		checkParsed(t, "t.lam", s, err)
	})
}

func FuzzBinary(f *testing.F) {
	for _, seed := range []string{"0010", "00 00\r\n110 10", "\x0dtext", "\x11\x80", "\xef\xbb\xbf0010", "#!x\n0010", "00110"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := frontend.Parse("t.blc", data, frontend.Options{})
		checkParsed(t, "t.blc", s, err)
	})
}
