package deep

import (
	"errors"
	"sync"
	"testing"

	"github.com/dgoim/dgoimc/runtime/budget"
)

// Every level must be unwound in the end, or its goroutine would be left behind.
func TestStopReachesCatchFromAnyDepth(t *testing.T) {
	want := errors.New("stop")
	for _, depth := range []int{1, levels + 1, 2*levels + 1, 10 * levels} {
		s := &Stack{Budget: budget.None()}
		var open sync.WaitGroup
		var descend func(left int) bool
		descend = func(left int) bool {
			if !s.Enter() {
				return Hop(s, func() bool { return descend(left) })
			}
			open.Add(1)
			defer open.Done()
			defer s.Leave()
			if left == 0 {
				Stop(want)
			}
			return descend(left - 1)
		}
		err := func() (err error) {
			defer Catch(&err)
			descend(depth)
			return nil
		}()
		if open.Wait(); err != want {
			t.Errorf("at depth %d: got %v", depth, err)
		}
	}
}
