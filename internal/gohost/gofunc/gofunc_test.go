package gofunc

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/foreign"
)

func TestFind(t *testing.T) {
	loaded, err := Load(t.Context(), ".", os.Environ(), []string{"os", "math/bits", "strings", "slices", "fmt", "internal/abi", "no/such"})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"math/bits.RotateLeft64": fmt.Sprint([]foreign.Type{foreign.Bits, foreign.Integer}, foreign.Bits, false),
		"os.WriteFile":           fmt.Sprint([]foreign.Type{foreign.Text, foreign.Text, foreign.Integer}, foreign.Nothing, true),
		"os.Hostname":            fmt.Sprint([]foreign.Type{}, foreign.Text, true),
		"strings.Contains":       fmt.Sprint([]foreign.Type{foreign.Text, foreign.Text}, foreign.Boolean, false),
		"strings.Fields":         "the type []string is not supported",
		"strings.Cut":            "more than one result",
		"strings.toUpper":        "not an exported name; did you mean ToUpper?",
		"strings.Builder":        "is not a function",
		"slices.Max":             "it is generic",
		"fmt.Sprint":             "it is variadic",
		"internal/abi.NoEscape":  "is internal",
		"no/such.F":              "cannot load package no/such",
	} {
		path, function, _ := strings.Cut(name, ".")
		s, err := loaded.Find(path, function, "example.com/p")
		got := fmt.Sprint(s.Params, s.Result, s.Fails)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
