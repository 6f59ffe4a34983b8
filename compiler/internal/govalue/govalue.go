// Package govalue converts Go values to those of a run and back, by reflection, and
// wraps Go functions so that a run can call them.
package govalue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"unsafe"

	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// KindOf returns what the values of a type are in a run.
func KindOf(t reflect.Type) (kind ground.Kind, _ error) {
	const deepest = 32 * ground.List
	for element := t; kind < deepest; kind, element = kind+ground.List, element.Elem() {
		switch k := element.Kind(); {
		case k >= reflect.Int && k <= reflect.Uintptr:
			return kind + ground.Integer, nil
		case k == reflect.Bool:
			return kind + ground.Boolean, nil
		case k == reflect.String, k == reflect.Slice && element.Elem().Kind() == reflect.Uint8:
			return kind + ground.Text, nil
		case k != reflect.Slice:
			return 0, unfit(t.String())
		}
	}
	return 0, unfit(t.String())
}

func unfit(what string) error {
	return fmt.Errorf("%s is not an integer, a boolean, a string or a slice of those", what)
}

// In returns a Go value as a run takes it. The elements of a slice are converted as the gear
// asks for them, so its limits on time and memory hold. An error calls the value by name.
func In(v reflect.Value, name func() string) (in ground.Value, err error) {
	if !v.IsValid() {
		return in, fmt.Errorf("%s: %w", name(), unfit("nil"))
	}
	switch in.Kind, err = KindOf(v.Type()); {
	case err != nil:
	case v.CanInt():
		in.Int = v.Int()
	case v.CanUint() && v.Uint() > math.MaxInt64:
		err = fmt.Errorf("%d does not fit in a 64-bit integer", v.Uint())
	case v.CanUint():
		in.Int = int64(v.Uint())
	case in.Kind == ground.Boolean:
		in.Bool = v.Bool()
	case v.Kind() == reflect.String:
		in.Text = v.String()
	case in.Kind == ground.Text:
		// The gear copies the bytes before the caller can change them, and a copy here would escape its limit.
		in.Text = unsafe.String(unsafe.SliceData(v.Bytes()), v.Len())
	default:
		in.Lazy = &ground.Elements{Len: v.Len(), At: func(i int) (ground.Value, error) {
			return In(v.Index(i), func() string { return fmt.Sprintf("%s: element %d", name(), i+1) })
		}}
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", name(), err)
	}
	return in, err
}

// Out returns a value as a t, whose kind it must have.
func Out(v ground.Value, t reflect.Type) (reflect.Value, error) {
	switch out := reflect.New(t).Elem(); {
	case out.CanInt() && !out.OverflowInt(v.Int):
		out.SetInt(v.Int)
		return out, nil
	case out.CanUint() && v.Int >= 0 && !out.OverflowUint(uint64(v.Int)):
		out.SetUint(uint64(v.Int))
		return out, nil
	case v.Kind == ground.Integer:
		return out, fmt.Errorf("%d does not fit in %v", v.Int, t)
	case v.Kind == ground.Boolean:
		out.SetBool(v.Bool)
		return out, nil
	case t.Kind() == reflect.String:
		out.SetString(v.Text)
		return out, nil
	case v.Kind == ground.Text:
		out.SetBytes([]byte(v.Text))
		return out, nil
	}
	out := reflect.MakeSlice(t, len(*v.Items), len(*v.Items))
	for i, item := range *v.Items {
		element, err := Out(item, t.Elem())
		if err != nil {
			return out, fmt.Errorf("element %d: %w", i+1, err)
		}
		out.Index(i).Set(element)
	}
	return out, nil
}

// A Function is a Go function that a run can call.
type Function struct {
	Params    []ground.Kind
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
	}
	for i := range t.NumIn() {
		if i == 0 && t.In(0) == reflect.TypeFor[context.Context]() {
			a.takesContext = true
			continue
		}
		kind, err := KindOf(t.In(i))
		if err != nil {
			return a, fmt.Errorf("parameter %d: %w", i+1, err)
		}
		a.Params = append(a.Params, kind)
	}
	results := t.NumOut()
	if a.fails = results > 0 && t.Out(results-1) == reflect.TypeFor[error](); a.fails {
		results--
	}
	if a.HasResult = results > 0; results > 1 {
		return a, errors.New("it has more than one result besides an error")
	} else if a.HasResult {
		if _, err := KindOf(t.Out(0)); err != nil {
			return a, fmt.Errorf("the result: %w", err)
		}
	}
	return a, nil
}

// With returns the function for one run.
func (a *Function) With(ctx context.Context) effect.Function {
	return effect.Function{Arity: len(a.Params), Call: func(args []ground.Value) (result ground.Value, err error) {
		in := make([]reflect.Value, 0, 1+len(args))
		if a.takesContext {
			in = append(in, reflect.ValueOf(ctx))
		}
		for i, arg := range args {
			v, err := Out(arg, a.f.Type().In(len(in)))
			if err != nil {
				return result, fmt.Errorf("argument %d: %w", i+1, err)
			}
			in = append(in, v)
		}
		out := a.f.Call(in)
		if last := len(out) - 1; a.fails && !out[last].IsNil() {
			return result, out[last].Interface().(error)
		}
		if a.HasResult {
			return In(out[0], func() string { return "the result" })
		}
		return result, err
	}}
}
