package repl

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
	"golang.org/x/term"
)

// A lineSource is a terminal or a pipe.
type lineSource interface {
	// read returns a line without its end. Ctrl-C gives context.Canceled.
	read(ctx context.Context, prompt string) (string, error)
	close()
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

type terminal struct {
	editor  *liner.State
	history string // a file, or "" if the user has no cache directory
}

// The history is a convenience, so a failure to read or keep it is passed over.
func newTerminal(complete liner.WordCompleter) *terminal {
	t := &terminal{editor: liner.NewLiner()}
	t.editor.SetCtrlCAborts(true)
	t.editor.SetMultiLineMode(true)
	t.editor.SetTabCompletionStyle(liner.TabPrints)
	t.editor.SetWordCompleter(complete)
	if dir, err := os.UserCacheDir(); err == nil {
		t.history = filepath.Join(dir, "dgoimc", "history")
		data, _ := os.ReadFile(t.history)
		t.editor.ReadHistory(bytes.NewReader(data))
	}
	return t
}

func (t *terminal) read(_ context.Context, prompt string) (string, error) {
	line, err := t.editor.Prompt(prompt)
	switch {
	case errors.Is(err, liner.ErrPromptAborted):
		return "", context.Canceled
	case errors.Is(err, io.EOF):
		fmt.Println()
	case strings.TrimSpace(line) != "":
		t.remember(line)
	}
	return line, err
}

// remember saves at once, since a session often ends with its window.
func (t *terminal) remember(line string) {
	t.editor.AppendHistory(line)
	if t.history == "" || os.MkdirAll(filepath.Dir(t.history), 0o700) != nil {
		return
	}
	var data bytes.Buffer
	t.editor.WriteHistory(&data)
	os.WriteFile(t.history, data.Bytes(), 0o600)
}

func (t *terminal) close() { t.editor.Close() }

// longestLine is in bytes.
const longestLine = 64 << 20

// A pipe is read by a goroutine of its own, so that a program that waits for it can be interrupted.
type pipe struct {
	lines chan string
	done  chan struct{}
	err   error // set before lines is closed
}

func newPipe(in io.Reader) *pipe {
	p := &pipe{lines: make(chan string), done: make(chan struct{}), err: io.EOF}
	go func() {
		defer close(p.lines)
		scanner := bufio.NewScanner(in)
		scanner.Buffer(nil, longestLine)
		for scanner.Scan() {
			select {
			case p.lines <- strings.TrimPrefix(scanner.Text(), "\ufeff"):
			case <-p.done:
				return
			}
		}
		if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
			p.err = fmt.Errorf("a line is longer than the limit of %d MiB", longestLine>>20)
		} else if err != nil {
			p.err = err
		}
	}()
	return p
}

func (p *pipe) read(ctx context.Context, _ string) (string, error) {
	select {
	case line, ok := <-p.lines:
		if !ok {
			return "", p.err
		}
		return line, nil
	case <-ctx.Done():
		return "", context.Canceled
	}
}

func (p *pipe) close() { close(p.done) }
