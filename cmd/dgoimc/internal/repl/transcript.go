package repl

import (
	"bufio"
	"bytes"
	"sync"

	"github.com/dgoim/dgoimc/runtime/exact"
)

const (
	longestRecognised = 8 << 20 // bytes of a result that is compared with others
	tracedPerLine     = 24
)

// A transcript passes a run's output on, with its trace on lines of their own.
// It keeps the last line of the output, which is the result.
type transcript struct {
	lock   sync.Mutex // an interrupted run may leave a Write behind
	w      *bufio.Writer
	line   []byte
	traced int  // transitions on the open line
	open   bool // the last byte that was written ends no line

	terminal bool
}

// IsTerminal tells the run that a person reads its result.
func (t *transcript) IsTerminal() bool { return t.terminal }

func (t *transcript) trace(transition exact.Transition) {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.traced%tracedPerLine == 0 {
		t.endLine()
	} else {
		t.w.WriteByte(' ')
	}
	t.w.WriteString(transition.String())
	t.traced, t.open = t.traced+1, true
}

func (t *transcript) Write(data []byte) (int, error) {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.traced > 0 {
		t.endLine()
	}
	for line := range bytes.Lines(data) {
		if bytes.HasSuffix(t.line, []byte("\n")) {
			t.line = t.line[:0]
		}
		t.line = append(t.line[:min(len(t.line), longestRecognised)], line...)
		t.open = !bytes.HasSuffix(line, []byte("\n"))
	}
	t.w.Write(data)
	return len(data), t.w.Flush()
}

func (t *transcript) endLine() {
	if t.open {
		t.w.WriteByte('\n')
	}
	t.traced, t.open = 0, false
}

// end returns the result, unless it is too long.
func (t *transcript) end() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.endLine()
	t.w.Flush()
	if len(t.line) >= longestRecognised {
		return ""
	}
	return string(bytes.TrimSuffix(t.line, []byte("\n")))
}
