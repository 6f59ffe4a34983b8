// Package gear defines the interface of an evaluator. The project has three, called gears: the
// exact gear (packages exact and strategy), the fused gear (package fused), and the one behind
// --explain and --profile, which no executable carries. Printing results and doing I/O are
// written once, against this interface.
//
// A gear keeps a stack of values, which at first holds only the program. Callers never hold a
// pointer to a value, so the gear's collector is free to move them. To inspect a value, a
// caller applies it to probes and evaluates the result. A probe is an opaque constant that
// acts as a free variable: evaluation stops when one reaches the head, and the caller learns
// which probe it is and how many arguments it has.
package gear

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/graph"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Gear evaluates the values on its stack. After an error it can only be closed.
type Gear interface {
	// Feed applies the top value to the input as a lazy list: of bytes, or else
	// of the low bit of each byte. It evaluates nothing.
	Feed(bytes bool) error

	// Apply applies the top value to an argument. It evaluates nothing.
	Apply(arg ground.Value) error

	// Ask pops a value, applies it to the n probes numbered from first, and
	// evaluates that to weak head normal form. A function is pushed back. Of a
	// probe with arguments, the arguments are pushed, the first on top. An
	// integer is not applied, and nothing is pushed.
	Ask(first uint32, n int) (Answer, error)

	// Drop pops a value.
	Drop()

	// Close gives the gear's memory back.
	Close()
}

// An Identifier is a gear that can tell when two values are the same shared one.
type Identifier interface {
	// Identify returns a number, from 0, for the top value. References to one thunk get the
	// same number. It returns -1 if it has none to give, and it may evaluate the value.
	Identify() (id int, err error)
}

// A Locator is a gear that can tell where it was when a limit stopped it.
type Locator interface {
	// Running visits the source positions of the work in hand, the innermost
	// first, for as long as visit returns true.
	Running(visit func(pos uint32) bool)
}

// An Answer describes a weak head normal form.
type Answer struct {
	Function bool   // a λ; otherwise a probe, applied to Args arguments
	Probe    uint32 // the graph's constants are the probes from 0
	Args     int
	Value    int64  // if Probe is Integer; or its sign, if it has Digits
	Digits   string // of an integer that is too large for Value
}

// IntegerAnswer describes an integer. It may poll the host, which may be nil.
func IntegerAnswer(n ground.Value, host Host) (a Answer, err error) {
	if a = (Answer{Probe: Integer, Value: n.Int}); n.Big != nil {
		a.Value = int64(n.Big.Sign())
		a.Digits, err = n.Digits(PollOf(host))
	}
	return a, err
}

// PollOf returns a host's Poll method, or nil if the host is nil.
func PollOf(host Host) func() error {
	if host == nil {
		return nil
	}
	return host.Poll
}

// Infix reports whether the head is an operator, whose operands are the first two arguments.
func (a Answer) Infix() bool { return a.Probe > Operator && ground.Op(a.Probe-Operator).IsOperator() }

// Word returns the text of a head that is an integer or an operation.
func (a Answer) Word() string {
	switch {
	case a.Probe > Operator:
		return ground.Op(a.Probe - Operator).String()
	case a.Digits != "":
		return a.Digits
	}
	return strconv.FormatInt(a.Value, 10)
}

// These values of Answer.Probe mark an integer and an operation. Ask must not be given them as probes.
const (
	Integer  = graph.Operator + uint32(ground.Literal)
	Operator = graph.Operator // plus a ground.Op, whose operand is stuck
)

// A Host is what a gear needs from the world.
type Host interface {
	// ReadByte returns the next byte of input, or io.EOF.
	ReadByte() (byte, error)

	// Poll is called every millisecond of work or so, and before a long pause.
	// It is where output is flushed on time. An error ends the run.
	Poll() error

	// Perform does an effect other than get and set. If that has evaluated an
	// operand, it is the top value of g, to be read and popped.
	Perform(g Gear, effect ground.Origin) (ground.Value, error)
}

// A LimitError ends a run that reached a limit on steps, time, memory or output.
type LimitError struct {
	Reason string

	parts *fault.Error // of the Reason, if it has more than a message
}

// Limit returns a LimitError that has the given parts.
func Limit(parts fault.Error) *LimitError {
	parts.Kind = fault.Limit
	return &LimitError{Reason: parts.Error(), parts: &parts}
}

// Fault returns the parts of e, for fault.Of.
func (e *LimitError) Fault() fault.Error {
	if e.parts == nil {
		return fault.Error{Kind: fault.Limit, Message: e.Reason}
	}
	return *e.parts
}

func (e *LimitError) Unwrap() error { return e.Fault().Cause }

func (e *LimitError) Error() string { return e.Reason }

// Is lets a caller of errors.Is name a limit by the start of its Reason. This project's own
// code has no need of that, since a limit unwraps to the one that it was made from.
func (e *LimitError) Is(target error) bool {
	other, ok := target.(*LimitError)
	return ok && strings.HasPrefix(e.Reason, other.Reason)
}

// TimeLimit returns the error of a run that took too long. It matches context.DeadlineExceeded.
func TimeLimit(d time.Duration) error {
	return Limit(fault.Error{Message: "time limit of " + d.String() + " reached", Cause: context.DeadlineExceeded})
}

// ErrMemory ends a run that reached its limit on memory.
var ErrMemory = Limit(fault.Error{Message: "memory limit reached", Advice: fault.RaiseMemory})

// ErrLoop ends a run in which a thunk was needed to compute itself.
var ErrLoop error = &fault.Error{Kind: fault.Loop, Message: "infinite loop: a value depends on itself"}
