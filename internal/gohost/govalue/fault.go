package govalue

import (
	"fmt"
	"strings"
)

// A mismatch is a value that cannot cross, and the path to it. Other errors, such as those of
// evaluation and of limits, pass through a conversion unchanged.
type mismatch struct {
	step  string    // such as ".Items" or "[2]"
	inner *mismatch // at the end of the step, or nil

	// The cause, if there is no inner one. It is formatted late, since most are never shown.
	format string
	args   []any
}

func faultf(format string, args ...any) error { return &mismatch{format: format, args: args} }

func isFault(err error) bool {
	_, ok := err.(*mismatch)
	return ok
}

func (m *mismatch) Error() string {
	const longest = 200
	var path strings.Builder
	for ; m.inner != nil; m = m.inner {
		if path.Len() <= longest {
			path.WriteString(m.step)
		}
	}
	cause := fmt.Sprintf(m.format, m.args...)
	if path.Len() > longest {
		path.WriteString("…")
	} else if path.Len() == 0 {
		return cause
	}
	return strings.TrimPrefix(path.String(), ".") + ": " + cause
}

// within puts a step before the path of a mismatch.
func within(err error, step string) error {
	if m, ok := err.(*mismatch); ok {
		return &mismatch{step: step, inner: m}
	}
	return err
}

func atIndex(err error, i int) error { return within(err, fmt.Sprintf("[%d]", i)) }

func atKey(err error, key string) error { return within(err, fmt.Sprintf("[%.60q]", key)) }

// about says which whole value a mismatch was found in. It returns any other error unchanged.
func about(err error, format string, args ...any) error {
	if isFault(err) {
		return fmt.Errorf("%s: %v", fmt.Sprintf(format, args...), err)
	}
	return err
}
