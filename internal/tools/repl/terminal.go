package repl

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/peterh/liner"
)

type terminal struct {
	editor  *liner.State
	keys    io.Writer // what the editor reads, or nil if it reads the console itself
	history string    // a file, or "" if the user has no cache directory
	last    string    // line in it
}

const ctrlC = "\x03"

// The editor takes a tab as a request for completion, so it is given this in place of
// one. It is an en quad, which looks like a space and which normalised text never has.
const editorTab = "\u2000"

// The history is a convenience, so a failure to read or keep it is passed over.
func newTerminal(complete liner.WordCompleter) *terminal {
	t := &terminal{}
	// The editor takes its keys from what os.Stdin is when it starts.
	if r, w, err := os.Pipe(); err == nil && runtime.GOOS != "windows" {
		go relay(w, os.Stdin)
		defer func(in *os.File) { os.Stdin = in }(os.Stdin)
		os.Stdin, t.keys = r, w
	}
	t.editor = liner.NewLiner()
	t.editor.SetCtrlCAborts(true)
	t.editor.SetMultiLineMode(true)
	t.editor.SetTabCompletionStyle(liner.TabPrints)
	t.editor.SetWordCompleter(complete)
	if dir, err := os.UserCacheDir(); err == nil {
		t.history = filepath.Join(dir, "dgoimc", "history")
		data, _ := os.ReadFile(t.history)
		for line := range strings.Lines(string(data)) { // ReadHistory stops at a long line
			t.last = strings.TrimRight(line, "\r\n")
			t.editor.AppendHistory(strings.ReplaceAll(t.last, "\t", editorTab))
		}
	}
	return t
}

// relay passes keys on, with editorTab for each pasted tab.
// A paste shows in that more follows the tab at once.
func relay(to io.WriteCloser, from io.Reader) {
	const mostTyped = 64
	buffer := make([]byte, 4096)
	for {
		n, err := from.Read(buffer)
		pasted := buffer[:n]
		if n <= mostTyped {
			pasted = bytes.TrimRight(pasted, "\t")
		}
		keys := append(bytes.ReplaceAll(pasted, []byte("\t"), []byte(editorTab)), buffer[len(pasted):n]...)
		if _, writeErr := to.Write(keys); err != nil || writeErr != nil {
			to.Close()
			return
		}
	}
}

func (t *terminal) read(_ context.Context, prompt string) (string, error) {
	line, err := t.prompt(prompt)
	switch line = strings.ReplaceAll(line, editorTab, "\t"); {
	case errors.Is(err, liner.ErrPromptAborted):
		return "", context.Canceled
	case strings.HasSuffix(line, ctrlC):
		fmt.Println()
		return "", context.Canceled
	case errors.Is(err, io.EOF):
		fmt.Println()
	case strings.TrimSpace(line) != "" && line != t.last:
		t.remember(line)
	}
	return line, err
}

// prompt reads a line. On a dumb or narrow terminal the editor leaves that to the
// system, where Ctrl-C is a signal; it then ends the line with that key.
func (t *terminal) prompt(prompt string) (string, error) {
	if t.keys != nil {
		interrupted, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		defer stop()
		defer context.AfterFunc(interrupted, func() { io.WriteString(t.keys, ctrlC+"\n") })()
	}
	return t.editor.Prompt(prompt)
}

// remember saves at once, since a session often ends with its window. It only
// appends, so that no line is lost to another session or to the editor's own bounds.
func (t *terminal) remember(line string) {
	t.editor.AppendHistory(strings.ReplaceAll(line, "\t", editorTab))
	if t.last = line; t.history == "" || os.MkdirAll(filepath.Dir(t.history), 0o700) != nil {
		return
	}
	if f, err := os.OpenFile(t.history, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		f.WriteString(line + "\n")
		f.Close()
	}
}

func (t *terminal) close() { t.editor.Close() }
