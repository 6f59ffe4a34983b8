package foreign

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	loaded, err := Load(t.Context(), ".", os.Environ(), []string{"os", "math/bits", "strings", "slices", "fmt", "internal/abi", "no/such"})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"math/bits.RotateLeft64": fmt.Sprint([]Type{Bits, Integer}, Bits, false),
		"os.WriteFile":           fmt.Sprint([]Type{Text, Text, Integer}, Nothing, true),
		"os.Hostname":            fmt.Sprint([]Type{}, Text, true),
		"strings.Contains":       fmt.Sprint([]Type{Text, Text}, Boolean, false),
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
