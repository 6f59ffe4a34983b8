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

import "github.com/dgoim/dgoimc/runtime/budget"

const levels = 4096

// A Stack counts the levels of recursion on the current goroutine.
type Stack struct {
	Budget *budget.Budget
	depth  int
}

type stopped struct{ cause error }

// Poll stops the pass if the time is up.
func (s *Stack) Poll() { Stop(s.Budget.Tick()) }

// Stop unwinds the pass, up to Catch, unless err is nil.
func Stop(err error) {
	if err != nil {
		panic(stopped{err})
	}
}

// Catch is deferred around a pass, and sets err if that is stopped.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case stopped:
		*err = fault.cause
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
	panicked := make(chan any)
	s.depth = 0
	go func() {
		defer func() { panicked <- recover() }()
		result = f()
	}()
	p := <-panicked
	s.depth = levels
	if p != nil {
		panic(p)
	}
	return result
}
