package optimise

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// The block folds a + a, so only the native reads the constant.
func TestNativeKeepsAConstantThatTheBlockFolds(t *testing.T) {
	for _, w := range ways {
		if output, failure := w.run(t, `loop a i = (i <= 0) (a + a) (loop a (i - 1)); loop 7`, launch.Options{Arguments: []string{"3"}}); output != "14\n" {
			t.Errorf("%+v: got %q, %s", w, output, failure)
		}
	}
}

// An element of the output may only behave as a bit or a pair, or may fail to.
func TestOutputThatOnlyBehavesAsAList(t *testing.T) {
	bits := []string{"t", "f", `(\a.opaque (\b.a))`, `(\a b.opaque b)`, `(\a b.opaque t b a)`}
	pairs := []string{`(\z.z H T)`, `(\z.opaque z H T)`, `(\z.opaque (z H) T)`, `(\z w.z H T w)`}
	wrong := []string{`(\a b.a b)`, `(\z.opaque z t (\w.z t f))`, `(\a.a)`, "1"}
	termtest.Check(t, termtest.Cases(150), func(t *rapid.T) {
		pick := func(right []string) string {
			if rapid.IntRange(0, 80).Draw(t, "luck") == 40 {
				right = wrong
			}
			return rapid.SampledFrom(right).Draw(t, "part")
		}
		list := func(n int, element func() string) string {
			text := pick([]string{"f", bits[3]})
			for range n {
				text = strings.NewReplacer("H", element(), "T", text).Replace(pick(pairs))
			}
			return text
		}
		io, element := "bits", func() string { return pick(bits) }
		if rapid.Bool().Draw(t, "bytes") {
			io, element = "bytes", func() string { return list(8, func() string { return pick(bits) }) }
		}
		source := basics + `\input.` + list(3, element)
		want, wantFailure := ways[0].run(t, source, launch.Options{IO: io})
		for _, w := range ways[1:] {
			if got, failure := w.run(t, source, launch.Options{IO: io}); got != want || failure != wantFailure {
				t.Fatalf("%s\n%+v: got %q, %s\nwant %q, %s", source, w, got, failure, want, wantFailure)
			}
		}
	})
}

// The interpreter's natives treat an operation on a variable and a constant specially.
func TestNativeOperatesOnAVariableAndAConstant(t *testing.T) {
	const least, greatest = "(0 - 9223372036854775807 - 1)", "9223372036854775807"
	var bodies []string
	for _, k := range []string{"5", least, greatest} {
		bodies = append(bodies, "a + "+k, "a - "+k)
		for _, op := range []string{"==", "!=", "<", "<=", ">", ">="} {
			bodies = append(bodies, "(a "+op+" "+k+") 1 2")
		}
	}
	for _, body := range bodies {
		for _, a := range []string{"-9223372036854775808", "4", "5", "6", greatest} {
			source, opts := `\a i.let loop = \a i.(i == 0) (`+body+`) (loop a (i - 1)) in loop a i`, launch.Options{Arguments: []string{a, "2"}}
			want, fails := way{exact: true}.run(t, source, opts)
			if want == "" && !strings.Contains(fails, "overflow") {
				t.Fatalf("%s with a = %s: %s", body, a, fails)
			}
			if output, failure := (way{optimise: true}).run(t, source, opts); output != want || failure != fails {
				t.Errorf("%s with a = %s: got %q, %s; want %q, %s", body, a, output, failure, want, fails)
			}
		}
	}
}

// Each of these uses the registers of the interpreter's natives in another way.
func TestNativesKeepTheirVariablesApart(t *testing.T) {
	for _, function := range []string{
		`\a b.(a <= 0) b (f (b - 3) a)`,
		`\a b.(a <= 0) (a * b) (f (a - 1) (f (a - 2) (b + k) % 7))`,
		`\a b.(a == 0) b (let c = a; d = b * k in (c < d) (f (c - 1) c) (d - f (c - 1) ((d > 9) b c)))`,
		`\a b.let g = \n.(n <= 0) k (a + g (n - 1)) in (a == 0) b (f (a - 1) (g (b % 5) - g 2))`,
		`\a b.(a == 0) (b > k) (f (a - 1) (b + a))`,
		`\a b.(a == 0) b (1 + f (a - 1) (b + 1))`,
		`\a b.(a == 0) (b / (k - 3)) (f (a - 1) b)`,
	} {
		source := `\k a b.let f = ` + function + ` in f a b`
		for _, args := range []string{"3 6 4", "2 0 1", "5 9 -8"} {
			opts := launch.Options{Arguments: strings.Fields(args)}
			want, fails := way{exact: true}.run(t, source, opts)
			if output, failure := (way{optimise: true}).run(t, source, opts); output != want || failure != fails {
				t.Errorf("%s on %s: got %q, %s; want %q, %s", function, args, output, failure, want, fails)
			}
		}
	}
}

func TestANativeThatOutgrowsItsRegistersGivesUp(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{`\n.let f = \a.(a == 0) 0 (1 + f (a - 1)) in f n`, "200000\n"},
		{`\n.let f = \a.(a == 0) 0 (` + strings.Repeat("1 + (", 180) + "f 0" + strings.Repeat(")", 180) + `) in f n`, "180\n"},
	} {
		if output, failure := (way{optimise: true}).run(t, c.source, launch.Options{Arguments: []string{"200000"}}); output != c.want {
			t.Errorf("%.80s: got %q, %s", c.source, output, failure)
		}
	}
}
