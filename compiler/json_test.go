package compiler_test

import (
	"encoding/json"
	"image"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/termtest"
)

// Reflection cannot make a struct that embeds an unexported type, so these do.
type (
	hiddenAB struct{ A, B int }
	hiddenBC struct {
		B int `json:"B"`
		C *int
	}
	hiddenInt  int
	WithHidden struct {
		hiddenAB
		hiddenInt
		a int
	}
	WithTwoHidden struct {
		hiddenAB
		*hiddenBC
	}
	WithTaggedHidden struct {
		hiddenAB `json:"C"`
	}
	WithItself struct {
		*WithItself
		A int
	}
)

var _ = WithHidden{hiddenInt: 0, a: 0}

// drawStruct draws from few names, so that many fields collide. It may use a struct again.
func drawStruct(t *rapid.T, depth int, drawn *[]reflect.Type) reflect.Type {
	leaves := []any{0, "", false, 0.0, new(int), []int{}, map[int]bool{}, [0]int{}, time.Time{}, json.Number(""), image.Point{}}
	var fields []reflect.StructField
	for _, name := range rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"A", "B", "C", "D", "X"}), 0, 4, rapid.ID).Draw(t, "names") {
		f := reflect.StructField{Name: name, Type: reflect.TypeOf(rapid.SampledFrom(leaves).Draw(t, "leaf"))}
		if depth > 0 && rapid.Bool().Draw(t, "nested") {
			if f.Type = rapid.SampledFrom(*drawn).Draw(t, "again"); rapid.Bool().Draw(t, "new") {
				f.Type = drawStruct(t, depth-1, drawn)
			}
			if rapid.Bool().Draw(t, "pointer") {
				f.Type = reflect.PointerTo(f.Type)
			}
			f.Anonymous = rapid.IntRange(0, 3).Draw(t, "embedded") < 3
		}
		key := rapid.SampledFrom([]string{"", "", "", "", "A", "B", "a", "-", "é $", `no\`}).Draw(t, "key")
		option := rapid.SampledFrom([]string{"", "", ",", ",omitempty", ",omitzero", ",string", ",other"}).Draw(t, "option")
		f.Tag = reflect.StructTag(`dgoimc:"-" json:` + strconv.Quote(key+option))
		fields = append(fields, f)
	}
	*drawn = append(*drawn, reflect.StructOf(fields))
	return (*drawn)[len(*drawn)-1]
}

// fillSome leaves some fields zero.
func fillSome(t *rapid.T, v reflect.Value, depth int) {
	switch {
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fillSome(t, field, depth)
		}
	case !v.CanSet() || depth == 0 || rapid.IntRange(0, 3).Draw(t, "zero") == 3:
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fillSome(t, v.Elem(), depth-1)
	case v.CanInt():
		v.SetInt(1)
	case v.Kind() == reflect.String:
		v.SetString("2")
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	case v.Kind() == reflect.Map:
		v.Set(reflect.ValueOf(map[int]bool{-1: true, 10: false, 9: true}))
	}
}

func TestJSONGivesTheKeysOfEncodingJSON(t *testing.T) {
	keysAt := load(t, `\path x. map fst (mapToList (foldl (\m key. mapGet key m) x path))`, compiler.Config{JSON: true})
	termtest.Check(t, termtest.Cases(300), func(t *rapid.T) {
		drawn := []reflect.Type{
			reflect.TypeFor[WithHidden](), reflect.TypeFor[WithTwoHidden](), reflect.TypeFor[WithTaggedHidden](), reflect.TypeFor[WithItself](),
		}
		value := reflect.New(drawStruct(t, 3, &drawn))
		fillSome(t, value.Elem(), 4)
		data, err := json.Marshal(value.Interface())
		var top map[string]any
		if err != nil || json.Unmarshal(data, &top) != nil {
			t.Fatal(err, string(data))
		}
		var compare func(path []string, want map[string]any)
		compare = func(path []string, want map[string]any) {
			var got []string
			if err := keysAt.Call(t.Context(), &got, path, value.Interface()); err != nil {
				t.Fatal(err)
			}
			// JSON's null stands for a nil pointer, which has no key, and for a nil slice or map, which is empty.
			for key, inner := range want {
				if object, ok := inner.(map[string]any); ok {
					compare(append(path, key), object)
				} else if inner == nil && !slices.Contains(got, key) {
					delete(want, key)
				}
			}
			if !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
				t.Fatalf("at %q the keys are %q, but %v is %s", path, got, value.Type(), data)
			}
		}
		compare(nil, top)
	})
}
