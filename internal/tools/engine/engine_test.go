package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/internal/tools/steps"
	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/runtime/budget"
)

// patient has no limit on time, so that a busy machine cannot fail a test.
func patient(r Request) Reply {
	return answer(r, budget.Limits{Memory: limits.Memory, Output: limits.Output}, nil)
}

func TestResults(t *testing.T) {
	for want, r := range map[string]Request{
		"4\n":                    {Source: "2 2", Church: true},
		"true\n":                 {Source: "λxy.x", Letters: true},
		"\\x0.\\x1.x0\n":         {Source: "λλ2", DeBruijn: true, Print: "term"},
		"18446744073709551616\n": {Source: "4294967296 * 4294967296", Big: true},
		"succ\n":                 {Source: "succ", NoPrelude: true},
		"cba":                    {Source: "-- dgoimc: --io bytes\nreverse", Input: "abc"},
		"01":                     {Source: "map not", Input: "10", Print: "bits"},
		"12\n":                   {Source: `\a.read (\b.a * b)`, Arguments: " 3 ", Input: "4"},
		"1\n2\n":                 {Source: "one = 1\none\none + one"},
	} {
		r.Ask = "result"
		if got := patient(r); got.Output != want || got.Error != "" {
			t.Errorf("%s gives %q and the error %q, want %q", r.Source, got.Output, got.Error, want)
		}
	}
}

func TestTheExamplesAreRight(t *testing.T) {
	names, _ := filepath.Glob("../../../cmd/dgoimc/playground/web/examples/*.lam")
	var failed []string
	for _, name := range names {
		source, _ := os.ReadFile(name)
		for _, ask := range []string{"check", "result", "tests", "steps"} {
			reply := patient(Request{Ask: ask, Source: string(source)})
			if reply.Error != "" || len(reply.Problems)+len(reply.Notes) > 0 {
				t.Errorf("%s, %s: %q %v %v", name, ask, reply.Error, reply.Problems, reply.Notes)
			}
			for _, test := range reply.Tests {
				if test.Status != suite.Pass {
					failed = append(failed, test.Test)
				}
			}
		}
	}
	if want := []string{"power 2 3 = 8"}; !reflect.DeepEqual(failed, want) { // the homework's exercise
		t.Errorf("the tests that fail are %q, want %q", failed, want)
	}
}

func TestPassingByHand(t *testing.T) {
	r := Request{Ask: "machine", Source: `(\x.x) (print 1 2) + (\y.print y y) 3`, Strategy: "mixed"}
	if page := patient(r).Page; page == "" || strings.Contains(page, "run fails") {
		t.Error("with no choice, the run should end")
	}
	for step := range uint64(40) { // from the second call on
		r.PassAt = append(r.PassAt, step+18)
	}
	if !strings.Contains(patient(r).Page, "passes alone cannot perform an effect") {
		t.Error("the choices should send the token by passes into the second λ")
	}
	costs := patient(Request{Ask: "costs", Source: `let f = \x.x in f f`, Pass: " f, ", MaxCopy: "9"}).Costs
	if len(costs) != 6 || costs[5].Declined == 0 || costs[5].MaxCopy != 9 {
		t.Errorf("the costs are %+v, want a last row of mixed", costs)
	}
}

var views = []string{"result", "steps", "machine", "costs"}

func TestErrorsHaveTheirPlace(t *testing.T) {
	for source, want := range map[string]string{"\n(\\x.x": "source:2:", `import "engine.go" 1`: "may import nothing"} {
		for _, ask := range views {
			if got := patient(Request{Ask: ask, Source: source}); !strings.Contains(got.Error, want) || got.Limit {
				t.Errorf("%s of %q: got the error %q, want %q", ask, source, got.Error, want)
			}
		}
		if got := patient(Request{Ask: "check", Source: source}).Problems; len(got) != 1 || !got[0].Error {
			t.Errorf("%q has the problems %v, want one error", source, got)
		}
	}
	for _, request := range []string{`{`, `{"ask":"nothing"}`, `{"ask":"costs","source":"I","maxNodes":"-1"}`, `{"ask":"machine","source":"I","strategy":"none"}`, `{"ask":"result","source":"I","print":"none"}`} {
		got := ""
		AnswerJSON([]byte(request), func(reply []byte) { got = string(reply) })
		if !strings.Contains(got, `"error"`) {
			t.Errorf("%s gives %.100s, want an error", request, got)
		}
	}
}

