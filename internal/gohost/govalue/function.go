package govalue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Function is a Go function that a run can call.
type Function struct {
	Params    []reflect.Type // apart from a context
	HasResult bool

	f                   reflect.Value
	takesContext, fails bool
}

// Adapt checks that f is a function whose parameters and result can cross.
func Adapt(f any) (Function, error) {
	a := Function{f: reflect.ValueOf(f)}
	if a.f.Kind() != reflect.Func || a.f.IsNil() {
		return a, fmt.Errorf("%#v is no function", f)
	}
	t := a.f.Type()
	if t.IsVariadic() {
		return a, errors.New("it is variadic; let it take a slice")
	} else if t.NumIn() > math.MaxUint8 {
		return a, fmt.Errorf("it has more than %d parameters", math.MaxUint8)
	}
	for i := range t.NumIn() {
		if i == 0 && t.In(0) == reflect.TypeFor[context.Context]() {
			a.takesContext = true
		} else if err := layoutOf(t.In(i)).resultFault; err != nil {
			return a, About(err, "parameter %d", i+1)
		} else {
			a.Params = append(a.Params, t.In(i))
		}
	}
	results := t.NumOut()
	if a.fails = results > 0 && t.Out(results-1) == reflect.TypeFor[error](); a.fails {
		results--
	}
	if a.HasResult = results > 0; results > 1 {
		return a, errors.New("it has more than one result besides an error")
	} else if a.HasResult {
		return a, About(layoutOf(t.Out(0)).inFault, "the result")
	}
	return a, nil
}

// Indices returns the numbers of the parameters, for the linker to put where a kind would be.
// The effect that passes an argument then tells which parameter it is for.
func (a Function) Indices() []ground.Kind {
	indices := make([]ground.Kind, len(a.Params))
	for i := range indices {
		indices[i] = ground.Kind(i)
	}
	return indices
}

// Call calls the function. It returns the function's result, if it has one, or its error.
func (a Function) Call(ctx context.Context, args []reflect.Value) (result reflect.Value, _ error) {
	if a.takesContext {
		args = append([]reflect.Value{reflect.ValueOf(ctx)}, args...)
	}
	out := a.f.Call(args)
	if last := len(out) - 1; a.fails && !out[last].IsNil() {
		return result, out[last].Interface().(error)
	} else if a.HasResult {
		result = out[0]
	}
	return result, nil
}
