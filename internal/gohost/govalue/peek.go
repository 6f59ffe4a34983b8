package govalue

import (
	"reflect"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/runtime/fused"
)

// A typical rule reads a few integers, booleans and strings from a struct, by keys that it spells
// out. This file lets mapGet take those from a struct that is still delayed, so that no map is built.

// peek returns a field of a delayed part, if it is plain. It gives nothing that could be large,
// since each use would convert that again.
func (c *call) peek(id, key uint32) (value uint32, ok bool) {
	p := &c.parts[id]
	if p.absence != present || p.layout == nil || p.depth >= maxDepth {
		return 0, false
	}
	f := c.program.entry.Code.fieldAt(key, p.layout)
	if f == nil || !f.plain {
		return 0, false
	}
	switch v := p.value.Field(f.index[0]); {
	case f.form == signed:
		return c.machine.MakeInt(v.Int()), true
	case f.form == boolean && v.Bool():
		return fused.StaticTrue, true
	case f.form == boolean:
		return fused.StaticFalse, true
	case v.Len() <= shortText:
		return c.machine.MakeText(v.String()), true
	}
	return 0, false
}

// isPlain reports whether peek can read a field.
func (f *field) isPlain() bool {
	always := len(f.index) == 1 && !f.omitEmpty && !f.omitZero
	return always && (f.form == signed || f.form == boolean || f.form == text && f.Kind() == reflect.String)
}

// fieldAt returns the field of a layout whose key is the static text at an address, or nil.
func (code *Code) fieldAt(key uint32, l *layout) *field {
	slot := (key - fused.FirstStatic) / fused.MinRecord
	if slot >= uint32(len(code.recent)) {
		return nil
	} else if f := code.recent[slot].Load(); f != nil && f.owner == l {
		return f
	} else if l.form != record {
		return nil
	}
	text, ok := staticText(&code.Blocks, key)
	i, found := l.find(text)
	if !ok || !found {
		return nil
	}
	code.recent[slot].Store(&l.fields[i])
	return &l.fields[i]
}

// find returns the index of the field with a key.
func (l *layout) find(key string) (i int, found bool) {
	return slices.BinarySearchFunc(l.fields, key, func(f field, key string) int { return strings.Compare(f.key, key) })
}
