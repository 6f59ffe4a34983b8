package compiler_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/termtest"
)

const bigIntegers = "-- dgoimc: --integers big\n"

func load(t testing.TB, text string, c compiler.Config) *compiler.Program {
	t.Helper()
	p, err := compiler.Load(context.Background(), compiler.Text("rule.lam", text), c)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// keys are short and alike, so that many share a prefix.
var keys = rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]byte("aB\x00\xff")), 0, 4), func(b []byte) string { return string(b) })

func drawType(t *rapid.T, depth int) reflect.Type {
	switch shape := rapid.IntRange(0, min(depth, 1)*6).Draw(t, "shape"); shape {
	case 0:
		return reflect.TypeOf(rapid.SampledFrom([]any{0, int8(0), uint8(0), uint64(0), false, "", new(big.Int)}).Draw(t, "scalar"))
	case 1:
		return reflect.SliceOf(drawType(t, depth-1))
	case 2:
		return reflect.ArrayOf(rapid.IntRange(0, 3).Draw(t, "length"), drawType(t, depth-1))
	case 3:
		return reflect.MapOf(reflect.TypeFor[string](), drawType(t, depth-1))
	case 4:
		return reflect.PointerTo(drawType(t, depth-1))
	}
	var fields []reflect.StructField
	for i, key := range rapid.SliceOfNDistinct(keys, 0, 5, rapid.ID).Draw(t, "tags") {
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", i), Type: drawType(t, depth-1), Tag: reflect.StructTag("dgoimc:" + strconv.Quote(key))})
	}
	return reflect.StructOf(fields)
}

func fill(t *rapid.T, v reflect.Value) {
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[*big.Int]():
		n := big.NewInt(rapid.Int64().Draw(t, "n") | 1) // DeepEqual tells apart two forms of zero
		v.Set(reflect.ValueOf(n.Lsh(n, rapid.UintRange(0, 200).Draw(t, "shift"))))
	case v.CanInt():
		v.SetInt(rapid.Int64().Draw(t, "n"))
	case v.CanUint():
		v.SetUint(rapid.Uint64().Draw(t, "n"))
	case kind == reflect.Bool:
		v.SetBool(rapid.Bool().Draw(t, "b"))
	case kind == reflect.String:
		v.SetString(rapid.String().Draw(t, "s"))
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(t, v.Elem())
	case kind == reflect.Struct:
		for _, field := range v.Fields() {
			fill(t, field)
		}
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for _, key := range rapid.SliceOfN(keys, 0, 6).Draw(t, "keys") {
			value := reflect.New(v.Type().Elem()).Elem()
			fill(t, value)
			v.SetMapIndex(reflect.ValueOf(key), value)
		}
	default:
		if kind == reflect.Slice {
			n := rapid.IntRange(0, 4).Draw(t, "length")
			v.Set(reflect.MakeSlice(v.Type(), n, n))
		}
		for i := range v.Len() {
			fill(t, v.Index(i))
		}
	}
}

// withBothNurseries runs a test as usual, and again with a collector that runs as often as it can.
func withBothNurseries(t *testing.T, test func(*testing.T)) {
	for _, words := range []string{"0", "1"} {
		t.Run("nursery"+words, func(t *testing.T) {
			t.Setenv("DGOIMC_NURSERY", words)
			test(t)
		})
	}
}

func TestRandomValuesComeBack(t *testing.T) {
	identity := load(t, bigIntegers+`\x.x`, compiler.Config{})
	withBothNurseries(t, func(t *testing.T) {
		termtest.Check(t, termtest.Cases(200), func(t *rapid.T) {
			typ := drawType(t, 4)
			value := reflect.New(typ).Elem()
			fill(t, value)
			same := reflect.MakeFunc(reflect.FuncOf([]reflect.Type{typ}, []reflect.Type{typ}, false), func(in []reflect.Value) []reflect.Value { return in })
			got, throughGo := reflect.New(typ), reflect.New(typ)
			if err := identity.Call(context.Background(), got.Interface(), value.Interface()); err != nil || !reflect.DeepEqual(got.Elem().Interface(), value.Interface()) {
				t.Fatalf("%#v came back as %#v, %v", value, got.Elem(), err)
			}
			err := call(bigIntegers+"same", compiler.Config{Functions: map[string]any{"same": same.Interface()}}, throughGo.Interface(), value.Interface())
			if err != nil || !reflect.DeepEqual(throughGo.Elem().Interface(), value.Interface()) {
				t.Fatalf("%#v came back from a Go function as %#v, %v", value, throughGo.Elem(), err)
			}
		})
	})
}

