package repl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// A lineSource is a terminal or a pipe.
type lineSource interface {
	// read returns a line without its end. Ctrl-C gives context.Canceled.
	read(ctx context.Context, prompt string) (string, error)
	close()
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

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
