// Package govalue converts Go values to the values of an embedded program and back, by
// reflection, and wraps Go functions so that the program can call them.
//
// A conversion makes no copy in between. A Go value is built directly in the fused gear's
// heap, so the gear's limits on time and memory stop one that is huge. A value of the program
// is evaluated part by part, as the Go variable is filled.
package govalue

import (
	"cmp"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"sync"
)

// A form is the way in which the values of a Go type cross.
type form uint8

const (
	unfit form = iota // they do not
	signed
	unsigned
	bigInteger
	boolean
	text       // a string, or a slice or an array of bytes
	list       // any other slice or array
	record     // a struct
	dictionary // a map
	pointer
	dynamic // an interface
)

// A layout is what a conversion needs to know of a Go type. It is worked out once.
type layout struct {
	reflect.Type
	form    form
	element *layout // of a list, a dictionary or a pointer
	fields  []field // of a record, sorted by key
	reason  string  // why it is unfit, if its name does not tell

	// These depend on every type that it reaches, so they are set last.
	mayCycle    bool  // a value of it can contain itself
	inFault     error // the first part that cannot go into a program, or nil
	resultFault error // and the first that cannot come out
}

// A field is a field of a struct that crosses.
type field struct {
	*layout
	key, name string // in the program, and in Go
	index     int
}

var layouts sync.Map // from reflect.Type to *layout

func layoutOf(t reflect.Type) *layout {
	if l, ok := layouts.Load(t); ok {
		return l.(*layout)
	}
	made := survey{}
	root := made.layout(t)
	for _, l := range made {
		seen := map[*layout]bool{}
		l.mayCycle = l.reaches(l, seen)
		l.inFault, l.resultFault = l.fault(false, map[*layout]bool{}), l.fault(true, map[*layout]bool{})
	}
	for t, l := range made {
		layouts.LoadOrStore(t, l)
	}
	return root
}

// A survey holds the layouts that are being made, so that a recursive type finds its own.
type survey map[reflect.Type]*layout

func (s survey) layout(t reflect.Type) *layout {
	if l, ok := layouts.Load(t); ok {
		return l.(*layout)
	} else if s[t] != nil {
		return s[t]
	}
	l := &layout{Type: t}
	s[t] = l
	switch k := t.Kind(); {
	case k >= reflect.Int && k <= reflect.Int64:
		l.form = signed
	case k >= reflect.Uint && k <= reflect.Uintptr:
		l.form = unsigned
	case k == reflect.Bool:
		l.form = boolean
	case k == reflect.String, (k == reflect.Slice || k == reflect.Array) && t.Elem().Kind() == reflect.Uint8:
		l.form = text
	case k == reflect.Slice, k == reflect.Array:
		l.form, l.element = list, s.layout(t.Elem())
	case k == reflect.Map && t.Key().Kind() == reflect.String:
		l.form, l.element = dictionary, s.layout(t.Elem())
	case k == reflect.Map:
		l.reason = ": its keys are not strings"
	case k == reflect.Pointer:
		l.form, l.element = pointer, s.layout(t.Elem())
	case k == reflect.Interface:
		l.form = dynamic
	case t == reflect.TypeFor[big.Int]():
		l.form = bigInteger
	case k == reflect.Struct:
		s.record(l)
	}
	return l
}

func (s survey) record(l *layout) {
	var fields []field
	exported := false
	for f := range l.Fields() {
		exported = exported || f.IsExported()
		if tag := f.Tag.Get("dgoimc"); f.IsExported() && tag != "-" {
			fields = append(fields, field{s.layout(f.Type), cmp.Or(tag, f.Name), f.Name, f.Index[0]})
		}
	}
	// A type such as time.Time would otherwise cross as an empty map, and silently lose its value.
	if !exported && l.NumField() > 0 {
		l.reason = ": it has no exported field"
		return
	}
	slices.SortStableFunc(fields, func(a, b field) int { return cmp.Compare(a.key, b.key) })
	for i := 1; i < len(fields); i++ {
		if a, b := fields[i-1], fields[i]; a.key == b.key {
			l.reason = fmt.Sprintf(": its fields %s and %s both have the key %q", a.name, b.name, a.key)
			return
		}
	}
	l.form, l.fields = record, fields
}

// parts yields the layouts directly inside l, each with its step in a path.
func (l *layout) parts(yield func(step string, part *layout) bool) {
	if l.form == pointer {
		yield("", l.element)
	} else if l.element != nil {
		yield("[]", l.element)
	}
	for _, f := range l.fields {
		if !yield("."+f.name, f.layout) {
			return
		}
	}
}

// reaches reports whether a value of l can contain one of target.
func (l *layout) reaches(target *layout, seen map[*layout]bool) bool {
	seen[l] = true
	for _, part := range l.parts {
		if part == target || part.form == dynamic || !seen[part] && part.reaches(target, seen) {
			return true
		}
	}
	return false
}

// fault returns an error for the first part of the type that cannot cross, or nil.
func (l *layout) fault(isResult bool, seen map[*layout]bool) error {
	switch {
	case seen[l]:
		return nil
	case l.form == unfit:
		return faultf("%v does not cross%s", l.Type, l.reason)
	case l.form == dynamic && isResult:
		return faultf("%v does not cross to Go: a value of the program is read by a concrete type", l.Type)
	}
	seen[l] = true
	for step, part := range l.parts {
		if err := part.fault(isResult, seen); err != nil {
			return within(err, step)
		}
	}
	return nil
}
