package govalue

import (
	"fmt"
	"strings"
)

// A fault is a value that cannot cross, and the path to it. Other errors, such as those of
// evaluation and of limits, pass through a conversion unchanged.
type fault struct {
	step  string // such as ".Items" or "[2]"
	inner *fault // at the end of the step, or nil
	cause string // if there is no inner fault
}

func faultf(format string, args ...any) error { return &fault{cause: fmt.Sprintf(format, args...)} }

func (f *fault) Error() string {
	const longest = 200
	var path strings.Builder
	for ; f.inner != nil; f = f.inner {
		if path.Len() <= longest {
			path.WriteString(f.step)
		}
	}
	if path.Len() > longest {
		path.WriteString("…")
	} else if path.Len() == 0 {
		return f.cause
	}
	return strings.TrimPrefix(path.String(), ".") + ": " + f.cause
}

// within puts a step before the path of a fault.
func within(err error, step string) error {
	if f, ok := err.(*fault); ok {
		return &fault{step: step, inner: f}
	}
	return err
}

func atIndex(err error, i int) error { return within(err, fmt.Sprintf("[%d]", i)) }

func atKey(err error, key string) error { return within(err, fmt.Sprintf("[%.60q]", key)) }

// About says which whole value a fault was found in. It returns any other error unchanged.
func About(err error, format string, args ...any) error {
	if f, ok := err.(*fault); ok {
		return fmt.Errorf("%s: %v", fmt.Sprintf(format, args...), f)
	}
	return err
}
