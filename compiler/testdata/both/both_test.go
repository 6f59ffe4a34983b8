// These tests run beside the package that is generated from rules.lam. See ../../compiled_test.go.
package rules_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"image"
	"math/big"
	"net/http"
	"net/netip"
	"net/url"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/compiler"

	"dgoimc/rules"
)

type item struct {
	Price  int
	Weight float64
}

type coupon struct{ Percent int }

type order struct {
	Qty    int
	Items  []item
	Coupon *coupon
	Placed time.Time
	Due    *time.Time `dgoimc:"due,unix"`
	Rate   float64
	Done   chan bool
}

type base struct{ ID int }

type account struct {
	base
	Name string `dgoimc:"n,omitempty"`
}

type node struct {
	N    int
	Next *node
}

type box struct{ Values []int }

type wire struct {
	*base
	image.Point
	Secret string         `json:"-"`
	Count  int64          `json:"count,string"`
	Note   string         `json:"note,omitempty"`
	ByID   map[int]string `json:"by_id"`
	Exact  json.Number    `json:"exact"`
	At     time.Time      `json:"at"`
}

var errNegative = errors.New("a negative price")

// functions returns the Config.Functions. One of them overwrites the box.
func functions(b *box) map[string]any {
	return map[string]any{
		"tax": func(i struct{ Price int }) (int, error) {
			if i.Price < 0 {
				return 0, errNegative
			}
			return i.Price / 10, nil
		},
		"add":  func(_ context.Context, a, b int) int { return a + b },
		"note": func(string) {},
		"fill": func(n int) { b.Values[0] = n },
		"now":  func() time.Time { return noon },
	}
}

var noon = time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC)

func decoded(text string) (value any) {
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		panic(err)
	}
	return value
}

// A callable is a definition, from either Load.
type callable interface {
	Call(ctx context.Context, result any, args ...any) error
	Uses() []string
}

func both(t testing.TB, c rules.Config, name string) (loaded, compiled callable) {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	source, err := compiler.ReadFile("rules.lam")
	check(err)
	a, err := compiler.Load(context.Background(), source, compiler.Config{
		Functions: c.Functions, Output: c.Output, MaxMemory: c.MaxMemory, MaxOutput: c.MaxOutput, Timeout: c.Timeout, JSON: c.JSON,
	})
	check(err)
	b, err := rules.Load(c)
	check(err)
	if !reflect.DeepEqual(a.Definitions(), b.Definitions()) || !reflect.DeepEqual(a.Uses(), b.Uses()) {
		t.Errorf("the libraries differ: %v %v, and %v %v", a.Definitions(), a.Uses(), b.Definitions(), b.Uses())
	}
	loaded, err = a.Definition(name)
	check(err)
	compiled, err = b.Definition(name)
	check(err)
	return loaded, compiled
}

type row struct {
	name   string
	args   []any
	want   any    // the result, or if there is an error only its type
	err    string // a part of the error
	config rules.Config
}

