package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/back/trace"
	"github.com/dgoim/dgoimc/internal/block"
)

// A state is where one path has got to.
type state struct {
	stack          []*value // that has not been pushed; the top is last
	allowance, hot int      // what is left of the Target's
	inlined        []block.ID

	at      trace.Moments // at which the rehearsal had come the same way
	updates int           // that the path has done since it last entered a block

	plain   bool // the path is rarely taken, so it gets no tests
	guessed bool // it has tested an unknown function for the booleans
	idle    bool // it has entered a function and allocated nothing since

	// thunk is set while a thunk is being tried: see speculate.
	thunk *value
}

func (st state) top() *value { return st.stack[len(st.stack)-1] }

func (st state) pop(n int) state {
	st.stack = slices.Clip(st.stack[:len(st.stack)-n])
	return st
}

func (st state) push(values ...*value) state {
	st.stack = slices.Concat(st.stack, values)
	return st
}

// arguments counts those above the top frame.
func (st state) arguments() (n int) {
	for n < len(st.stack) && st.stack[len(st.stack)-1-n].kind == Argument {
		n++
	}
	return n
}

// waitingThunks counts the update frames.
func (st state) waitingThunks() (n int) {
	for _, v := range st.stack {
		if v.kind == UpdateFrame {
			n++
		}
	}
	return n
}

// take pops n arguments, and returns them in the order of the parameters.
func (st state) take(n int) ([]*value, state) {
	args := slices.Clone(st.stack[len(st.stack)-n:])
	slices.Reverse(args)
	return args, st.pop(n)
}
