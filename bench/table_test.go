package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/bench/measure"
)

func took(seconds time.Duration) outcome {
	return outcome{run: measure.Result{Time: seconds * time.Second}}
}

func TestComparison(t *testing.T) {
	lateFailure := took(1)
	lateFailure.fail("wrong output")
	var got strings.Builder
	markdown(&got, runTime.compare([]string{"us", "a", "b"}, []row{
		{"both", []outcome{took(1), took(4), took(2)}},
		{"one", []outcome{took(4), took(32), lateFailure}},
		{"not us", []outcome{{failure: "over 1m0s"}, took(4), took(8)}},
	}))
	const want = `| Run time (s)   |            us |    a |             b |        a ÷ us |        b ÷ us | better peer ÷ us |
| -------------- | ------------: | ---: | ------------: | ------------: | ------------: | ---------------: |
| both           |          1.00 | 4.00 |          2.00 |          4.00 |          2.00 |             2.00 |
| one            |          4.00 | 32.0 |  wrong output |          8.00 |             – |             8.00 |
| not us         |     over 1m0s | 4.00 |          8.00 |             – |             – |                – |
| geometric mean | 2.00 (2 of 3) | 8.00 | 4.00 (2 of 3) | 5.66 (2 of 3) | 2.00 (1 of 3) |    4.00 (2 of 3) |

`
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
}

func TestFigure(t *testing.T) {
	for v, want := range map[float64]string{0: "–", 0.001234: "0.00123", 1.5: "1.50", 12345.6: "12346"} {
		if got := figure(v); got != want {
			t.Errorf("figure(%v) = %s, want %s", v, got, want)
		}
	}
}

func TestBestTimeAndHighestPeak(t *testing.T) {
	var o outcome
	for _, run := range []measure.Result{{Time: 3, Peak: 7}, {Time: 2, Peak: 5}, {Time: 4, Peak: 6}} {
		o.record(run)
	}
	if want := (measure.Result{Time: 2, Peak: 7}); o.run != want {
		t.Errorf("got %+v, want %+v", o.run, want)
	}
}

func TestGrowth(t *testing.T) {
	got := growth(row{outcomes: []outcome{took(2)}}, row{outcomes: []outcome{took(25)}})
	if want := []string{"ratio", "–", "–", "12.5", "–"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
