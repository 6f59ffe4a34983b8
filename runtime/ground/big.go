package ground

import (
	"fmt"
	"math/big"
	"strconv"
	"time"
)

// Unbounded, as the Value of an operator or of Read, lets its integers have any size.
const Unbounded = 1

// Bound sets whether the operators and reads among a program's origins allow integers of any
// size.
func Bound(origins []Origin, unbounded bool) {
	for i, o := range origins {
		if o.Op.IsOperator() || o.Op == Read {
			if origins[i].Value = 0; unbounded {
				origins[i].Value = Unbounded
			}
		}
	}
}

var bigOperators = map[Op]func(result, a, b *big.Int) *big.Int{
	Add: (*big.Int).Add, Sub: (*big.Int).Sub, Mul: (*big.Int).Mul, Div: (*big.Int).Quo, Rem: (*big.Int).Rem,
}

// Operate applies this operator to two integers. It calls poll while that takes long.
func (o Origin) Operate(a, b Value, poll func() error) (Value, error) {
	n, ok := Compute(o.Op, a.Int, b.Int)
	switch small := a.Big == nil && b.Big == nil; {
	case o.Op.Compares():
		if !small {
			n, _ = Compute(o.Op, int64(a.big().Cmp(b.big())), 0)
		}
		return Value{Kind: Boolean, Bool: n != 0}, nil
	case small && ok:
		return Value{Int: n}, nil
	case o.Value != Unbounded, o.Op >= Div && b == Value{}:
		return Value{}, o.failed(a, b)
	}
	x, y, result := a.big(), b.big(), new(big.Int)
	if err := patiently(x.BitLen()+y.BitLen(), poll, func() { bigOperators[o.Op](result, x, y) }); err != nil {
		return Value{}, err
	} else if result.IsInt64() {
		return Value{Int: result.Int64()}, nil
	}
	return Value{Big: result}, nil
}

// patiently runs work, a computation on integers of so many bits, and calls poll while it
// waits. Nothing can interrupt math/big, so if poll fails, patiently returns and the work
// finishes in the background.
func patiently(bits int, poll func() error, work func()) error {
	if bits < 1<<18 || poll == nil {
		if work(); bits < 1<<13 || poll == nil {
			return nil
		}
		return poll()
	}
	done, tick := make(chan struct{}), time.NewTicker(10*time.Millisecond)
	defer tick.Stop()
	go func() { work(); close(done) }()
	for {
		select {
		case <-done:
			return poll()
		case <-tick.C:
			if err := poll(); err != nil {
				return err
			}
		}
	}
}

func (v Value) big() *big.Int {
	if v.Big == nil {
		return big.NewInt(v.Int)
	}
	return v.Big
}

// Digits returns an integer in decimal. Poll may be nil.
func (v Value) Digits(poll func() error) (string, error) {
	if v.Big == nil {
		return strconv.FormatInt(v.Int, 10), nil
	}
	var digits string
	if err := patiently(v.Big.BitLen(), poll, func() { digits = v.Big.String() }); err != nil {
		return "", err
	}
	return digits, nil
}

func (v Value) brief() string {
	if v.Big != nil && v.Big.BitLen() > 1<<16 {
		return fmt.Sprintf("[of %d bits]", v.Big.BitLen())
	}
	return brief(v.big().String())
}

func brief(digits string) string {
	if len(digits) > 60 {
		return digits[:60] + "…"
	}
	return digits
}

// Limbs returns an integer in the form that a gear stores. One that fits in 64 bits is a
// single limb. A larger one is its sign, followed by its words from the least significant.
func (v Value) Limbs() []int64 {
	if v.Big == nil {
		return []int64{v.Int}
	}
	limbs := append(make([]int64, 0, 1+len(v.Big.Bits())), int64(v.Big.Sign()))
	for _, word := range v.Big.Bits() {
		limbs = append(limbs, int64(word))
	}
	return limbs
}

// FromLimbs undoes Limbs.
func FromLimbs(limbs []int64) Value {
	if len(limbs) == 1 {
		return Value{Int: limbs[0]}
	}
	words := make([]big.Word, len(limbs)-1)
	for i := range words {
		words[i] = big.Word(limbs[1+i])
	}
	n := new(big.Int).SetBits(words)
	if limbs[0] < 0 {
		n.Neg(n)
	}
	return Value{Big: n}
}
