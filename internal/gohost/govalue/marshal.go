package govalue

import (
	"bytes"
	"encoding"
	"encoding/json"
	"reflect"
	"strconv"
)

// This file has the conversions that go through a type's own methods, or through encoding/json.

// addressOf returns a pointer to v, or to a copy if v is no variable.
func addressOf(v reflect.Value) any {
	if !v.CanAddr() {
		variable := reflect.New(v.Type()).Elem()
		variable.Set(v)
		v = variable
	}
	return v.Addr().Interface()
}

// guarded runs a method of the user's, and makes its error or its panic a fault.
func guarded(t reflect.Type, method func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = faultf("a method of %v panicked: %v", t, value)
		}
	}()
	if err := method(); err != nil {
		return faultf("%v: %v", t, err)
	}
	return nil
}

func marshalText(v reflect.Value) (string, error) {
	var text []byte
	err := guarded(v.Type(), func() (err error) {
		text, err = addressOf(v).(encoding.TextMarshaler).MarshalText()
		return err
	})
	return string(text), err
}

func unmarshalText(v reflect.Value, text string) error {
	target, ok := v.Addr().Interface().(encoding.TextUnmarshaler)
	if !ok {
		return faultf("%v does not cross to Go: it has no UnmarshalText", v.Type())
	}
	v.SetZero() // it may share memory with what the result was before
	return guarded(v.Type(), func() error { return target.UnmarshalText([]byte(text)) })
}

func marshalJSON(v reflect.Value) (data []byte, err error) {
	err = guarded(v.Type(), func() (err error) {
		data, err = json.Marshal(addressOf(v))
		return err
	})
	return data, err
}

// decodedJSON returns what a value's JSON decodes to: maps, slices, strings and so on.
func decodedJSON(v reflect.Value) (reflect.Value, error) {
	data, err := marshalJSON(v)
	if err != nil {
		return v, err
	}
	var decoded any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err = guarded(v.Type(), func() error { return decoder.Decode(&decoded) })
	return reflect.ValueOf(decoded), err
}

// keyText returns the key of a Go map as text.
func keyText(key reflect.Value) (string, error) {
	switch {
	case key.Kind() == reflect.String:
		return key.String(), nil
	case has[encoding.TextMarshaler](key.Type()):
		return marshalText(key)
	case key.CanInt():
		return strconv.FormatInt(key.Int(), 10), nil
	}
	return strconv.FormatUint(key.Uint(), 10), nil
}

// parseKey undoes keyText.
func parseKey(text string, t reflect.Type) (reflect.Value, error) {
	key := reflect.New(t).Elem()
	var err error
	switch {
	case t.Kind() == reflect.String:
		key.SetString(text)
	case has[encoding.TextMarshaler](t):
		return key, unmarshalText(key, text)
	case key.CanInt():
		var n int64
		n, err = strconv.ParseInt(text, 10, t.Bits())
		key.SetInt(n)
	default:
		var n uint64
		n, err = strconv.ParseUint(text, 10, t.Bits())
		key.SetUint(n)
	}
	if err != nil {
		return key, faultf("the key does not fit in %v", t)
	}
	return key, nil
}