func table() []row {
	real := order{Qty: 3, Items: []item{{100, 0.25}, {50, 2}}, Placed: noon, Rate: 0.1}
	whole := order{Qty: 1, Items: []item{}, Coupon: &coupon{5}, Placed: noon, Due: &noon, Rate: 2}
	type crossing struct {
		Qty    int
		Coupon *coupon
		Placed time.Time
		Due    *time.Time `dgoimc:"due,unix"`
		Rate   float64
	}
	type offer struct {
		Percent int
		Reason  string
	}
	ring := &node{N: 1}
	ring.Next = &node{2, ring}
	address := &url.URL{Scheme: "https", Host: "example.com", Path: "/a"}
	request := &http.Request{Method: "PUT", URL: address, Header: http.Header{"Accept": {"text/plain"}}, Body: http.NoBody}
	sent := wire{&base{7}, image.Pt(1, 2), "", 12, "", map[int]string{-3: "a", 10: "b"}, "18446744073709551616", noon}
	asJSON := rules.Config{JSON: true}
	return []row{
		{name: "discount", args: []any{real}, want: offer{10, "bulk"}},
		{name: "discount", args: []any{&whole}, want: offer{}, err: "rules.lam:7:97: too few (in discount)"},
		{name: "total", args: []any{real}, want: 165},
		{name: "total", args: []any{order{Items: []item{{Price: -1}}}}, want: 0, err: "tax: a negative price"},
		{name: "coupon", args: []any{whole}, want: 5},
		{name: "coupon", args: []any{real}, want: 0, err: "coupon in rules.lam: argument 1: Coupon: it is nil"},
		{name: "coupon", args: []any{base{}}, want: 0, err: `the map has no key "Coupon"; it has "ID"`},
		{name: "keys", args: []any{real}, want: []string{"Done", "Items", "Placed", "Qty", "Rate"}},
		{name: "same", args: []any{whole}, want: crossing{1, &coupon{5}, noon, &noon, 2}},
		{name: "same", args: []any{real}, want: crossing{}, err: "argument 1: Rate: 0.1 is not a whole number, and the language has no fractions"},
		{name: "field", args: []any{"Done", real}, want: 0, err: "argument 2: Done: chan bool does not cross"},
		{name: "field", args: []any{"Placed", real}, want: "2026-01-02T12:00:00Z"},
		{name: "field", args: []any{"due", whole}, want: noon.Unix()},
		{name: "same", args: []any{"noon"}, want: time.Time{}, err: `the result: time.Time: parsing time "noon"`},
		{name: "same", args: []any{account{base{7}, "a"}}, want: account{base{7}, "a"}},
		{name: "keys", args: []any{account{base{7}, "a"}}, want: []string{"ID", "n"}},
		{name: "field", args: []any{"n", account{}}, want: "", err: "Name: it is empty, and its tag omits it"},
		{name: "same", args: []any{&node{1, &node{2, nil}}}, want: node{1, &node{2, nil}}},
		{name: "count", args: []any{&node{1, &node{2, &node{}}}}, want: 3},
		{name: "count", args: []any{ring}, want: 0, err: "argument 1: Next.Next: a cycle does not cross"},
		{name: "field", args: []any{"N", ring}, want: 1},

		{name: "field", args: []any{"n", decoded(`{"n": 10, "x": 0.5, "none": null}`)}, want: 10},
		{name: "field", args: []any{"none", decoded(`{"none": null}`)}, want: 0, err: `["none"]: it is nil`},
		{name: "same", args: []any{decoded(`{"a": [1, 2e3], "b": null}`)}, want: map[string][]int{"a": {1, 2000}}},
		{name: "same", args: []any{json.Number("12")}, want: "12"},
		{name: "same", args: []any{json.Number("1.2e1")}, want: 12, config: asJSON},
		{name: "same", args: []any{json.Number("1.25")}, want: 0, err: "no fractions", config: asJSON},
		{name: "same", args: []any{sent}, want: sent, config: asJSON},
		{name: "keys", args: []any{sent}, want: []string{"ID", "X", "Y", "at", "by_id", "count", "exact"}, config: asJSON},
		{name: "field", args: []any{"count", sent}, want: "12", config: asJSON},
		{name: "field", args: []any{"a", json.RawMessage(`{"a": [1]}`)}, want: []int{1}, config: asJSON},

		{name: "field", args: []any{"Method", request}, want: "PUT"},
		{name: "field", args: []any{"Header", request}, want: request.Header},
		{name: "field", args: []any{"URL", request}, want: address},
		{name: "field", args: []any{"TLS", request}, want: 0, err: "TLS: it is nil"},
		{name: "same", args: []any{http.Cookie{Name: "a", Expires: noon}}, want: http.Cookie{Name: "a", Expires: noon, Unparsed: []string{}}},
		{name: "same", args: []any{token.Position{Filename: "f", Line: 2}}, want: token.Position{Filename: "f", Line: 2}},
		{name: "same", args: []any{netip.MustParsePrefix("10.0.0.0/8")}, want: netip.MustParsePrefix("10.0.0.0/8")},
		{name: "same", args: []any{big.NewRat(1, 3)}, want: "1/3"},

		{name: "text", want: 0, err: "text in rules.lam: the result: it is not an integer; it is text"},
		{name: "first", args: []any{[]int{}}, want: 0, err: "rules.lam:10:12"},
		{name: "first", args: []any{4}, want: 0, err: "is applied as a function"},
		{name: "ratio", args: []any{1, 0}, want: 0, err: "rules.lam:11:15: division by zero"},
		{name: "nested", args: []any{5}, want: 18},
		{name: "nested", args: []any{"5"}, want: 0, err: "add: argument 1: it is not an integer; it is text"},
		{name: "down", args: []any{20_000}, want: 20_000},
		{name: "shared", want: []int{11, 12}},
		{name: "noted", args: []any{"x"}, want: noon},

		{name: "spin", args: []any{0}, want: 0, err: "deadline exceeded"},
		{name: "grow", args: []any{0}, want: 0, err: "Config.MaxMemory", config: rules.Config{MaxMemory: 16 << 20}},
		{name: "endless", want: []int{}, err: "Config.MaxOutput", config: rules.Config{MaxOutput: 100}},
	}
}