// Every view ends on a term that does not, and says that it stopped at a limit or found a loop.
func TestLimits(t *testing.T) {
	small := budget.Limits{Time: 100 * time.Millisecond, Memory: 32 << 20, Output: 4 << 10}
	for _, source := range []string{`(\x.x x) (\x.x x)`, `(\x.x x x) (\x.x x x)`, `Y (\f x.f (x x))`} {
		for _, ask := range views {
			r := answer(Request{Ask: ask, Source: source, Step: mostSteps + 1}, small, nil)
			stopped := r.Limit || strings.Contains(r.Page, "is cut at step") || len(r.Costs) > 0 && r.Costs[0].Outcome == "limit"
			if ask == "machine" && strings.HasPrefix(source, "Y") {
				stopped = r.Limit || r.Page != "" // it has a weak head normal form
			}
			if !stopped && !strings.Contains(r.Error, "never ends") || strings.Contains(r.Error, "--max") {
				t.Errorf("%s of %s: the error is %q", ask, source, r.Error)
			}
		}
		r := answer(Request{Ask: "tests", Source: "-- test: " + source + " = I\nI"}, small, nil)
		if !r.Limit && (len(r.Tests) != 1 || r.Tests[0].Status == suite.Pass) {
			t.Errorf("a test of %s gives %+v", source, r)
		}
	}
}

func TestStepsComeInPages(t *testing.T) {
	source := strings.Repeat(`(\x.x) `, 31) // which takes 30 steps
	for _, c := range []struct {
		step, first, last uint64
		more              bool
	}{{0, 0, 24, true}, {24, 0, 24, true}, {25, 25, 30, false}, {900, 25, 30, false}} {
		r := patient(Request{Ask: "steps", Source: source, Step: c.step})
		if len(r.Steps) == 0 || r.Steps[0].Step != c.first || r.Steps[len(r.Steps)-1].Step != c.last || r.More != c.more {
			t.Errorf("at step %d: %d steps, more %v, error %q; want %+v", c.step, len(r.Steps), r.More, r.Error, c)
		}
	}
}

func TestARecordingReachesTheStepInALink(t *testing.T) {
	r := patient(Request{Ask: "machine", Source: `(\x.x x) (\x.x x)`, Frame: fmt.Sprint("step=", mostRecorded)})
	if want := fmt.Sprint("is cut at step ", mostRecorded); !strings.Contains(r.Page, want) {
		t.Errorf("the page does not say that the run %s; the error is %q", want, r.Error)
	}
}

func TestAChosenRedex(t *testing.T) {
	r := patient(Request{Ask: "steps", Source: `(\x.x) ((\y.y) (1 + 2))`, Choices: []steps.Choice{{Step: 0, Redex: 2}}})
	show := strings.NewReplacer(openRedex, "{", closeRedex, "}").Replace
	if len(r.Steps) != 4 || show(r.Steps[0].Term) != `{(\x.x) {((\y.y) {(1 + 2)})}}` || r.Steps[0].Next != 2 || show(r.Steps[1].Term) != `{(\x.x) {((\y.y) 3)}}` {
		t.Errorf("got %+v", r)
	}
	// A link may hold any choice.
	r = patient(Request{Ask: "steps", Source: `(\x.x) 1`, Choices: []steps.Choice{{Step: 0, Redex: 1}}})
	if r.Error != "step 0 has no redex number 1" {
		t.Errorf("got the error %q", r.Error)
	}
}
