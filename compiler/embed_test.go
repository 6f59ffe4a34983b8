package compiler_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/vm"
	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func call(text string, c compiler.Config, result any, args ...any) error {
	p, err := compiler.Load(context.Background(), compiler.Text("rule.lam", text), c)
	if err != nil {
		return err
	}
	return p.Call(context.Background(), result, args...)
}

func TestValuesCrossBothWays(t *testing.T) {
	type name string
	long := make([][]int, 20_000)
	for i := range long {
		long[i] = []int{i, -i}
	}
	for _, value := range []any{
		math.MinInt64, uint8(255), true, false, "", "héllo", name("n"), []byte{0, 255},
		[]int16{1, -2}, []bool{true, false}, []string{"a", ""}, [][]byte{{1}}, [][]string{{}, {"b"}}, long,
	} {
		typ := reflect.TypeOf(value)
		same := reflect.MakeFunc(reflect.FuncOf([]reflect.Type{typ}, []reflect.Type{typ}, false), func(in []reflect.Value) []reflect.Value { return in })
		got := reflect.New(typ)
		err := call(`\x.same x`, compiler.Config{Functions: map[string]any{"same": same.Interface()}}, got.Interface(), value)
		if err != nil || !reflect.DeepEqual(got.Elem().Interface(), value) {
			t.Errorf("%.50v came back as %.50v, %v", value, got.Elem(), err)
		}
	}
	var n int
	if err := call(`mul (church 6) (church 7)`, compiler.Config{}, &n); err != nil || n != 42 {
		t.Errorf("a Church numeral gave %d, %v", n, err)
	}
}

var errSoldOut = errors.New("sold out")

