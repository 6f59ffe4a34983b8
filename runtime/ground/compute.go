package ground

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/dgoim/dgoimc/runtime/fault"
)

// Compute applies an operator. A comparison gives 1 for true and 0 for false.
// It fails on overflow and on division by zero.
func Compute(op Op, a, b int64) (result int64, ok bool) {
	var holds bool
	switch op {
	case Add:
		return Sum(a, b)
	case Sub:
		return Difference(a, b)
	case Mul:
		return Product(a, b)
	case Div:
		return Quotient(a, b)
	case Rem:
		return Remainder(a, b)
	case Eq, Ne:
		holds = (a == b) == (op == Eq)
	case Lt, Ge:
		holds = (a < b) == (op == Lt)
	case Gt, Le:
		holds = (a > b) == (op == Gt)
	}
	if holds {
		return 1, true
	}
	return 0, true
}

// The five below are small enough to be inlined in generated code.

// Sum returns a + b, if that fits.
func Sum(a, b int64) (int64, bool) { return a + b, (a+b > a) == (b > 0) }

// Difference returns a - b, if that fits.
func Difference(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) }

// Product returns a * b, if that fits.
func Product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return int64(low), int64(high)-a>>63&b-b>>63&a == int64(low)>>63
}

// Quotient returns a / b, rounded toward zero, if there is one and it fits.
func Quotient(a, b int64) (int64, bool) {
	if b == 0 || b == -1 && a == math.MinInt64 {
		return 0, false
	}
	return a / b, true
}

// Remainder returns a % b, which has the sign of a, if there is one.
func Remainder(a, b int64) (int64, bool) {
	if b == 0 {
		return 0, false
	}
	return a % b, true
}

// Errorf returns an error of the run that names this place.
func (o Origin) Errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return o.Locate(fault.Error{Message: err.Error(), Cause: err})
}

// Locate returns an error of the run that has the given parts, and names this place.
func (o Origin) Locate(e fault.Error) error {
	e.Place, e.Label = o.At, o.Place
	if o.Within != "" {
		e.Context += " (in " + o.Within + ")"
	}
	return &e
}

// Failed says why Compute failed.
func (o Origin) Failed(a, b int64) error { return o.failed(Value{Int: a}, Value{Int: b}) }

func (o Origin) failed(a, b Value) error {
	if b == (Value{}) {
		return o.Errorf("division by zero: %s %v 0", a.brief(), o.Op)
	}
	message := fmt.Sprintf("integer overflow: %s %v %s does not fit in 64 bits", a.brief(), o.Op, b.brief())
	return o.Locate(fault.Error{Message: message, Advice: fault.BigIntegers})
}

// Failure returns the error of failWith. The prelude calls failWith with empty text when a
// function such as head meets an empty list.
func (o Origin) Failure(text string) error {
	if text == "" && o.Prelude {
		text = "the list is empty"
	}
	return o.Errorf("%s", cmp.Or(text, "failWith was reached"))
}

// NotInteger returns the error of an operator that is given a function as its left operand, or
// as its right if left is false.
func (o Origin) NotInteger(left bool) error {
	side, hint := "right", o.Hints[1]
	if left {
		side, hint = "left", o.Hints[0]
	}
	return o.Errorf("the %s operand of %v is %s", side, o.Op, cmp.Or(hint, "a function, not an integer"))
}

// Applied returns the error of using the integer n, which this origin made, as a function.
func (o Origin) Applied(n int64) error { return o.Called(Value{Int: n}) }

// Called is Applied for an integer of any size.
func (o Origin) Called(n Value) error {
	number := "the number " + n.brief()
	if o.Name != "" {
		number += " from " + o.Name
	}
	e := fault.Error{Message: number + " is applied as a function"}
	if o.Name == Arguments {
		e.Kind = fault.Argument
	}
	switch {
	case o.Op == Literal && o.Hints[0] != "":
		e.Message += "; " + o.Hints[0]
	case n.Int < 0 || n.Big != nil || o.Op != Literal || o.Prelude:
	case o.Name == "":
		e.Advice = fault.ChurchDigits
	default:
		e.Advice = fault.Church
	}
	return o.Locate(e)
}