// A map from Go is made and searched by builtins, which must agree with the prelude.
func TestAMapFromGoIsThePreludes(t *testing.T) {
	p := load(t, `
		balanced m = m (\h l _ _ r. all id [balanced l, balanced r, abs (height l - height r) < 2, h == 1 + max (height l) (height r)]) true
		height m = m (\h _ _ _ _. h) 0
		main m added removed key =
		  let changed = mapDelete compareText removed (mapInsert compareText added (-1) m)
		  in mapFromPairs [
		    pair "Changed" changed, pair "Balanced" (and (balanced m) (balanced changed)), pair "Keys" (map fst (mapToList m)),
		    pair "Found" [mapGet key m, mapGet (reverse (reverse key)) m, mapGet key (last [nil, m]), mapGet key (mapFromPairs (mapToList m))]]
		last xs = head (reverse xs)`, compiler.Config{})
	type answer struct {
		Changed  map[string]int
		Balanced bool
		Keys     []string
		Found    []int
	}
	withBothNurseries(t, func(t *testing.T) {
		termtest.Check(t, termtest.Cases(100), func(t *rapid.T) {
			m, added, removed, key := rapid.MapOfN(keys, rapid.Int(), 0, 40).Draw(t, "m"), keys.Draw(t, "added"), keys.Draw(t, "removed"), keys.Draw(t, "key")
			var got answer
			err := p.Call(context.Background(), &got, m, added, removed, key)
			value, ok := m[key]
			if !ok {
				if err == nil || !strings.Contains(err.Error(), `has no key "`+key+`"`) {
					t.Fatalf("a missing key gave %v", err)
				}
				return
			}
			want := answer{maps.Clone(m), true, slices.Sorted(maps.Keys(m)), slices.Repeat([]int{value}, 4)}
			want.Changed[added] = -1
			if delete(want.Changed, removed); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("got %v, %v\nwant %v", got, err, want)
			}
		})
	})
}

// The shortcut of equalText must agree with the prelude, whatever has been evaluated.
func TestEqualText(t *testing.T) {
	termtest.Check(t, termtest.Cases(100), func(t *rapid.T) {
		a, b := keys.Draw(t, "a"), keys.Draw(t, "b")
		if rapid.Bool().Draw(t, "equal") {
			b = a
		}
		text := fmt.Sprintf(`\a b. [equalText a b, equalText a %[2]q, equalText %[1]q b, equalText (head [a]) (head [b]),
			equalText (map id a) b, equalText a (map (\c. chr (ord c)) b), not (equalText (repeat (head "z")) b)]`, a, b)
		var got []bool
		if err := call(text, compiler.Config{}, &got, a, b); err != nil || !slices.Equal(got, append(slices.Repeat([]bool{a == b}, 6), true)) {
			t.Fatalf("%s gave %v, %v", text, got, err)
		}
	})
	long, same := strings.Repeat("a", 100_000), false
	if err := call("equalText", compiler.Config{}, &same, long, long); err != nil || !same {
		t.Errorf("a long text gave %v, %v", same, err)
	}
	if err := call("let s = cons `a` s in equalText s s", compiler.Config{Timeout: 50 * time.Millisecond}, &same); !compiler.IsLimit(err) {
		t.Errorf("an endless text gave %v", err)
	}
}

func TestMapGet(t *testing.T) {
	long := strings.Repeat("k", 1000)
	arg := map[string]any{"a": 1, "inner": &struct{ N []any }{[]any{2, "x"}}, long: 3}
	for text, want := range map[string]int{
		`mapGet "a"`: 1,
		`\m. head (mapGet "N" (mapGet "inner" m))`:                       2,
		`mapGet "` + long + `"`:                                          3,
		`\m. sum (map (mapGet "a") [m, m])`:                              2,
		`\m. let node = m (\h _ _ _ _. h) in node 0 + node 0`:            4,
		`let mapGet = \key m. 7 in mapGet "a"`:                           7,
		`\m. print (mapGet "a" m) (mapGet "a" m + twice (mapGet "a" m))`: 3,
	} {
		for _, full := range []bool{false, true} {
			s := compiler.Text("rule.lam", text)
			s.FullLaziness = full
			p, err := compiler.Load(t.Context(), s, compiler.Config{Functions: map[string]any{"twice": func(n int) int { return 2 * n }}})
			var got int
			if err == nil {
				err = p.Call(t.Context(), &got, arg)
			}
			if err != nil || got != want {
				t.Errorf("%.80s gave %d, %v; full laziness is %t", text, got, err, full)
			}
		}
	}
}

