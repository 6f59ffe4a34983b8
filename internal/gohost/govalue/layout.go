package govalue

import (
	"encoding"
	"encoding/json"
	"math/big"
	"reflect"
	"sync"
)

// A form is the way in which the values of a Go type cross.
type form uint8

const (
	unfit form = iota // they do not
	signed
	unsigned
	float
	bigInteger
	boolean
	text       // a string, or a slice or an array of bytes
	list       // any other slice or array
	record     // a struct
	dictionary // a map
	pointer
	dynamic // an interface

	marshalled // by MarshalText and UnmarshalText
	seconds    // a time.Time with the tag option unix

	// These are only for Config.JSON.
	number    // a json.Number
	quoted    // a field with the tag option string
	ownFormat // by MarshalJSON
)

// A layout is what a conversion needs to know of a Go type. It is worked out once.
type layout struct {
	reflect.Type
	form    form
	element *layout // of a list, a dictionary or a pointer
	fields  []field // of a record, sorted by key
	reason  string  // why it is unfit, if its name does not tell
}

func (l *layout) refusal() error { return faultf("%v does not cross%s", l.Type, l.reason) }

// A convention says how Go types cross, and remembers their layouts.
type convention struct {
	json    bool     // follow encoding/json
	layouts sync.Map // from reflect.Type to *layout
}

var ownConvention, jsonConvention = &convention{}, &convention{json: true}

func (c *convention) layoutOf(t reflect.Type) *layout {
	if l, ok := c.layouts.Load(t); ok {
		return l.(*layout)
	}
	s := survey{c, map[reflect.Type]*layout{}}
	root := s.layout(t)
	for t, l := range s.made {
		c.layouts.LoadOrStore(t, l)
	}
	return root
}

// A survey holds the layouts that are being made, so that a recursive type finds its own.
type survey struct {
	*convention
	made map[reflect.Type]*layout
}

func (s survey) layout(t reflect.Type) *layout {
	if l, ok := s.layouts.Load(t); ok {
		return l.(*layout)
	} else if s.made[t] != nil {
		return s.made[t]
	}
	l := &layout{Type: t}
	s.made[t] = l
	switch k := t.Kind(); {
	case k == reflect.Pointer:
		l.form, l.element = pointer, s.layout(t.Elem())
	case k == reflect.Interface:
		l.form = dynamic
	case t == reflect.TypeFor[big.Int]():
		l.form = bigInteger
	case s.json && t == reflect.TypeFor[json.Number]():
		l.form = number
	case s.json && has[json.Marshaler](t):
		l.form = ownFormat
	case s.json && has[encoding.TextMarshaler](t):
		l.form = marshalled
	case isSigned(k):
		l.form = signed
	case isUnsigned(k):
		l.form = unsigned
	case k == reflect.Float32, k == reflect.Float64:
		l.form = float
	case k == reflect.Bool:
		l.form = boolean
	case k == reflect.String, (k == reflect.Slice || k == reflect.Array) && t.Elem().Kind() == reflect.Uint8:
		l.form = text
	case k == reflect.Slice, k == reflect.Array:
		l.form, l.element = list, s.layout(t.Elem())
	case k == reflect.Map && s.isKey(t.Key()):
		l.form, l.element = dictionary, s.layout(t.Elem())
	case k == reflect.Map:
		l.reason = ": its keys are not strings"
	case k == reflect.Struct:
		s.record(l)
	}
	return l
}

func isSigned(k reflect.Kind) bool   { return k >= reflect.Int && k <= reflect.Int64 }
func isUnsigned(k reflect.Kind) bool { return k >= reflect.Uint && k <= reflect.Uintptr }

// has reports whether a variable of type t has the methods of an interface.
func has[I any](t reflect.Type) bool { return reflect.PointerTo(t).Implements(reflect.TypeFor[I]()) }

func (c *convention) isKey(t reflect.Type) bool {
	k := t.Kind()
	return k == reflect.String || c.json && (isSigned(k) || isUnsigned(k) || has[encoding.TextMarshaler](t))
}

// check returns an error if nothing could be done with a value of the type, or with its elements.
// It does not look into a struct, of which a program may use only some fields.
func (l *layout) check(isResult bool) error {
	path := ""
	for seen := map[*layout]bool{}; l.element != nil && !seen[l]; l = l.element {
		seen[l] = true
		if l.form != pointer {
			path += "[]"
		}
	}
	switch {
	case l.form == unfit:
		return within(l.refusal(), path)
	case l.form == dynamic && isResult:
		return within(l.untyped(), path)
	}
	return nil
}

func (l *layout) untyped() error {
	return faultf("%v does not cross to Go: a value of the program is read by a concrete type", l.Type)
}
