package optimise

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/gear"
	"github.com/dgoim/dgoimc/runtime/launch"
)

// agreeByValue reports whether the exact gear ends, in both orders.
func agreeByValue(t rapid.TB, source string, ways []way) (ends bool) {
	ends = true
	for _, order := range []string{"value", "value-rl"} {
		opts := launch.Options{Strategy: order, MaxOutput: 1 << 14, MaxMemory: 16 << 20}
		judge := func(steps uint64) (output, failure string, endless bool) {
			limited := opts
			limited.MaxSteps = steps
			output, failure = way{exact: true}.run(t, source, limited)
			return output, failure, strings.Contains(failure, "limit")
		}
		want, fails, endless := judge(100_000)
		ends = ends && !endless
		for _, w := range ways {
			if endless && (w.nursery != 0 || w.bounds != nil) {
				continue
			} else if endless {
				w.polls = 1
			}
			output, failure := w.run(t, source, opts)
			if gaveUp := strings.Contains(failure, "limit") || failure == errTooLong.Error() || failure == gear.ErrLoop.Error(); endless && gaveUp {
				if n := min(len(output), len(want)); output[:n] == want[:n] {
					continue
				}
			} else if endless {
				// Among many thousand terms this can raise a false alarm: the optimiser folds
				// 3²⁷ calls of a constant function, which end, but not within any limit here.
				want, fails, endless = judge(50_000_000)
			}
			if output != want || failure != fails {
				t.Fatalf("%s\nby %s, %+v: got %.300q, %s\nwant %.300q, %s", source, order, w, output, failure, want, fails)
			}
		}
	}
	return ends
}

func TestTheGearsAgreeByValue(t *testing.T) {
	for name, terms := range map[string]*rapid.Generator[string]{"effects": termtest.ByValue(), "pure": termtest.Source()} {
		t.Run(name, func(t *testing.T) {
			all, ended := 0, 0
			termtest.Check(t, termtest.Cases(600), func(t *rapid.T) {
				chosen := []way{{optimise: true}, rapid.SampledFrom(ways[1:]).Draw(t, "way")}
				if all++; agreeByValue(t, terms.Draw(t, "term"), chosen) {
					ended++
				}
			})
			if ended < all/3 {
				t.Errorf("only %d of %d terms end", ended, all)
			}
		})
	}
}

// The argument that a fixed point delays is evaluated wherever it is an argument again.
func TestDelayedArgumentsByValue(t *testing.T) {
	for _, source := range []string{
		`let go = print 1 (\n.(n == 0) (\_.0) (\_.K 2 go + go (n - 1)) 0) in go 2`,
		`Y (\go.print 1 (\n.(n == 0) (\_.0) (\_.K 2 go + go (n - 1)) 0)) 2`,
		`(\fix.fix (\go.print 1 (\n.K n go)) 2) (church 1 I Y)`,
		`let rec even = \n.(n == 0) (\_.1) (\_.odd (n - 1)) 0; odd = print 7 (\n.(n == 0) (\_.0) (\_.even (n - 1)) 0) in even 3`,
		`let xs = cons 1 xs in 0`,
		`K 1 (let spin = \x.spin x in spin 0)`,
		`f (print 1 2) (g (print 3 4) (print 5 6))`,
		`(print 1 2) (print 3 4)`,
		`sum (map (\x.print x x) (sort [3, 1, 2]))`,
	} {
		agreeByValue(t, source, ways[1:])
	}
}
