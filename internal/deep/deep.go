// Package deep lets a recursive pass go as deep as memory allows. Go limits the size of
// each goroutine's stack, so the pass moves to a new goroutine every so many levels:
//
//	if !p.stack.Enter() {
//		return deep.Hop(&p.stack, func() T { return p.walk(e) })
//	}
//	defer p.stack.Leave()
//
// Enter also polls the budget. When that is spent, the pass is unwound up to Catch, so it
// need not return errors.
package deep

import (
	"runtime"

	"github.com/dgoim/dgoimc/runtime/budget"
)

// levels is how deep a pass goes on one goroutine. In a browser, the calls also take the
// browser's own stack, which is small.
var levels = func() int {
	if runtime.GOOS == "js" {
		return 128
	}
	return 4096
}()

// A Stack counts the levels of recursion on the current goroutine.
type Stack struct {
	Budget    *budget.Budget
	depth     int
	outermost chan any // on which the first goroutine waits, while the pass is on another
}

// stopped is the panic that unwinds a pass. Unwinding millions of frames takes seconds, so
// it skips from the last goroutine to the first, and those between are unwound afterwards.
type stopped struct {
	cause   error
	skipped chan any // on which the last of those waits, or nil
}

// Poll stops the pass if the time is up.
func (s *Stack) Poll() { Stop(s.Budget.Tick()) }

// Stop unwinds the pass, up to Catch, unless err is nil.
func Stop(err error) {
	if err != nil {
		panic(stopped{cause: err})
	}
}

// Catch is deferred around a pass, and sets err if that is stopped.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case stopped:
		if *err = fault.cause; fault.skipped != nil {
			fault.skipped <- stopped{}
		}
	default:
		panic(fault)
	}
}

// Enter counts one more level, if there is room for it.
func (s *Stack) Enter() bool {
	if s.Poll(); s.depth == levels {
		return false
	}
	s.depth++
	return true
}

// Leave undoes a successful Enter.
func (s *Stack) Leave() { s.depth-- }

// Hop calls f on a new goroutine and waits for it. A panic reaches the caller.
func Hop[T any](s *Stack, f func() T) (result T) {
	panicked, outermost := make(chan any, 1), s.outermost
	if s.depth = 0; outermost == nil {
		s.outermost = panicked
		defer func() { s.outermost = nil }()
	}
	go func() {
		defer func() {
			p := recover()
			if stop, ok := p.(stopped); ok && stop.cause != nil && outermost != nil {
				outermost <- stopped{stop.cause, panicked}
			} else {
				panicked <- p
			}
		}()
		result = f()
	}()
	p := <-panicked
	s.depth = levels
	if p != nil {
		panic(p)
	}
	Stop(s.Budget.Poll()) // on the way back up, a pass does not call Enter
	return result
}
