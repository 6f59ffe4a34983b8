package suite

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/steps"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func onlyResult(t *rapid.T, text string) Result {
	results, err := Run(t.Context(), driver.Text("t.lc", text), DefaultLimits)
	if err != nil || len(results) != 1 {
		t.Fatalf("got %v and %v for\n%s", results, err, text)
	}
	return results[0]
}

func TestTheProofsOfStepsAreAccepted(t *testing.T) {
	termtest.Check(t, termtest.Cases(300), func(t *rapid.T) {
		text := "let p = " + termtest.Source().Draw(t, "definition") + " in " + termtest.Source().Draw(t, "term") + " p x"
		order := rapid.SampledFrom([]steps.Order{steps.Normal, steps.Applicative}).Draw(t, "order")
		var proof strings.Builder
		err := steps.Within(budget.None(), &proof, termtest.Parse(t, text), steps.Options{Order: order, MaxSteps: 12, Eta: true, Proof: true})
		if err != nil && !driver.IsLimit(err) {
			t.Fatal(err)
		} else if r := onlyResult(t, proof.String()); r.Status != Pass {
			t.Fatalf("%v\n%s", r, &proof)
		}
	})
}

func TestArrowsAgreeWithTheNaiveReducer(t *testing.T) {
	termtest.Check(t, termtest.Cases(300), func(t *rapid.T) {
		text, innermost := termtest.Wild().Draw(t, "term"), rapid.Bool().Draw(t, "innermost")
		order := map[bool]string{false: "n", true: "p"}[innermost]
		terms := termtest.Steps(termtest.Term(t, text), innermost, 4)
		check := func(from, arrow, to string, right bool) {
			if r := onlyResult(t, fmt.Sprintf("conf c: %s %s %s", from, arrow, to)); r.Status != map[bool]Status{true: Pass, false: Fail}[right] {
				t.Fatalf("%s %s %s: %v", from, arrow, to, r)
			}
		}
		for i, later := range terms {
			check(text, "=*>", later, true)
			check(later, "<"+order+"*=", text, true)
			check(text, "=a>", later, later == terms[0])
			check(text, "="+order+">", later, len(terms) > 1 && later == terms[1])
			if i > 0 {
				check(terms[i-1], "=b>", later, true)
			}
		}
		if last := terms[len(terms)-1]; len(terms) < 5 && last != terms[0] {
			check(last, "=*>", text, false)
		}
	})
}

// A countdown is a context whose time is up once it has been asked so many times.
type countdown struct {
	context.Context
	left atomic.Int32
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

// Wherever the time runs out, even just after the expected error, the test has no error of its own.
func TestAnExpectedErrorAtTheDeadline(t *testing.T) {
	tests, err := Load(budget.None(), driver.Text("t.lam", "-- test fails: failWith 0\nmain = 1"))
	if err != nil {
		t.Fatal(err)
	}
	for polls, status := int32(0), Limit; status != Pass; polls++ {
		ctx := &countdown{Context: context.Background()}
		ctx.left.Store(polls)
		r := tests[0].Run(budget.New(ctx, budget.Limits{}))
		if status = r.Status; status != Pass && status != Limit {
			t.Fatalf("after %d polls: %v", polls, r)
		}
	}
}
