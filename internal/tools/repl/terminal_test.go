package repl

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

// typing starts a terminal whose input is no terminal, so that its editor reads whole
// lines as it does with TERM=dumb.
func typing(t *testing.T, history string) (*terminal, *os.File) {
	cache := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", cache)
	if runtime.GOOS != "linux" {
		t.Skip("the cache is elsewhere")
	}
	in, keys, err := os.Pipe()
	dir := filepath.Join(cache, "dgoimc")
	if err := errors.Join(err, os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, "history"), []byte(history), 0o600)); err != nil {
		t.Fatal(err)
	}
	defer func(old *os.File) { os.Stdin = old }(os.Stdin)
	os.Stdin = in
	term := newTerminal(nil)
	t.Cleanup(func() { keys.Close(); term.close() })
	return term, keys
}

func TestNoHistoryIsLost(t *testing.T) {
	old := "first\n" + strings.Repeat("x ", 5000) + "\nnot UTF-8 \xff\nlast\n"
	term, keys := typing(t, old)
	keys.WriteString("new\n")
	term.read(t.Context(), "")
	var recalled strings.Builder
	term.editor.WriteHistory(&recalled)
	if kept, err := os.ReadFile(term.history); string(kept) != old+"new\n" || recalled.String() != old+"new\n" {
		t.Errorf("kept %d bytes and recalled %d of %d: %v", len(kept), recalled.Len(), len(old)+4, err)
	}
}

func TestAPastedTabStaysATab(t *testing.T) {
	const pasted = "x\t= \"a\tb\""
	term, keys := typing(t, "")
	keys.WriteString(pasted + "\n")
	line, err := term.read(t.Context(), "")
	if kept, _ := os.ReadFile(term.history); line != pasted || string(kept) != pasted+"\n" {
		t.Errorf("read %q (%v), and kept %q", line, err, kept)
	}
}

func TestInterruptAtADumbPrompt(t *testing.T) {
	term, _ := typing(t, "")
	// It goes on until the prompt is there to catch it.
	ctx, stop := signal.NotifyContext(t.Context(), os.Interrupt)
	defer stop()
	done := make(chan error)
	go func() {
		_, err := term.read(ctx, "")
		done <- err
	}()
	for self, _ := os.FindProcess(os.Getpid()); ; self.Signal(os.Interrupt) {
		select {
		case err := <-done:
			if !errors.Is(err, context.Canceled) {
				t.Errorf("got %v", err)
			}
			return
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func TestOnlyATypedTabCompletes(t *testing.T) {
	for want, from := range map[string]io.Reader{
		"let\u2000x\u2000= zip\t": strings.NewReader("let\tx\t= zip\t"),
		"zip\t\tx":                iotest.OneByteReader(strings.NewReader("zip\t\tx")),
	} {
		r, w := io.Pipe()
		go relay(w, from)
		if got, _ := io.ReadAll(r); string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
