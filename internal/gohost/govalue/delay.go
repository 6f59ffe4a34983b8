package govalue

import (
	"reflect"

	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// A program often reads a small part of what it is given. So a part that may be large is delayed:
// the program gets a thunk, and the part is converted if that is evaluated. A part that cannot
// cross is delayed too, and so fails only if it is used.

// maxDepth bounds how deeply a value is nested, since a conversion recurses on the Go stack.
const maxDepth = 10_000

// shortText is the length up to which a text is not worth delaying.
const shortText = 64

var errDepth = faultf("it is nested more than %d deep", maxDepth)

// A converter moves values between Go and one run. After an error it cannot be used again.
type converter struct {
	*convention
	machine *fused.Machine
	budget  *budget.Budget
	big     bool // the program has integers of any size

	// copying says that what can cross must be converted at once, since Go code may change it later.
	copying bool
	// cyclic says that the value has turned out to contain itself. A copy could then take for ever.
	cyclic bool

	parts []part // those that are delayed, those being converted, and all that they lie in
	kept  int    // how many of them must stay

	entries []entry // of the maps that are being built
	held    int64   // bytes, in the entries of Go maps
	levels  int     // of all the readers
}

// A part is a Go value, or something inside one.
type part struct {
	step
	value  reflect.Value
	layout *layout
	depth  int
}

// partBytes is the memory of a part, with the garbage that a growing slice leaves.
const partBytes = 3 * 80

// A step leads to a part from the one that it lies in.
type step struct {
	kind    stepKind
	absence absence
	from    int32 // an index into converter.parts
	index   int
	name    string
}

type stepKind uint8

const (
	toArgument stepKind = iota // number index of the program called name. It lies in no other part
	toResult                   // of the Go function that name describes. Likewise
	toTarget                   // of a pointer
	toElement                  // at index
	toField                    // called name
	toEntry                    // with the key name
)

// pushPart pushes a value that may have parts of its own, or may be unable to cross.
func (c *converter) pushPart(v reflect.Value, l *layout, s step) error {
	i, depth := len(c.parts), 0
	if s.kind > toResult {
		depth = c.parts[s.from].depth + 1
	}
	c.parts = append(c.parts, part{s, v, l, depth})
	if s.absence != present || c.isWorthDelaying(&c.parts[i]) {
		return c.delay(i)
	}
	err := c.convert(i)
	if isFault(err) {
		return c.delay(i)
	} else if c.kept <= i {
		c.parts[i] = part{}
		c.parts = c.parts[:i]
	}
	return err
}

func (c *converter) isWorthDelaying(p *part) bool {
	// Once the delayed parts take much memory, it is cheaper to convert the rest.
	crowded := c.kept > 1000 && int64(c.kept)*partBytes > c.budget.Heap()/6
	if (c.copying || crowded) && !c.cyclic || p.layout == nil {
		return false
	}
	switch p.layout.form {
	case text:
		return p.value.Len() > shortText
	case list:
		return p.value.Len() > 0
	case dictionary:
		return p.depth > 0 // an argument itself is all but sure to be wanted
	case record:
		return true
	}
	return p.layout.form >= marshalled
}

// delay pushes a thunk for a part.
func (c *converter) delay(i int) error {
	c.kept = len(c.parts)
	if err := c.budget.Holds(int64(c.kept) * partBytes); err != nil {
		return err
	}
	return c.machine.PushDelayed(uint32(i))
}

// Supply implements fused.Supplier.
func (c *converter) Supply(id uint32) (refusal, err error) {
	if err := c.budget.Tick(); err != nil {
		return nil, err
	}
	if err = c.convert(int(id)); isFault(err) {
		return c.locate(err, &c.parts[id]), nil
	}
	return nil, err
}

// locate gives a mismatch the whole path to its part.
func (c *converter) locate(err error, p *part) error {
	for ; ; p = &c.parts[p.from] {
		switch p.kind {
		case toArgument:
			return about(err, "%s: argument %d", p.name, p.index)
		case toResult:
			return about(err, "%s: the result", p.name)
		case toElement:
			err = atIndex(err, p.index)
		case toField:
			err = within(err, "."+p.name)
		case toEntry:
			err = atKey(err, p.name)
		}
	}
}

// checkNesting refuses a part that lies too deep, or inside itself.
func (c *converter) checkNesting(p *part) error {
	if p.depth >= maxDepth {
		c.cyclic = true // for all that is known
		return errDepth
	}
	k := p.value.Kind()
	if k != reflect.Pointer && k != reflect.Slice && k != reflect.Map {
		return nil
	}
	address := p.value.Pointer()
	for outer := p; outer.depth > 0; {
		outer = &c.parts[outer.from]
		if outer.layout != p.layout || outer.value.Pointer() != address {
			continue
		}
		if k != reflect.Slice || outer.value.Len() == p.value.Len() {
			c.cyclic = true
			return faultf("a cycle does not cross: this %v contains itself", p.layout.Type)
		}
	}
	return nil
}
