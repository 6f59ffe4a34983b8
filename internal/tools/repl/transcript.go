package repl

import (
	"bufio"
	"sync"

	"github.com/dgoim/dgoimc/runtime/exact"
)

const tracedPerLine = 24

// A transcript passes a run's output on, with its trace on lines of their own.
type transcript struct {
	lock   sync.Mutex // an interrupted run may leave a Write behind
	w      *bufio.Writer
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
	if len(data) > 0 {
		t.open = data[len(data)-1] != '\n'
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

// end finishes the last line.
func (t *transcript) end() {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.endLine()
	t.w.Flush()
}