// Long enough that the gear collects, and puts part of its stack aside, while it builds and reads them.
func TestLargeValuesComeBack(t *testing.T) {
	type item struct{ Name, Code string }
	type all struct {
		List  []item
		Index map[string]int
	}
	value := all{Index: map[string]int{}}
	for i := range 30_000 {
		value.List, value.Index[fmt.Sprint(i)] = append(value.List, item{fmt.Sprint(i), "c"}), i
	}
	var got all
	if err := call(`\x.x`, compiler.Config{MaxOutput: -1}, &got, value); err != nil || !reflect.DeepEqual(got, value) {
		t.Errorf("the value changed, or %v", err)
	}
	var sum int
	err := call(`\x. foldr (\item n. mapGet (mapGet "Name" item) (mapGet "Index" x) + n) 0 (mapGet "List" x)`, compiler.Config{}, &sum, value)
	if err != nil || sum != 30_000*29_999/2 {
		t.Errorf("got %d, %v", sum, err)
	}
}

func TestOnlyVisibleFieldsCross(t *testing.T) {
	type account struct {
		Name    string  `dgoimc:"name"`
		Rate    float64 `dgoimc:"-"`
		Balance int
		secret  chan int
	}
	var names []string
	if err := call(`\a. map fst (mapToList a)`, compiler.Config{}, &names, account{}); err != nil || !slices.Equal(names, []string{"Balance", "name"}) {
		t.Errorf("got %q, %v", names, err)
	}
	got := account{Rate: 0.5, secret: make(chan int)}
	want := account{"n", 0.5, 2, got.secret}
	if err := call(`mapFromPairs [pair "name" "n", pair "Balance" 2, pair "Rate" (1 / 0)]`, compiler.Config{}, &got); err != nil || got != want {
		t.Errorf("got %v, %v", got, err)
	}
}

type chain struct{ Next []*chain }

type loop *loop

