package govalue

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"
)

// This file finds which fields of a struct cross, and under which keys.

// A field is a field of a struct that crosses. It may be promoted from an embedded struct.
type field struct {
	*layout
	owner     *layout
	key, name string // in the program, and in Go
	index     []int  // as for reflect.Value.FieldByIndex

	tagged              bool // the key is from its tag
	omitEmpty, omitZero bool
	plain               bool // see isPlain
	optional            bool // a map that is read as the struct need not have the key
}

// An embedding is a struct whose fields are promoted, or else the outermost struct.
type embedding struct {
	reflect.Type
	index    []int
	optional bool // its fields are
}

func (s survey) record(l *layout) {
	fields, exported, err := s.candidates(l.Type)
	switch {
	case err != nil:
		l.reason = ": " + err.Error()
		return
	case exported || l.NumField() == 0 || s.json:
	case has[encoding.TextMarshaler](l.Type) && has[encoding.TextUnmarshaler](l.Type):
		l.form = marshalled
		return
	default: // it would cross as an empty map, and silently lose its value
		l.reason = ": it has no exported field"
		return
	}
	slices.SortStableFunc(fields, func(a, b field) int { return cmp.Or(cmp.Compare(a.key, b.key), s.precedence(a, b)) })
	for i, f := range fields {
		hidden := i > 0 && fields[i-1].key == f.key
		tied := i+1 < len(fields) && fields[i+1].key == f.key && s.precedence(f, fields[i+1]) == 0
		if tied && len(f.index) == 1 && !s.json {
			l.reason = fmt.Sprintf(": its fields %s and %s both have the key %q", f.name, fields[i+1].name, f.key)
			return
		} else if !hidden && !tied {
			f.owner, f.plain = l, f.isPlain()
			l.fields = append(l.fields, f)
		}
	}
	l.form = record
}

// precedence orders two fields with one key. The first hides the second, and a tie hides both.
func (c *convention) precedence(a, b field) int {
	switch {
	case len(a.index) != len(b.index) || !c.json || a.tagged == b.tagged:
		return cmp.Compare(len(a.index), len(b.index))
	case a.tagged:
		return -1
	}
	return 1
}

// candidates returns the fields of a struct and of those that it embeds, a level at a time, and
// whether any is exported, even if its tag hides it.
func (s survey) candidates(t reflect.Type) (fields []field, exported bool, _ error) {
	visited := map[reflect.Type]bool{}
	for level := []embedding{{Type: t}}; len(level) > 0; {
		var next []embedding
		above := visited
		visited = map[reflect.Type]bool{}
		for _, e := range level {
			if above[e.Type] {
				continue
			}
			// A struct that is embedded twice on one level lists its fields twice, so that they tie.
			again := visited[e.Type]
			visited[e.Type] = true
			for i := range e.NumField() {
				f := e.Field(i)
				exported = exported || f.IsExported()
				f.Index = append(slices.Clip(e.index), i)
				inner := f.Type
				if inner.Kind() == reflect.Pointer && inner.Name() == "" {
					inner = inner.Elem()
				}
				embeds := f.Anonymous && inner.Kind() == reflect.Struct
				key, options, hidden := s.tag(f)
				switch {
				case hidden, !f.IsExported() && !embeds:
				case embeds && key == "" && (s.json || !f.IsExported()):
					// Released versions ignored an unexported one, so a result need not have its keys.
					optional := e.optional || !s.json || inner != f.Type
					if !again {
						next = append(next, embedding{inner, f.Index, optional})
					}
				default:
					made, err := s.field(f, key, options)
					if err != nil {
						return nil, false, err
					}
					made.optional = made.optional || e.optional
					fields = append(fields, made)
				}
			}
		}
		for t := range above {
			visited[t] = true
		}
		level = next
	}
	return fields, exported, nil
}

// tag returns what a field's tag says. The key is empty if it gives none.
func (c *convention) tag(f reflect.StructField) (key string, options []string, hidden bool) {
	tag := f.Tag.Get("dgoimc")
	words := strings.Split(tag, ",")
	if !c.json {
		return words[0], words[1:], tag == "-"
	}
	unix := slices.Contains(words[1:], "unix")
	tag = f.Tag.Get("json")
	words = strings.Split(tag, ",")
	if unix {
		words = append(words, "unix")
	}
	if strings.ContainsFunc(words[0], notInJSONKey) {
		words[0] = ""
	}
	return words[0], words[1:], tag == "-"
}