// One record of the heap cannot hold all the arguments that the shared partial application has.
func TestAGoFunctionWithManyParameters(t *testing.T) {
	const n = 127 // the most that reflect can make
	integer := reflect.TypeFor[int]()
	weighted := reflect.MakeFunc(reflect.FuncOf(slices.Repeat([]reflect.Type{integer}, n), []reflect.Type{integer}, false), func(in []reflect.Value) []reflect.Value {
		sum := 0
		for i, v := range in {
			sum += (i + 1) * int(v.Int())
		}
		return []reflect.Value{reflect.ValueOf(sum)}
	})
	source, want := `\k.let most = weighted`, 0
	for i := 1; i < n; i++ {
		source += fmt.Sprint(" ", i)
		want += 2 * i * i
	}
	var got int
	err := call(source+" in most k + most 0", compiler.Config{Functions: map[string]any{"weighted": weighted.Interface()}}, &got, 1)
	if err != nil || got != want+n {
		t.Errorf("got %d, %v; want %d", got, err, want+n)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	c := compiler.Config{Functions: map[string]any{
		"small":  func(context.Context, int8) {},
		"fails":  func() (int, error) { return 0, errSoldOut },
		"panics": func(string) int { panic("oh") },
	}}
	for _, e := range []struct {
		text   string
		result any
		args   []any
		want   string
	}{
		{`300`, new(uint8), nil, "the result: 300 does not fit in uint8"},
		{`cons 1 (cons (-1) nil)`, new([]uint), nil, "the result: [1]: -1 does not fit in uint"},
		{`cons 1 (cons id nil)`, new([]bool), nil, "rule.lam: the result: [0]: it is not a boolean"},
		{`1`, new(complex128), nil, "the result: complex128 does not cross"},
		{`1`, 0, nil, "must be a pointer"},
		{`\_. head`, nil, []any{1, []uint64{math.MaxUint64}}, "argument 2: [0]: 18446744073709551615 does not fit"},
		{`id`, nil, []any{nil}, "argument 1: nil does not cross"},
		{`small 200 0`, nil, nil, "rule.lam:1:1: small: argument 1: 200 does not fit in int8"},
		{`1 + fails`, nil, nil, "rule.lam:1:5: fails: sold out"},
		{`panics "a"`, nil, nil, "panics panicked: oh"},
		{`1 / 0`, nil, nil, "rule.lam:1:3: division by zero"},
		{`unknown`, nil, nil, "unbound name"},
		{`@"os.Exit" 1`, nil, nil, "only the Go functions that it is given"},
		{`import "embed_test.go" 1`, nil, nil, "may import nothing"},
		{`read id`, nil, nil, "the end of the input"},
	} {
		err := call(e.text, c, e.result, e.args...)
		if err == nil || !strings.Contains(err.Error(), e.want) || compiler.IsLimit(err) || strings.Contains(e.text, "fails") != errors.Is(err, errSoldOut) {
			t.Errorf("%s: got %v, want %s", e.text, err, e.want)
		}
	}
	for _, f := range []any{nil, 3, fmt.Sprint, cmplx.Sqrt, func() (int, int) { return 0, 0 }} {
		if err := call("1", compiler.Config{Functions: map[string]any{"f": f}}, nil); err == nil || !strings.HasPrefix(err.Error(), "the function f: ") {
			t.Errorf("%T: got %v", f, err)
		}
	}
}

func TestImportsStayInTheirFileSystem(t *testing.T) {
	c := compiler.Config{Imports: fstest.MapFS{
		"lib/a.lam": {Data: []byte(`import "b.lam" let a = b + 1`)},
		"lib/b.lam": {Data: []byte(`let b = 1`)},
		"loop.lam":  {Data: []byte(`import "./loop.lam" let x = 1`)},
	}}
	var n int
	if err := call(`import "lib/a.lam" import "lib/b.lam" a + b`, c, &n); err != nil || n != 3 {
		t.Errorf("got %d, %v", n, err)
	}
	for path, want := range map[string]string{"../source.go": "cannot read", "/etc/passwd": "cannot read", "source.go": "cannot read", "loop.lam": "cycle"} {
		if err := call(`import "`+path+`" 1`, c, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestLimits(t *testing.T) {
	huge := `\x.x` + strings.Repeat(" x", 500_000)
	for _, l := range []struct {
		text   string
		config compiler.Config
		result any
		want   string
	}{
		{`let f = \n.1 + f (n + 1) in f 0`, compiler.Config{}, nil, "Config.MaxMemory"},
		{`let f = \n.f (n + 1) in f 0`, compiler.Config{Timeout: time.Millisecond}, nil, "time limit"},
		{`\f x.fix f`, compiler.Config{Timeout: time.Millisecond}, new(int), "time limit"},
		{`repeat 1`, compiler.Config{}, new([]int), "Config.MaxOutput"},
		{`repeat (head "a")`, compiler.Config{}, new(string), "Config.MaxOutput"},
		{`let f = \n.print n (f n) in f 0`, compiler.Config{MaxOutput: 100}, nil, "Config.MaxOutput"},
		{huge, compiler.Config{MaxMemory: 16 << 20}, nil, "too large"},
		{huge, compiler.Config{MaxMemory: -1, Timeout: time.Nanosecond}, nil, "time limit"},
	} {
		err := call(l.text, l.config, l.result)
		if !compiler.IsLimit(err) || !strings.Contains(err.Error(), l.want) || errors.Is(err, context.DeadlineExceeded) != (l.want == "time limit") {
			t.Errorf("%.40s: got %v, want %s", l.text, err, l.want)
		}
	}
	for _, o := range []launch.Options{{MaxMemory: 16 << 20}, {Timeout: time.Nanosecond}} {
		if err := compiler.Eval(t.Context(), compiler.Text("huge.lam", huge), o, launch.Streams{}, nil); !compiler.IsLimit(err) {
			t.Errorf("Eval with %+v: got %v", o, err)
		}
	}
}

// The state and the static thunk would show if one call could see another's.
func TestConcurrentCallsShareNothing(t *testing.T) {
	p, err := compiler.Load(t.Context(), compiler.Text("rule.lam", `let table = range 0 1000 in \n.get (\old.set n (old + nth n table + get id))`), compiler.Config{})
	if err != nil {
		t.Fatal(err)
	}
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			for n := range 300 {
				var got int
				if err := p.Call(t.Context(), &got, n); err != nil || got != 2*n {
					t.Errorf("%d gave %d, %v", n, got, err)
				}
			}
		})
	}
	wg.Wait()
}

func TestEvalAgreesWithTheExactGear(t *testing.T) {
	for name, terms := range map[string]*rapid.Generator[string]{
		"pure": termtest.Source(), "integers": termtest.Arithmetic(false), "effects": termtest.Arithmetic(true),
	} {
		t.Run(name, func(t *testing.T) {
			termtest.Check(t, termtest.Cases(400), func(t *rapid.T) {
				source := "(" + terms.Draw(t, "term") + ")" + rapid.SampledFrom([]string{"", " free", " (g 1) h"}).Draw(t, "constants")
				run := func(o launch.Options) (string, error) {
					var out strings.Builder
					o.Seed, o.Timeout = new(int64), time.Minute
					err := compiler.Eval(context.Background(), compiler.Text("test.lam", source), o, launch.Streams{In: strings.NewReader(termtest.Counting(100)), Out: &out}, nil)
					return fmt.Sprint(out.String(), err), err
				}
				if want, err := run(launch.Options{MaxSteps: 50_000}); !compiler.IsLimit(err) {
					if got, _ := run(launch.Options{}); got != want {
						t.Fatalf("%s\n got %s\nwant %s", source, got, want)
					}
				}
			})
		})
	}
}

// One rule, as a loaded program, in expr, and parsed anew each time.
func BenchmarkRule(b *testing.B) {
	const rule = `\count price.let total = count * price in (total > 100) (total - total / 10) total`
	check := func(b *testing.B, total int, err error) {
		if total != 135 || err != nil {
			b.Fatal(total, err)
		}
	}
	b.Run("Call", func(b *testing.B) {
		p, err := compiler.Load(b.Context(), compiler.Text("rule.lam", rule), compiler.Config{})
		check(b, 135, err)
		for b.Loop() {
			var total int
			err := p.Call(b.Context(), &total, 3, 50)
			check(b, total, err)
		}
	})
	b.Run("expr", func(b *testing.B) {
		p, err := expr.Compile(`let total = n * price; total > 100 ? total - int(total / 10) : total`)
		check(b, 135, err)
		for b.Loop() {
			total, err := vm.Run(p, map[string]any{"n": 3, "price": 50})
			check(b, total.(int), err)
		}
	})
	b.Run("Eval", func(b *testing.B) {
		for b.Loop() {
			var out strings.Builder
			err := compiler.Eval(b.Context(), compiler.Text("rule.lam", rule), launch.Options{Arguments: []string{"3", "50"}}, launch.Streams{Out: &out}, nil)
			total, _ := strconv.Atoi(strings.TrimSpace(out.String()))
			check(b, total, err)
		}
	})
}

func TestGoValuesDrawOnTheLimits(t *testing.T) {
	const limit = 16 << 20
	long, row := make([]int32, 20_000_000), make([]int, 10_000)
	var doubled any = 0
	for range 100 {
		doubled = map[string]any{"left": doubled, "right": &struct{ Again any }{doubled}}
	}
	for _, value := range []any{long, slices.Repeat([][]int{row}, 10_000), make([]byte, 100_000_000), doubled, make([]struct{}, math.MaxInt32)} {
		give := reflect.MakeFunc(reflect.FuncOf([]reflect.Type{reflect.TypeFor[int]()}, []reflect.Type{reflect.TypeOf(value)}, false),
			func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.ValueOf(value)} })
		c := compiler.Config{MaxMemory: limit, Functions: map[string]any{"give": give.Interface()}}
		// A program that can call a Go function gets a whole copy of its arguments.
		for text, args := range map[string][]any{`\x. const (length x) give`: {value}, "give 0 length": nil} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := call(text, c, new(int), args...)
			runtime.ReadMemStats(&after)
			if grown := int64(after.HeapSys - before.HeapSys); !compiler.IsLimit(err) || grown > 4*limit {
				t.Errorf("%s of a %T gave %v, and the heap grew by %d MiB", text, value, err, grown>>20)
			}
		}
	}
}