func TestWhatDoesNotCrossHasAPath(t *testing.T) {
	type item struct{ Price any }
	type order struct{ Items []item }
	type offer struct {
		Percent uint8
		Reason  string `dgoimc:"why"`
	}
	type twins struct {
		A int
		B int `dgoimc:"A"`
	}
	ring, ownMap, ownSlice, deep := &chain{}, map[string]any{}, make([]any, 1), &chain{}
	ring.Next, ownMap["self"], ownSlice[0] = []*chain{{}, ring}, ownMap, ownSlice
	for range 100_000 {
		deep = &chain{[]*chain{deep}}
	}
	type priced struct{ Items []struct{ Price int } }
	type nest []nest
	type maze map[string]maze
	type sealed struct{ n int }
	type tagged struct {
		N int `dgoimc:"n,inline"`
	}
	// The result's type makes the call use the part that cannot cross.
	for want, c := range map[string]struct{ arg, result any }{
		"argument 1: Items[2].Price: 1.5 is not a whole number, and the language has no fractions": {order{[]item{{1}, {2.0}, {1.5}}}, &priced{}},

		"argument 1: Items[0].Price: complex128 does not cross": {order{[]item{{1i}}}, &priced{}},
		"argument 1: [1]: nil does not cross":                   {[]any{1, nil}, &[]int{}},
		"argument 1: [0]: NaN is not a whole number":            {[]float64{math.NaN()}, &[]int{}},
		`argument 1: ["k"][0]: a nil *int does not cross`:       {map[string][1]*int{"k": {}}, &map[string][]int{}},
		"argument 1: a nil *big.Int does not cross":             {(*big.Int)(nil), nil},
		"argument 1: Next[1]: a cycle does not cross":           {ring, &chain{}},
		`argument 1: ["self"]: a cycle does not cross`:          {ownMap, &maze{}},
		"argument 1: [0]: a cycle does not cross":               {ownSlice, &nest{}},
		"…: it is nested more than 10000 deep":                  {deep, &chain{}},
		"map[int]int does not cross: its keys are not strings":  {map[int]int{}, nil},
		"sealed does not cross: it has no exported field":       {sealed{1}, nil},
		`its field N has the tag option "inline"`:               {tagged{}, nil},
		`its fields A and B both have the key "A"`:              {twins{}, nil},
		"18446744073709551615 does not fit in a 64-bit integer": {uint64(math.MaxUint64), nil},
		"an integer of 301 bits does not fit in a 64-bit int":   {new(big.Int).Lsh(big.NewInt(1), 300), nil},
	} {
		// With a Go function in reach, the argument is copied at once.
		for _, text := range []string{"id", "const id f"} {
			config := compiler.Config{Functions: map[string]any{"f": func(int) {}}}
			err := call(text, config, c.result, c.arg)
			if err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 400 || compiler.IsLimit(err) {
				t.Errorf("%s gave %.500v, want %s", text, err, want)
			}
			if err := call(`\_. `+text, config, nil, c.arg); err != nil {
				t.Errorf("%s, with an argument that is not used, gave %.500v", text, err)
			}
		}
	}
	for _, c := range []struct {
		text   string
		result any
		want   string
	}{
		{`mapFromPairs [pair "Percent" 1]`, &offer{7, "old"}, `rule.lam: the result: Reason: the map has no key "why"`},
		{`[mapFromPairs [pair "Percent" 300]]`, &[]*offer{{7, "old"}}, "the result: [0].Percent: 300 does not fit in uint8"},
		{`mapFromPairs [pair "a" 1, pair "b" "x"]`, &map[string]int{"a": 7}, `the result: ["b"]: it is not`},
		{`mapFromPairs [pair "Percent" 1, pair "why" (1 / 0)]`, &offer{7, "old"}, "rule.lam:1:47: division by zero"},
		{`mapInsert compareInt 1 2 nil`, &offer{}, "a key of the map is not text"},
		{`3`, &offer{}, "the result: it is not a map; it is the integer 3"},
		{`[1, 2, 3]`, &[2]int{7, 7}, "the list is too long for [2]int"},
		{`[1]`, &[2]int{7, 7}, "a list of length 1 is too short for [2]int"},
		{`"abc"`, &[2]byte{7, 7}, "a text of length 3 does not fit in [2]uint8"},
		{bigIntegers + `18446744073709551616`, new(uint64), "18446744073709551616 does not fit in uint64"},
		{`mapFromPairs [pair "Price" 1]`, &item{}, "the result: Price: interface {} does not cross to Go"},
		{`"12"`, new(int), "the result: it is not an integer; it is text"},
		{`[1]`, new(bool), "the result: it is not a boolean; it is a list"},
		{`9007199254740993`, new(float64), "9007199254740993 does not fit in float64"},
		{`1`, new(loop), "nested more than"},
		{`let c = mapFromPairs [pair "Next" [c]] in c`, &chain{}, "nested more than"},
	} {
		before := fmt.Sprintf("%#v", c.result)
		err := call(c.text, compiler.Config{}, c.result)
		if err == nil || !strings.Contains(err.Error(), c.want) || fmt.Sprintf("%#v", c.result) != before {
			t.Errorf("%s gave %#v and %.500v, want %s", c.text, c.result, err, c.want)
		}
	}
	for want, f := range map[string]any{
		"the function f: parameter 1: []: interface {} does not cross to Go": func([]any) {},
		"the function f: the result: []: chan int does not cross":            func(int) []chan int { return nil },
		"rule.lam:1:1: f: the result: Next[1]: a cycle":                      func(int) *chain { return ring },
	} {
		if err := call("f 1", compiler.Config{Functions: map[string]any{"f": f}}, &chain{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	// A value that is shared is no cycle.
	if leaf := (&chain{}); call("id", compiler.Config{}, &chain{}, &chain{[]*chain{leaf, leaf}}) != nil {
		t.Error("a shared pointer was refused")
	}
}

func TestEndlessResultsReachALimit(t *testing.T) {
	for text, result := range map[string]any{
		`let m = \node _. node 1 m "k" 1 nil in m`: new(map[string]int),
		`let m = \node _. node 1 nil "k" 1 m in m`: new(struct{ A int }),
		`repeat (mapFromPairs [pair "k" nil])`:     new([]map[string][]int),
		`repeat nil`: new([]struct {
			Hidden [1 << 20]byte `dgoimc:"-"`
		}),
		bigIntegers + `repeat (product (range 1 99))`: new([]*big.Int),
	} {
		for _, c := range []compiler.Config{{MaxMemory: 8 << 20}, {MaxMemory: 8 << 20, MaxOutput: -1}} {
			if err := call(text, c, result); !compiler.IsLimit(err) || strings.Contains(err.Error(), "time") {
				t.Errorf("%s gave %v", text, err)
			}
		}
	}
}

func TestEndlessNestingOfGoFunctionsIsALimit(t *testing.T) {
	c := compiler.Config{Functions: map[string]any{"flat": func([]int) int { return 0 }, "deep": func([][][][][]int) int { return 0 }}}
	for _, text := range []string{`let go n = flat [go n] in go 0`, `let go n = deep [[[[[go n]]]]] in go 0`} {
		if err := call(text, c, new(int)); !compiler.IsLimit(err) || !strings.Contains(err.Error(), "wait for") {
			t.Errorf("%s gave %.300v", text, err)
		}
	}
}

func TestConcurrentCallsConvertANewType(t *testing.T) {
	type tree struct {
		N        int
		Children []tree
	}
	rules := load(t, "total t = mapGet \"N\" t + sum (map total (mapGet \"Children\" t))\nsame t = t", compiler.Config{})
	var wg sync.WaitGroup
	for n := range 8 {
		wg.Go(func() {
			total, err := rules.Definition("total")
			for got, i := 0, 0; i < 100; i++ {
				if err == nil {
					err = total.Call(t.Context(), &got, tree{n, []tree{{N: i}}})
				}
				if err != nil || got != n+i {
					t.Errorf("got %d, %v", got, err)
					return
				}
			}
		})
	}
	wg.Wait()
}
