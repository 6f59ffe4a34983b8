package exact_test

import (
	"bufio"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/runtime/effect"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/readback"
)

type world struct{ effect.Handler }

func (*world) ReadByte() (byte, error) { return 0, io.EOF }
func (*world) Poll() error             { return nil }

// perform returns all that a program prints, then its normal form or its error.
// That and the counts must be the same under each collector.
func perform(t *testing.T, text string, route exact.Route) string {
	t.Helper()
	var first string
	var counts exact.Stats
	for i, collector := range collectors {
		var printed strings.Builder
		out := bufio.NewWriter(&printed)
		w := &world{effect.Handler{In: bufio.NewReader(strings.NewReader("12 hi")), Out: out, Random: rand.NewPCG(1, 0)}}
		m := load(t, text, exact.Config{Host: w, Collector: collector, Route: route, MaxSteps: 1e6})
		w.Constants = m.Graph.Constants
		if err := readback.New(m.Gear(), out, m.Graph.Constants, 0).NormalForm(); err != nil {
			out.WriteString(err.Error())
		}
		out.Flush()
		if i == 0 {
			first, counts = printed.String(), *m.Stats()
		} else if printed.String() != first || *m.Stats() != counts {
			t.Errorf("%s: collector %d changed %q to %q, or the counts", text, collector, first, printed.String())
		}
	}
	return strings.TrimSuffix(first, "\n")
}

func TestGroundTraces(t *testing.T) {
	for text, want := range map[string]string{
		`1 + 2`:        "Op ! Turn ! δ !",
		`(\x.x * x) 3`: "Ax ⊗ D Cut ! R4 ⅋ R3 R1 Op Ax C Cut ! R6 R5 Turn Ax C Cut ! R7 R5 δ !",
		`set 1 2`:      "Op ! Effect !",
		`get (\n.5)`:   "Op Effect Ax ⊗ D Cut ! R4 ⅋ R3 R1 !",
		`a + 1`:        "Op ! Turn ! δ Ax ⊗ D Cut Ax ⊗ D Cut ! Stuck Stuck",
	} {
		for _, collector := range collectors {
			if got := trace(t, text, exact.Config{Collector: collector}); got != want {
				t.Errorf("%s\n got %s\nwant %s", text, got, want)
			}
		}
	}
}

func TestIntegersAndEffectsOnEveryRoute(t *testing.T) {
	for text, want := range map[string]string{
		`1 + 2 * 3 - 8 / 3 % 5`:                         "5",
		`(3 < 4) a b`:                                   "a",
		`(\n.n * n) (0 - 3037000499)`:                   "9223372030926249001",
		`\x.x + 1`:                                      `\x0.x0 + 1`,
		`\f.(\n.f n n) (f 1 + 2 * 3)`:                   `\x0.x0 (x0 1 + 6) (x0 1 + 6)`,
		`\x.(x < 1) x 2`:                                `\x0.(x0 < 1) x0 2`,
		`print 1 (print 2 3)`:                           "1\n2\n3",
		`print (print 1 2) 3`:                           "1\n2\n3",
		`print (\x.print 1 x) 3`:                        "1\n\\x0.x0\n3",
		`print (\z.z (print (print 1 2) 3)) 4`:          "1\n2\n\\x0.x0 3\n4",
		`(\x.x + x) (print 1 2)`:                        "1\n4",
		`print 1 2 + print 3 4`:                         "1\n3\n6",
		`read (\n.read (\s.print s (n + 1)))`:           "hi\n13",
		`get (\n.n)`:                                    "0",
		`set 5 (get (\a.set (a + 1) (get (\b.a * b))))`: "30",
		`set (\x.x + 1) (get (\f.f (f 1)))`:             "3",
		`(\c.c - c) (choose 1 2)`:                       "0",
		`choose (print 1 0) (print 1 0)`:                "1\n0",

		`1 / 0`:                           "test.lam:1:3: division by zero: 1 / 0",
		`9223372036854775807 + 1`:         "test.lam:1:21: integer overflow: 9223372036854775807 + 1 does not fit in 64 bits; --integers big lifts that limit",
		`1 + (\x.x)`:                      "test.lam:1:3: the right operand of + is a function, not an integer",
		`print 1 (2 3)`:                   "1\ntest.lam:1:10: the number 2 is applied as a function; \"church n\" turns an integer n into a Church numeral, and --numerals church reads all digits so",
		`read (\a.read (\b.read (\c.c)))`: "test.lam:1:19: read found the end of the input",
	} {
		for _, route := range []exact.Route{exact.ByNeed, exact.LeftToRight, exact.RightToLeft} {
			if got := perform(t, text, route); got != want {
				t.Errorf("%s, route %d\n got %q\nwant %q", text, route, got, want)
			}
		}
	}
}

func TestRoutesOrderEffects(t *testing.T) {
	for text, want := range map[string][3]string{
		`(\x.0) (print 1 2)`:                       {"0", "1 0", "1 0"},
		`(print 1 (\x.x)) (print 2 3)`:             {"1 2 3", "1 2 3", "2 1 3"},
		`(\a\b.b + a) (print 1 10) (print 2 20)`:   {"2 1 30", "1 2 30", "2 1 30"},
		`(\p.p 1 (print 2 3)) print`:               {"1 2 3", "2 1 3", "2 1 3"},
		`(\x.set (\_.x) x) (get (\f.f 0 + 1))`:     {"infinite loop: a value depends on itself", "applied", "applied"},
		`(\x.set (\_.x) x) (print (get (\f.f)) 1)`: {"infinite loop: a value depends on itself", "0 1", "0 1"},
	} {
		for route, want := range want {
			got := strings.ReplaceAll(perform(t, text, exact.Route(route)), "\n", " ")
			if got != want && (want != "applied" || !strings.Contains(got, "the number 0 is applied")) {
				t.Errorf("%s, route %d\n got %s\nwant %s", text, route, got, want)
			}
		}
	}
}

func TestCountingLoopKeepsNoGarbage(t *testing.T) {
	m := load(t, `let go = \n.(n == 0) (\_.7) (\_.set n (go (n - 1))) 0 in go 20000`, exact.Config{MaxMemory: 1 << 17})
	if got := show(t, m, m.Gear(), (*readback.Printer).NormalForm); got != "7" {
		t.Errorf("got %s", got)
	}
}