func notInJSONKey(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("!#$%&()*+-./:;<=>?@[]^_{|}~ ", r)
}

func (s survey) field(from reflect.StructField, key string, options []string) (field, error) {
	f := field{layout: s.layout(from.Type), key: cmp.Or(key, from.Name), name: from.Name, index: from.Index, tagged: key != ""}
	target := from.Type
	if target.Kind() == reflect.Pointer {
		target = target.Elem()
	}
	for _, option := range options {
		switch k := target.Kind(); {
		case option == "omitempty":
			f.omitEmpty = true
		case option == "omitzero":
			f.omitZero = true
		case option == "unix" && target == reflect.TypeFor[time.Time]():
			f.layout = layoutAs(seconds, from.Type)
		case option == "unix":
			return f, fmt.Errorf("its field %s has the tag option unix, but is no time.Time", f.name)
		case option == "string" && s.json && (k >= reflect.Bool && k <= reflect.Float64 || k == reflect.String):
			if form := s.layout(target).form; form != marshalled && form != ownFormat {
				f.layout = layoutAs(quoted, from.Type)
			}
		case option != "" && !s.json:
			return f, fmt.Errorf("its field %s has the tag option %q; the options are unix, omitempty and omitzero", f.name, option)
		}
	}
	f.optional = f.form == unfit || !from.IsExported()
	return f, nil
}

// layoutAs returns a layout of some form for a type, or for what it points to.
func layoutAs(form form, t reflect.Type) *layout {
	if t.Kind() == reflect.Pointer {
		return &layout{Type: t, form: pointer, element: layoutAs(form, t.Elem())}
	}
	return &layout{Type: t, form: form}
}

// An absence is the reason why a field or an entry has no key in the program's map.
type absence uint8

const (
	present absence = iota
	isNil
	isOmitted
)

// of returns the field of a struct, unless it is absent.
func (f *field) of(v reflect.Value) (reflect.Value, absence) {
	v = v.Field(f.index[0])
	for _, i := range f.index[1:] {
		if v.Kind() == reflect.Pointer && v.IsNil() {
			return v, isNil
		}
		v = reflect.Indirect(v).Field(i)
	}
	switch {
	case f.holdsNil(v):
		return v, isNil
	case f.omitEmpty && isEmpty(v), f.omitZero && isZero(v):
		return v, isOmitted
	}
	return v, present
}

// holdsNil reports whether v is a nil pointer, or an interface that is nil or holds one.
func (l *layout) holdsNil(v reflect.Value) bool {
	if l.form == dynamic {
		v = v.Elem()
		return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
	}
	return l.form == pointer && v.IsNil()
}

// isEmpty is what omitempty means in encoding/json.
func isEmpty(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Array, reflect.Map, reflect.Slice, reflect.String:
		return v.Len() == 0
	case reflect.Struct:
		return false
	}
	return v.IsZero()
}

// isZero is what omitzero means in encoding/json.
func isZero(v reflect.Value) bool {
	type zeroer interface{ IsZero() bool }
	switch {
	case !v.CanInterface():
	case v.Type().Implements(reflect.TypeFor[zeroer]()):
		return v.Interface().(zeroer).IsZero()
	case has[zeroer](v.Type()):
		return addressOf(v).(zeroer).IsZero()
	}
	return v.IsZero()
}

// variable returns the field of a struct, to be set. It gives each embedded pointer on the way a
// new struct, so that nothing changes that the result pointed to before.
func (f *field) variable(v reflect.Value) reflect.Value {
	for _, i := range f.index {
		if v.Kind() == reflect.Pointer {
			fresh := reflect.New(v.Type().Elem())
			if !v.IsNil() {
				fresh.Elem().Set(v.Elem())
			}
			v.Set(fresh)
			v = fresh.Elem()
		}
		v = v.Field(i)
		if !v.CanSet() { // it is embedded, and its type is not exported
			v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
		}
	}
	return v
}