func TestOnlyTheCallersDeadlinesAreLimits(t *testing.T) {
	functions := map[string]any{
		"wait": func(ctx context.Context, _ int) int {
			if _, has := ctx.Deadline(); has {
				<-ctx.Done()
			}
			return 0
		},
		"late": func(int) error { return context.DeadlineExceeded },
	}
	if err := call("wait 1 id", compiler.Config{Functions: functions, Timeout: 200 * time.Millisecond}, new(int)); !compiler.IsLimit(err) {
		t.Errorf("a function that waits for its context gave %v", err)
	}
	if err := call("late 1 id", compiler.Config{Functions: functions}, nil); compiler.IsLimit(err) || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a function's own deadline gave %v", err)
	}
	cause := errors.New("closing time")
	ctx, cancel := context.WithTimeoutCause(t.Context(), time.Millisecond, cause)
	defer cancel()
	err := compiler.Eval(ctx, compiler.Text("t.lam", `let f = \n.seq n (f (n + 1)) in f 0`), launch.Options{}, launch.Streams{}, nil)
	if !compiler.IsLimit(err) || !errors.Is(err, cause) {
		t.Errorf("the caller's deadline gave %v", err)
	}
}

func TestConcurrentCallsTakeTurnsToWrite(t *testing.T) {
	var out bytes.Buffer
	p, err := compiler.Load(t.Context(), compiler.Text("t.lam", `print "line" 0`), compiler.Config{Output: &out})
	if err != nil {
		t.Fatal(err)
	}
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			for range 200 {
				if err := p.Call(t.Context(), nil); err != nil {
					t.Error(err)
				}
			}
		})
	}
	if wg.Wait(); out.String() != strings.Repeat("line\n", 1600) {
		t.Errorf("got %d bytes", out.Len())
	}
}
