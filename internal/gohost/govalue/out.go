package govalue

import (
	"cmp"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

const (
	itemBytes = 8 // what an element or an entry counts toward the limit on output
	growth    = 4 // the memory of a growing slice or map, with its garbage, over that of its content
)

// Pop reads the top value of the machine's stack into a variable. It makes new slices, maps and
// pointers, so it changes nothing that v refers to. It evaluates nothing if v's type cannot cross.
func (c *Converter) Pop(from *readback.Operand, v reflect.Value) error {
	l := layoutOf(v.Type())
	if l.resultFault != nil {
		return l.resultFault
	}
	return reader{c, from, 0}.pop(v, l)
}

// A reader is a Pop in progress. Evaluating a part can call a Go function, and so start another.
type reader struct {
	*Converter
	*readback.Operand
	level int // of the part that it is reading
}

// maxLevels bounds the levels of all readers together, which share the Go stack.
const maxLevels = 4 * maxDepth

var errLevels = &gear.LimitError{Reason: fmt.Sprintf("the arguments of Go functions that wait for their value are nested more than %d deep in all", maxLevels)}

func (r reader) pop(v reflect.Value, l *layout) (err error) {
	if r.level++; r.level > maxDepth {
		return errDepth
	} else if r.levels++; r.levels > maxLevels {
		return errLevels
	}
	switch l.form {
	case signed, unsigned, bigInteger:
		err = r.integer(v, l)
	case boolean:
		var part ground.Value
		part, err = r.Part(ground.Boolean)
		v.SetBool(part.Bool)
	case text:
		err = r.text(v)
	case list:
		err = r.list(v, l.element)
	case record:
		err = r.record(v, l.fields)
	case dictionary:
		err = r.dictionary(v, l.element)
	case pointer:
		if err = r.Take(0, int64(l.element.Size())); err == nil {
			v.Set(reflect.New(l.element.Type))
			err = r.pop(v.Elem(), l.element)
		}
	}
	if r.levels--; readback.IsMismatch(err) {
		return faultf("%v", err)
	}
	return err
}

func (r reader) integer(v reflect.Value, l *layout) error {
	a, err := r.Integer()
	switch small := a.Digits == ""; {
	case err != nil:
		return err
	case small && l.form == signed && !v.OverflowInt(a.Value):
		v.SetInt(a.Value)
		return nil
	case small && l.form == unsigned && a.Value >= 0 && !v.OverflowUint(uint64(a.Value)):
		v.SetUint(uint64(a.Value))
		return nil
	}
	n := big.NewInt(a.Value)
	if a.Digits != "" {
		n = r.Machine.Answered().Big
	}
	switch {
	case l.form == bigInteger:
		v.Set(reflect.ValueOf(n).Elem())
		return r.Take(int64(n.BitLen()/8), int64(n.BitLen()/8))
	case l.form == unsigned && n.IsUint64() && !v.OverflowUint(n.Uint64()):
		v.SetUint(n.Uint64())
		return nil
	}
	return faultf("%s does not fit in %v", brief(n), l.Type)
}

// brief returns an integer as a message shows it.
func brief(n *big.Int) string {
	if n.BitLen() > 200 {
		return fmt.Sprintf("an integer of %d bits", n.BitLen())
	}
	return n.String()
}

func (r reader) text(v reflect.Value) error {
	part, err := r.Part(ground.Text)
	switch {
	case err != nil:
		return err
	case v.Kind() == reflect.String:
		v.SetString(part.Text)
	case v.Kind() == reflect.Slice:
		v.SetBytes([]byte(part.Text))
	case len(part.Text) != v.Len():
		return faultf("a text of length %d does not fit in %v", len(part.Text), v.Type())
	default:
		copy(v.Bytes(), part.Text)
	}
	return nil
}

func (r reader) list(v reflect.Value, element *layout) error {
	n, grows := 0, v.Kind() == reflect.Slice
	if grows {
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	}
	err := r.Each(func() error {
		if err := r.Take(itemBytes, growth*int64(element.Size())); err != nil {
			return err
		} else if grows {
			v.Grow(1)
			v.SetLen(n + 1)
		} else if n == v.Len() {
			return faultf("the list is too long for %v", v.Type())
		}
		if err := r.pop(v.Index(n), element); err != nil {
			return atIndex(err, n)
		}
		n++
		return nil
	})
	if err == nil && n < v.Len() {
		return faultf("a list of length %d is too short for %v", n, v.Type())
	}
	return err
}

func (r reader) record(v reflect.Value, fields []field) error {
	found := make([]bool, len(fields))
	err := r.entries(func(key string) error {
		i, ok := slices.BinarySearchFunc(fields, key, func(f field, key string) int { return strings.Compare(f.key, key) })
		if !ok {
			r.Machine.Drop()
			return nil
		}
		found[i] = true
		if err := r.pop(v.Field(fields[i].index), fields[i].layout); err != nil {
			return within(err, "."+fields[i].name)
		}
		return nil
	})
	if i := slices.Index(found, false); err == nil && i >= 0 {
		return within(faultf("the map has no key %q", fields[i].key), "."+fields[i].name)
	}
	return err
}

func (r reader) dictionary(v reflect.Value, element *layout) error {
	const emptyMap, keySize = 48, 16 // bytes
	t, entrySize := v.Type(), keySize+int64(element.Size())
	v.Set(reflect.MakeMap(t))
	err := r.entries(func(key string) error {
		if err := r.Take(0, growth*entrySize); err != nil {
			return err
		}
		value := reflect.New(element.Type).Elem()
		if err := r.pop(value, element); err != nil {
			return atKey(err, key)
		}
		v.SetMapIndex(reflect.ValueOf(key).Convert(t.Key()), value)
		return nil
	})
	// A Go map that is not empty has room for at least eight entries.
	return cmp.Or(err, r.Take(0, emptyMap+8*entrySize*int64(min(v.Len(), 1))))
}
