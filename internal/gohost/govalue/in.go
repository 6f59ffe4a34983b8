package govalue

import (
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// maxDepth bounds how deeply a value is nested, since a conversion recurses on the Go stack.
const maxDepth = 10_000

var errDepth = faultf("it is nested more than %d deep", maxDepth)

// A Converter moves values between Go and one run. After an error it cannot be used again.
type Converter struct {
	Machine *fused.Machine
	Budget  *budget.Budget
	Big     bool // the program has integers of any size

	levels int // of all the readers

	depth int                // of the part that is being pushed
	open  map[reference]bool // the references on the path to it
	held  int64              // bytes, in the entries of the maps on that path
}

// A reference identifies a pointer, a map or a slice.
type reference struct {
	reflect.Type
	address unsafe.Pointer
	length  int
}

// Push builds a Go value on top of the machine's stack.
func (c *Converter) Push(v reflect.Value) error {
	if !v.IsValid() {
		return faultf("nil does not cross")
	}
	return c.push(v, layoutOf(v.Type()))
}

func (c *Converter) push(v reflect.Value, l *layout) error {
	switch l.form {
	case unfit:
		return l.inFault
	case signed:
		return c.Machine.PushInt(v.Int())
	case unsigned:
		if v.Uint() > math.MaxInt64 {
			return c.pushBig(new(big.Int).SetUint64(v.Uint()))
		}
		return c.Machine.PushInt(int64(v.Uint()))
	case bigInteger:
		n, _ := reflect.TypeAssert[big.Int](v)
		return c.pushBig(&n)
	case boolean:
		return c.Machine.Push(&ground.Value{Kind: ground.Boolean, Bool: v.Bool()})
	case text:
		return c.pushBytes(v)
	case dynamic:
		return c.Push(v.Elem())
	}

	if c.depth++; c.depth > maxDepth {
		return errDepth
	}
	var r reference
	if k := v.Kind(); l.mayCycle && k != reflect.Struct && k != reflect.Array {
		if r = (reference{l.Type, v.UnsafePointer(), 0}); k == reflect.Slice {
			r.length = v.Len()
		}
		if c.open[r] {
			return faultf("a cycle does not cross: this %v contains itself", l.Type)
		} else if c.open == nil {
			c.open = map[reference]bool{}
		}
		c.open[r] = true
	}
	err := c.pushComposite(v, l)
	if c.depth--; r.Type != nil {
		delete(c.open, r)
	}
	return err
}

func (c *Converter) pushComposite(v reflect.Value, l *layout) error {
	switch {
	case l.form == pointer && v.IsNil():
		return faultf("a nil %v does not cross", l.Type)
	case l.form == pointer:
		return c.push(v.Elem(), l.element)
	case l.form == record:
		return c.pushMap(0, len(l.fields), func(i int) error {
			f := &l.fields[i]
			if err := c.Machine.PushText(f.key); err != nil {
				return err
			} else if err := c.push(v.Field(f.index), f.layout); err != nil {
				return within(err, "."+f.name)
			}
			return nil
		})
	case v.Len() == 0 && l.inFault != nil:
		return l.inFault // so that a wrong type is found before some value fills it
	case l.form == dictionary:
		return c.pushDictionary(v, l.element)
	}
	for i := range v.Len() {
		if err := c.push(v.Index(i), l.element); err != nil {
			return atIndex(err, i)
		}
	}
	err := c.pushEmpty()
	for n := v.Len(); n > 0 && err == nil; n-- {
		err = c.Machine.Construct(fused.Pair)
	}
	return err
}

// pushEmpty pushes the empty list, which is the empty map too.
func (c *Converter) pushEmpty() error { return c.Machine.PushText("") }

func (c *Converter) pushBytes(v reflect.Value) error {
	if v.Kind() == reflect.String {
		return c.Machine.PushText(v.String())
	}
	if v.Kind() == reflect.Array && !v.CanAddr() { // reflect gives the bytes of a variable only
		if err := c.Budget.Holds(int64(v.Len())); err != nil {
			return err
		}
		variable := reflect.New(v.Type()).Elem()
		variable.Set(v)
		v = variable
	}
	// The gear copies the bytes before the caller can change them, and a copy here would escape its limit.
	return c.Machine.PushText(unsafe.String(unsafe.SliceData(v.Bytes()), v.Len()))
}

func (c *Converter) pushBig(n *big.Int) error {
	if n.IsInt64() {
		return c.Machine.PushInt(n.Int64())
	} else if !c.Big {
		return faultf("%s does not fit in a 64-bit integer; --integers big lifts that limit", brief(n))
	} else if err := c.Budget.Holds(int64(n.BitLen() / 8)); err != nil {
		return err
	}
	return c.Machine.Push(&ground.Value{Big: n})
}

// pushDictionary pushes a Go map. It has to copy the entries, to sort them.
func (c *Converter) pushDictionary(v reflect.Value, element *layout) (err error) {
	type entry struct {
		key   string
		value reflect.Value
	}
	size := int64(v.Len()) * int64(unsafe.Sizeof(entry{})+element.Size())
	c.held += size
	defer func() { c.held -= size }()
	if err := c.Budget.Holds(c.held); err != nil {
		return err
	}
	entries, key := make([]entry, 0, v.Len()), reflect.New(v.Type().Key()).Elem()
	for all := v.MapRange(); err == nil && all.Next(); err = c.Budget.Tick() {
		key.SetIterKey(all)
		entries = append(entries, entry{key.String(), all.Value()})
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if err != nil {
			return 0 // which ends the sort quickly
		}
		err = c.Budget.Tick()
		return strings.Compare(a.key, b.key)
	})
	if err != nil {
		return err
	}
	return c.pushMap(0, len(entries), func(i int) error {
		if err := c.Machine.PushText(entries[i].key); err != nil {
			return err
		} else if err := c.push(entries[i].value, element); err != nil {
			return atKey(err, entries[i].key)
		}
		return nil
	})
}
