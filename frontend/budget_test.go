package frontend_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/gear"
)

// A countdown is a context that counts how often it is polled, and ends at one of the polls.
type countdown struct {
	context.Context
	polls, last int
}

func (c *countdown) Err() error {
	if c.polls++; c.polls >= c.last {
		return context.Canceled
	}
	return nil
}

// readUntil parses a source and writes it out, until some poll of its budget.
func readUntil(last int, name, text string) (polls int, err error) {
	ctx := &countdown{Context: context.Background(), last: last}
	setting := &syntax.Setting{Budget: budget.New(ctx, budget.Limits{})}
	s, err := frontend.Parse(name, []byte(text), frontend.Options{AllowFree: true, Setting: setting})
	if err == nil {
		err = s.Write(io.Discard, s.Format)
	}
	return ctx.polls, err
}

// Each stage polls once for a fixed amount of work, so the count of polls shows both that
// a long source can be stopped and that the work is linear, with no clock in the test.
func TestLongSourcesArePolledAndLinear(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	for _, c := range []struct{ name, before, repeated, after string }{
		{"t.lam", "a = 1; ", "a ", ""},
		{"t.lam", "a = 1\n", "a\n", ""},
		{"t.lam", "", "a = 1;", "a"},
		{"t.lam", "let a = id;", "id = 1;", "in a"},
		{"t.lam", "f", " x", "= 1; f"},
		{"t.lam", "b = 1\nlet ", "rec ", "a = 1\na"},
		{"t.lam", "", "-- dgoimc: --letters\n", "1"},
		{"t.lam", "-- dgoimc:", " --letters", "\n1"},
		{"t.lam", "-- dgoimc: --letters\n\\x.", "x", ""},
		{"t.lam", "-- dgoimc: --integers big\n", "9", ""},
		{"t.lam", "", "x", ""},
		{"t.lam", `"`, "x", `"`},
		{"t.lam", "", "(", ""},
		{"t.lam", "", "{-", ""},
		{"t.lam", "", "--\r\n", "1"},
		{"t.lam", "a = 1\n", "; c\n", "a"},
		{"t.lam", "a = 1\n", "a#\n", ""},
		{"t.lam", "\xff\xfe1\x00", " \x00", ""},
		{"t.blc", "", "00", "10"},
		{"t.blc", "00", " ", "10"},
	} {
		const size, never = 48 << 10, 1 << 30
		text := func(size int) string { return c.before + strings.Repeat(c.repeated, size/len(c.repeated)) + c.after }
		small, _ := readUntil(never, c.name, text(size))
		large, _ := readUntil(never, c.name, text(3*size))
		if large < small+6 || large > 4*small {
			t.Errorf("%q: %d polls, and %d for three times the text", c, small, large)
		}
		for last := small; last > 0; last = last * 2 / 5 {
			if _, err := readUntil(last, c.name, text(size)); !errors.Is(err, context.Canceled) {
				t.Errorf("%q: cancelled at poll %d of %d, it returned %.100v", c, last, small, err)
			}
		}
	}
}

func TestAFileThatCannotBeParsedIsNotRead(t *testing.T) {
	name := filepath.Join(t.TempDir(), "t.lam")
	if err := os.WriteFile(name, make([]byte, 1<<20), 0o666); err != nil {
		t.Fatal(err)
	}
	for memory, want := range map[int64]error{2 << 20: gear.ErrMemory, 16 << 20: nil} {
		if _, err := frontend.ReadFileWithin(budget.New(t.Context(), budget.Limits{Memory: memory}), name); !errors.Is(err, want) {
			t.Errorf("within %d bytes: got %v, want %v", memory, err, want)
		}
	}
}
