package govalue

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/dgoim/dgoimc/runtime/fused"
)

// A function is a Go function that a run can call.
type function struct {
	params    []*layout // apart from a context
	hasResult bool

	f                   reflect.Value
	takesContext, fails bool
}

// adapt checks that f is a function whose parameters and result can cross.
func (c *convention) adapt(f any) (function, error) {
	a := function{f: reflect.ValueOf(f)}
	if a.f.Kind() != reflect.Func || a.f.IsNil() {
		return a, fmt.Errorf("%#v is no function", f)
	}
	t := a.f.Type()
	if t.IsVariadic() {
		return a, errors.New("it is variadic; let it take a slice")
	} else if t.NumIn() > maxParams {
		return a, fmt.Errorf("it has more than %d parameters", maxParams)
	}
	for i := range t.NumIn() {
		if i == 0 && t.In(0) == reflect.TypeFor[context.Context]() {
			a.takesContext = true
		} else if err := c.layoutOf(t.In(i)).check(true); err != nil {
			return a, about(err, "parameter %d", i+1)
		} else {
			a.params = append(a.params, c.layoutOf(t.In(i)))
		}
	}
	results := t.NumOut()
	if a.fails = results > 0 && t.Out(results-1) == reflect.TypeFor[error](); a.fails {
		results--
	}
	if a.hasResult = results > 0; results > 1 {
		return a, errors.New("it has more than one result besides an error")
	} else if a.hasResult {
		return a, about(c.layoutOf(t.Out(0)).check(false), "the result")
	}
	return a, nil
}

// The Value of a Pass says which argument of its function it hands over.
const (
	FirstArgument = iota
	LaterArgument
)

const (
	// effectsOfFunction counts what a program applies a Go function's builtin to, before the function's own arguments.
	effectsOfFunction = 3
	// maxParams bounds the table of builtins, which has one for each number of parameters.
	maxParams = 255
)

// handOver is the builtin of a Go function. From "first later call a b c" it makes "first a later b later c call nil".
// The functions first and later each pass their argument to the host, and go on with the next.
func handOver(_ *fused.Machine, args []uint32) []uint32 {
	pass, later, call := args[0], args[1], args[2]
	steps := args[len(args):]
	for _, arg := range args[effectsOfFunction:] {
		steps, pass = append(steps, pass, arg), later
	}
	return append(steps, call, fused.StaticFalse)
}

// call calls the function. It returns the function's result, if it has one, or its error.
func (a function) call(ctx context.Context, args []reflect.Value) (result reflect.Value, _ error) {
	if a.takesContext {
		args = append([]reflect.Value{reflect.ValueOf(ctx)}, args...)
	}
	out := a.f.Call(args)
	if last := len(out) - 1; a.fails && !out[last].IsNil() {
		return result, out[last].Interface().(error)
	} else if a.hasResult {
		result = out[0]
	}
	return result, nil
}
