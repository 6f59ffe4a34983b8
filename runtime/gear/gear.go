// Package gear is the one interface that the exact and the fused gear stand
// behind. Read-back and I/O are written against it once.
//
// A gear keeps a stack of values, which at first holds the program. Values
// never leave it, so its collector is free to move them. They are read by
// applying them to probes: opaque constants that stop evaluation when they
// reach the head.
package gear

// A Gear evaluates the values on its stack. After an error it can only be closed.
type Gear interface {
	// Feed applies the top value to the input as a lazy list: of bytes, or else
	// of the low bit of each byte. It evaluates nothing.
	Feed(bytes bool) error

	// Ask pops a value, applies it to the n probes numbered from first, and
	// evaluates that to weak head normal form. A function is pushed back. Of a
	// probe with arguments, the arguments are pushed, the first on top.
	Ask(first uint32, n int) (Answer, error)

	// Drop pops a value.
	Drop()

	// Close gives the gear's memory back.
	Close()
}

// An Answer describes a weak head normal form.
type Answer struct {
	Function bool   // a λ; otherwise a probe, applied to Args arguments
	Probe    uint32 // the graph's constants are the probes from 0
	Args     int
}

// A Host is what a gear needs from the world.
type Host interface {
	// ReadByte returns the next byte of input, or io.EOF.
	ReadByte() (byte, error)

	// Poll is called every millisecond of work or so, and before a long pause.
	// It is where output is flushed on time. An error ends the run.
	Poll() error
}

// A LimitError ends a run that reached a limit on steps, time or memory.
type LimitError struct{ Reason string }

func (e *LimitError) Error() string { return e.Reason }

// ErrMemory ends a run that reached its limit on memory.
var ErrMemory = &LimitError{Reason: "memory limit reached; raise it with --max-memory"}
