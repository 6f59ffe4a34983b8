package launch

import (
	"errors"
	"os"
	"os/signal"
	"runtime"
	"sync/atomic"
	"time"
)

// ErrInterrupted ends a run after Ctrl-C, if CatchInterrupt was called or it is the
// cause of the run's context.
var ErrInterrupted = errors.New("interrupted")

// A flag costs a run nothing, where a context would cost each Read and Write a goroutine.
var interrupted atomic.Bool

// CatchInterrupt gives the runs of this process a moment after Ctrl-C to say where they
// were. The process then ends by that signal, as it would have: when end is called, or
// by itself if a run is waiting. Without a Ctrl-C, end does nothing.
func CatchInterrupt() (end func()) {
	die := func() {
		signal.Reset(os.Interrupt)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(os.Interrupt) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(130)
	}
	if runtime.GOARCH != "wasm" && !signal.Ignored(os.Interrupt) { // there, asking panics
		go func() {
			signals := make(chan os.Signal, 1)
			signal.Notify(signals, os.Interrupt)
			<-signals
			interrupted.Store(true)
			time.AfterFunc(300*time.Millisecond, die)
		}()
	}
	return func() {
		if interrupted.Load() {
			die()
		}
	}
}