func TestBothLoadsAgree(t *testing.T) {
	for _, r := range table() {
		limit := r.name == "spin" || strings.HasPrefix(r.err, "Config.")
		r.config.Functions, r.config.Timeout = functions(nil), -1
		loaded, compiled := both(t, r.config, r.name)
		if !reflect.DeepEqual(loaded.Uses(), compiled.Uses()) {
			t.Errorf("%s uses %v, or compiled %v", r.name, loaded.Uses(), compiled.Uses())
		}
		wait := time.Minute
		if r.name == "spin" {
			wait = 50 * time.Millisecond
		}
		ctx, cancel := context.WithTimeout(context.Background(), wait)
		// Each is called twice at once, for the race detector.
		var errs [4]error
		var wg sync.WaitGroup
		for i, p := range []callable{loaded, compiled, loaded, compiled} {
			wg.Add(1)
			go func() {
				defer wg.Done()
				got := reflect.New(reflect.TypeOf(r.want))
				errs[i] = p.Call(ctx, got.Interface(), r.args...)
				if r.err == "" && !reflect.DeepEqual(got.Elem().Interface(), r.want) {
					t.Errorf("%s, call %d: got %+v, %v; want %+v", r.name, i, got.Elem(), errs[i], r.want)
				}
			}()
		}
		wg.Wait()
		cancel()
		a, b := errs[0], errs[1]
		switch {
		case fmt.Sprint(a) != fmt.Sprint(b):
			t.Errorf("%s: the errors differ:\n%v\n%v", r.name, a, b)
		case (a == nil) != (r.err == "") || !strings.Contains(fmt.Sprint(a), r.err):
			t.Errorf("%s: got %v, want %q", r.name, a, r.err)
		case compiler.IsLimit(a) != limit || rules.IsLimit(b) != limit:
			t.Errorf("%s: IsLimit is wrong about %v", r.name, a)
		case errors.Is(a, errNegative) != errors.Is(b, errNegative):
			t.Errorf("%s: only one error wraps the function's", r.name)
		case errors.As(a, new(*compiler.Failure)) != (r.name == "discount" && a != nil):
			t.Errorf("%s: got a %T", r.name, a)
		case errors.As(a, new(*compiler.Failure)) != errors.As(b, new(*rules.Failure)):
			t.Errorf("%s: only one error is a Failure", r.name)
		}
	}
}

func TestAFunctionCannotChangeAnArgument(t *testing.T) {
	var b box
	loaded, compiled := both(t, rules.Config{Functions: functions(&b)}, "before")
	for _, p := range []callable{loaded, compiled} {
		b.Values = []int{7}
		var got int
		if err := p.Call(context.Background(), &got, &b); err != nil || got != 7 || b.Values[0] != 0 {
			t.Errorf("got %d, %v, and the box has %v", got, err, b.Values)
		}
	}
}

func TestBothLoadsReportAMissingFunction(t *testing.T) {
	some := functions(nil)
	delete(some, "tax")
	source, _ := compiler.ReadFile("rules.lam")
	_, a := compiler.Load(context.Background(), source, compiler.Config{Functions: some})
	_, b := rules.Load(rules.Config{Functions: some})
	if want := "rules.lam declares the Go function tax with --host, but Config.Functions does not have it"; fmt.Sprint(a) != want || fmt.Sprint(b) != want {
		t.Errorf("got %v, and %v", a, b)
	}
}
