package govalue

import (
	"cmp"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// This file builds Go values in the machine.

// pushValue pushes a value by its dynamic type. It is not valid if it came from a nil interface.
func (c *converter) pushValue(v reflect.Value, s step) error {
	if !v.IsValid() {
		return c.pushPart(v, nil, s)
	}
	return c.push(v, c.layoutOf(v.Type()), s)
}

// push puts a value on top of the machine's stack. It fails only at a limit.
func (c *converter) push(v reflect.Value, l *layout, s step) error {
	switch {
	case l.form == signed:
		return c.machine.PushInt(v.Int())
	case l.form == boolean:
		return c.machine.PushBool(v.Bool())
	case l.form == text && v.Kind() == reflect.String && v.Len() <= shortText:
		return c.machine.PushText(v.String())
	case l.form == dynamic:
		return c.pushValue(v.Elem(), s)
	}
	return c.pushPart(v, l, s)
}

// convert pushes one of c.parts. If that cannot cross, it pushes nothing.
func (c *converter) convert(i int) error {
	p := &c.parts[i]
	switch {
	case p.absence == isNil:
		return faultf("it is nil, so the map has no key for it")
	case p.absence == isOmitted:
		return faultf("it is empty, and its tag omits it, so the map has no key for it")
	case p.layout == nil:
		return faultf("nil does not cross")
	}
	v, l := p.value, p.layout
	switch l.form {
	case unfit:
		return l.refusal()
	case unsigned:
		if v.Uint() > math.MaxInt64 {
			return c.pushBig(new(big.Int).SetUint64(v.Uint()))
		}
		return c.machine.PushInt(int64(v.Uint()))
	case float:
		return c.pushFloat(v)
	case bigInteger:
		return c.pushBig(addressOf(v).(*big.Int))
	case number:
		return c.pushNumber(cmp.Or(v.String(), "0"))
	case seconds:
		return c.machine.PushInt(v.Interface().(time.Time).Unix())
	case text, marshalled, quoted:
		text, err := c.textOf(v, l)
		if err != nil {
			return err
		}
		return c.machine.PushText(text)
	}
	if err := c.checkNesting(p); err != nil {
		return err
	}
	return c.pushComposite(v, l, int32(i))
}

func (c *converter) pushComposite(v reflect.Value, l *layout, from int32) error {
	switch l.form {
	case pointer:
		if v.IsNil() {
			return faultf("a nil %v does not cross", l.Type)
		}
		return c.push(v.Elem(), l.element, step{kind: toTarget, from: from})
	case ownFormat:
		decoded, err := decodedJSON(v)
		if err != nil {
			return err
		}
		return c.pushValue(decoded, step{kind: toTarget, from: from})
	case record:
		return c.pushRecord(v, l, from)
	case dictionary:
		return c.pushDictionary(v, l.element, from)
	}
	for i := range v.Len() {
		if err := c.push(v.Index(i), l.element, step{kind: toElement, from: from, index: i}); err != nil {
			return err
		}
	}
	err := c.pushEmpty()
	for n := v.Len(); n > 0 && err == nil; n-- {
		err = c.machine.Construct(fused.Pair)
	}
	return err
}

// pushEmpty pushes the empty list, which is the empty map too.
func (c *converter) pushEmpty() error { return c.machine.PushBool(false) }

func (c *converter) textOf(v reflect.Value, l *layout) (string, error) {
	switch {
	case l.form == marshalled:
		return marshalText(v)
	case l.form == quoted:
		data, err := marshalJSON(v)
		return string(data), err
	case v.Kind() == reflect.String:
		return v.String(), nil
	}
	if err := c.budget.Holds(2 * int64(v.Len())); err != nil {
		return "", err
	}
	return string(reflect.ValueOf(addressOf(v)).Elem().Bytes()), nil
}

const noFractions = "%.60v is not a whole number, and the language has no fractions"

func (c *converter) pushFloat(v reflect.Value) error {
	f := v.Float()
	switch {
	case f != math.Trunc(f) || math.IsInf(f, 0):
		return faultf(noFractions, shortest{f, v.Type().Bits()})
	case math.Abs(f) < 1<<63:
		return c.machine.PushInt(int64(f))
	}
	n, _ := big.NewFloat(f).Int(nil)
	return c.pushBig(n)
}

// shortest prints a float as Go does for its own size.
type shortest struct {
	value float64
	bits  int
}

func (s shortest) String() string { return strconv.FormatFloat(s.value, 'g', -1, s.bits) }

// pushNumber pushes a json.Number.
func (c *converter) pushNumber(text string) error {
	const longest = 100_000 // parsing takes quadratic time, and cannot be interrupted
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return c.machine.PushInt(n)
	} else if len(text) > longest {
		return faultf("the number has more than %d digits", longest)
	}
	n, ok := new(big.Rat).SetString(text)
	switch {
	case !ok:
		return faultf("%.60q is not a number that the language can hold", text)
	case !n.IsInt():
		return faultf(noFractions, text)
	}
	return cmp.Or(c.budget.Poll(), c.pushBig(n.Num()))
}

func (c *converter) pushBig(n *big.Int) error {
	if n.IsInt64() {
		return c.machine.PushInt(n.Int64())
	} else if !c.big {
		return faultf("%s does not fit in a 64-bit integer; --integers big lifts that limit", brief(n))
	} else if err := c.budget.Holds(int64(n.BitLen() / 8)); err != nil {
		return err
	}
	return c.machine.Push(&ground.Value{Big: n})
}

func (c *converter) pushRecord(v reflect.Value, l *layout, from int32) error {
	first := len(c.entries)
	for i := range l.fields {
		f := &l.fields[i]
		value, absence := f.of(v)
		c.entries = append(c.entries, entry{f.key, value, f.layout, step{kind: toField, absence: absence, from: from, name: f.name}})
	}
	return c.pushMap(first)
}

// pushDictionary pushes a Go map. It has to copy the entries, to sort them.
func (c *converter) pushDictionary(v reflect.Value, element *layout, from int32) (err error) {
	first, size := len(c.entries), int64(v.Len())*(entryBytes+int64(element.Size()))
	c.held += size
	defer func() { c.held -= size }()
	if err := c.budget.Holds(c.held); err != nil {
		return err
	}
	c.entries = slices.Grow(c.entries, v.Len())
	key := reflect.New(v.Type().Key()).Elem()
	for all := v.MapRange(); err == nil && all.Next(); err = cmp.Or(err, c.budget.Tick()) {
		key.SetIterKey(all)
		e := entry{value: all.Value(), layout: element, step: step{kind: toEntry, from: from}}
		e.key, err = keyText(key)
		e.name = e.key
		if element.holdsNil(e.value) {
			e.absence = isNil
		}
		c.entries = append(c.entries, e)
	}
	slices.SortFunc(c.entries[first:], func(a, b entry) int {
		if err != nil {
			return 0 // which ends the sort quickly
		}
		err = c.budget.Tick()
		return strings.Compare(a.key, b.key)
	})
	if err != nil {
		c.dropEntries(first)
		return err
	}
	return c.pushMap(first)
}
