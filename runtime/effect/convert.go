package effect

import (
	"fmt"

	"github.com/dgoim/dgoimc/runtime/ground"
)

// What the glue around a Go function needs. The glue is generic in the function's
// types, so it need not name them: they may be unexported.

// Integer is the integer types whose range is checked. A uint64 is not among
// them: it crosses as its 64 bits.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uintptr
}

// Text is the types that cross as a list of bytes.
type Text interface{ ~string | ~[]byte }

// Argument returns args[i] as a T, if it fits.
func Argument[T Integer](args []ground.Value, i int) (T, error) {
	n := args[i].Int
	if t := T(n); int64(t) != n || (t < 0) != (n < 0) {
		return 0, fmt.Errorf("argument %d is %d, which does not fit in %T", i+1, n, t)
	}
	return T(n), nil
}

// Result returns a function's result as an integer, if it fits.
func Result[T Integer](t T) (ground.Value, error) {
	if t > 0 && int64(t) < 0 {
		return ground.Value{}, fmt.Errorf("the result %d does not fit in a 64-bit integer", uint64(t))
	}
	return ground.Value{Int: int64(t)}, nil
}
