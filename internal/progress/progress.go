// Package progress draws a one-line progress bar on a terminal during a slow build. It shows
// the compiler's stage and, on a first build, how many Go packages have been compiled. A build
// that ends within two seconds shows nothing.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// A Stage is one part of a build.
type Stage int

// The stages, in order.
const (
	Parse Stage = iota
	Translate
	Optimise
	Fuse
	Rehearse
	Generate
	Compile
)

var names = [...]string{"parsing", "translating", "optimising", "fusing", "rehearsing", "writing Go", "compiling Go"}

// Quiet is how long a build may take without showing anything.
const Quiet = 2 * time.Second

// With a warm cache, Go compiles no more packages than this.
const ownPackages = 2

// A Meter draws the line. A nil Meter does nothing.
type Meter struct {
	mu            sync.Mutex
	stage         Stage
	packages      int // that Go has compiled
	stop, stopped chan struct{}
}

// Start returns a Meter that begins to draw on terminal once the quiet time has passed. If
// terminal is nil, it returns nil.
func Start(terminal io.Writer, quiet time.Duration) *Meter {
	if terminal == nil {
		return nil
	}
	m := &Meter{stop: make(chan struct{}), stopped: make(chan struct{})}
	go m.draw(terminal, quiet)
	return m
}

// Enter says which stage the build has reached.
func (m *Meter) Enter(s Stage) {
	if m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.stage = s
	}
}

// Compiled counts a package that was not in Go's cache.
func (m *Meter) Compiled() {
	if m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.packages++
	}
}

// Stop erases the line.
func (m *Meter) Stop() {
	if m != nil {
		close(m.stop)
		<-m.stopped
	}
}

func (m *Meter) draw(terminal io.Writer, wait time.Duration) {
	defer close(m.stopped)
	start, width := time.Now(), 0
	for ; ; wait = time.Second / 5 {
		select {
		case <-m.stop:
			if width > 0 {
				fmt.Fprintf(terminal, "\r%*s\r", width, "")
			}
			return
		case <-time.After(wait):
		}
		m.mu.Lock()
		done, packages := int(m.stage), m.packages
		m.mu.Unlock()
		line := fmt.Sprintf("dgoimc: [%-*s] %d/%d %s, %.0f s",
			2*len(names), strings.Repeat("==", done)+">", done+1, len(names), names[done], time.Since(start).Seconds())
		if packages > ownPackages {
			line += fmt.Sprintf("; first build, %d packages", packages)
		}
		width = max(width, len(line))
		fmt.Fprintf(terminal, "\r%-*s", width, line)
	}
}
