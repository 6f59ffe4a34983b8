package govalue

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"reflect"
	"time"

	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/ground"
	"github.com/dgoim/dgoimc/runtime/readback"
)

const (
	itemBytes = 8 // what an element or an entry counts toward the limit on output
	growth    = 4 // the memory of a growing slice or map, with its garbage, over that of its content
)

// pop reads the top value of the machine's stack into a variable. It makes new slices, maps and
// pointers, so it changes nothing that v refers to.
func (c *converter) pop(from *readback.Operand, v reflect.Value, l *layout) error {
	return reader{c, from, 0}.pop(v, l)
}

// popPlain is a shortcut of pop for the commonest values, a small integer and a boolean. It
// reports whether it has done the work. If not, it has at most evaluated the top value.
func (c *converter) popPlain(v reflect.Value, l *layout) (done bool, _ error) {
	if l.form != signed && l.form != boolean {
		return false, nil
	}
	switch top, err := c.machine.Top(); {
	case err != nil:
		return false, err
	case l.form == signed && top[0] >= fused.Integer && !v.OverflowInt(fused.Int(top)):
		v.SetInt(fused.Int(top))
	case l.form == boolean && (top[0] == fused.True || top[0] == fused.False):
		v.SetBool(top[0] == fused.True)
	default:
		return false, nil
	}
	c.machine.Drop()
	return true, nil
}

// A reader is a pop in progress. Evaluating a part can call a Go function, and so start another.
type reader struct {
	*converter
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
	err = r.read(v, l)
	r.levels--
	if readback.IsMismatch(err) {
		return faultf("%v", err)
	}
	return err
}

func (r reader) read(v reflect.Value, l *layout) error {
	if done, err := r.popPlain(v, l); done || err != nil {
		return err
	}
	switch l.form {
	case unfit:
		return l.refusal()
	case dynamic:
		return l.untyped()
	case signed, unsigned, float, bigInteger, number, seconds:
		return r.integer(v, l)
	case boolean:
		if err := r.notList("a boolean"); err != nil {
			return err
		}
		part, err := r.Part(ground.Boolean)
		v.SetBool(part.Bool)
		return err
	case list:
		return r.list(v, l.element)
	case record, dictionary:
		if err := r.notList("a map"); err != nil {
			return err
		} else if l.form == record {
			return r.record(v, l)
		}
		return r.dictionary(v, l.element)
	case pointer:
		if err := r.Take(0, int64(l.element.Size())); err != nil {
			return err
		}
		v.Set(reflect.New(l.element.Type))
		return r.pop(v.Elem(), l.element)
	}
	return r.text(v, l)
}

// notList refuses text or any other list, which the questions that follow would only know for a function.
func (r reader) notList(wanted string) error {
	top, err := r.machine.Top()
	if err != nil || top[0] != fused.Pair {
		return err
	}
	kind := "text"
	if _, err = r.Part(ground.Text); readback.IsMismatch(err) {
		kind = "a list"
	} else if err != nil {
		return err
	}
	return faultf("it is not %s; it is %s", wanted, kind)
}

func (r reader) integer(v reflect.Value, l *layout) error {
	if err := r.notList("an integer"); err != nil {
		return err
	}
	a, err := r.Integer()
	if err != nil {
		return err
	}
	switch small := a.Digits == ""; {
	case small && l.form == signed && !v.OverflowInt(a.Value): // a Church numeral
		v.SetInt(a.Value)
		return nil
	case small && l.form == unsigned && a.Value >= 0 && !v.OverflowUint(uint64(a.Value)):
		v.SetUint(uint64(a.Value))
		return nil
	case small && l.form == seconds:
		v.Set(reflect.ValueOf(time.Unix(a.Value, 0).UTC()))
		return nil
	case small:
		return r.setBig(v, l, big.NewInt(a.Value))
	}
	return r.setBig(v, l, r.machine.Answered().Big)
}

func (r reader) setBig(v reflect.Value, l *layout, n *big.Int) error {
	switch size := int64(n.BitLen() / 8); {
	case l.form == bigInteger:
		v.Set(reflect.ValueOf(n).Elem())
		return r.Take(size, size)
	case l.form == number:
		v.SetString(n.String())
		return r.Take(size, int64(v.Len()))
	case l.form == unsigned && n.IsUint64() && !v.OverflowUint(n.Uint64()):
		v.SetUint(n.Uint64())
		return nil
	case l.form == float:
		f, accuracy := n.Float64()
		v.SetFloat(f)
		if accuracy == big.Exact && v.Float() == f {
			return nil
		}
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

func (r reader) text(v reflect.Value, l *layout) error {
	part, err := r.Part(ground.Text)
	switch {
	case err != nil:
		return err
	case l.form == quoted:
		return guarded(l.Type, func() error { return json.Unmarshal([]byte(part.Text), v.Addr().Interface()) })
	case l.form != text:
		return unmarshalText(v, part.Text)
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

func (r reader) record(v reflect.Value, l *layout) error {
	fields := l.fields
	found := make([]bool, len(fields))
	err := r.eachEntry(func(key string) error {
		i, ok := l.find(key)
		if !ok {
			r.machine.Drop()
			return nil
		}
		found[i] = true
		if err := r.pop(fields[i].variable(v), fields[i].layout); err != nil {
			return within(err, "."+fields[i].name)
		}
		return nil
	})
	for i := 0; i < len(fields) && err == nil; i++ {
		if !found[i] {
			err = fields[i].lack(v)
		}
	}
	return err
}

// lack deals with a field of the struct v whose key a map does not have.
func (f *field) lack(v reflect.Value) error {
	switch {
	case f.form == pointer, f.form == dynamic, f.omitEmpty, f.omitZero:
		if _, absence := f.of(v); absence == present {
			f.variable(v).SetZero()
		}
	case !f.optional:
		return within(faultf("the map has no key %q", f.key), "."+f.name)
	}
	return nil
}

func (r reader) dictionary(v reflect.Value, element *layout) error {
	const emptyMap, keySize = 48, 16 // bytes
	t, entrySize := v.Type(), keySize+int64(element.Size())
	v.Set(reflect.MakeMap(t))
	err := r.eachEntry(func(key string) error {
		if err := r.Take(0, growth*entrySize); err != nil {
			return err
		}
		value := reflect.New(element.Type).Elem()
		if err := r.pop(value, element); err != nil {
			return atKey(err, key)
		}
		parsed, err := parseKey(key, t.Key())
		if err != nil {
			return atKey(err, key)
		}
		v.SetMapIndex(parsed, value)
		return nil
	})
	// A Go map that is not empty has room for at least eight entries.
	return cmp.Or(err, r.Take(0, emptyMap+8*entrySize*int64(min(v.Len(), 1))))
}
