package engine

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/internal/tools/suite"
	"github.com/dgoim/dgoimc/runtime/budget"
)

func TestASourceWithNoTermGetsAHint(t *testing.T) {
	for _, source := range []string{"", " -- a comment\n", "f = \\x.x\n-- test: f = I"} {
		for _, ask := range views {
			if r := patient(Request{Ask: ask, Source: source}); r.Hint == "" || r.Error != "" {
				t.Errorf("%s of %q has the hint %q and the error %q", ask, source, r.Hint, r.Error)
			}
		}
		if r := patient(Request{Ask: "check", Source: source}); len(r.Problems) > 0 {
			t.Errorf("%q has the problems %v", source, r.Problems)
		}
	}
}

func TestStatedOptionsAreListedDespiteAnError(t *testing.T) {
	got := patient(Request{Ask: "check", Source: "-- dgoimc: --numerals church --io bits\n(", Letters: true}).Stated
	slices.Sort(got)
	if !slices.Equal(got, []string{"church", "print"}) {
		t.Errorf("got %q", got)
	}
}

func TestFilesThatAreNotUTF8(t *testing.T) {
	for _, c := range []struct{ name, data, refusal string }{
		{"latin.lam", "\"caf\xe9\"", "latin.lam:1:5: unexpected byte 0xe9"},
		{"paper.pdf", "%PDF-1.4\n%\xe2\xe3\xcf\xd3\n", "paper.pdf is not UTF-8"},
		{"comment.lam", "f = 1 -- caf\xe9", ""},
		{"cat.blc8", " \xe9", ""},
	} {
		r := patient(Request{Ask: "open", Name: c.name, File: []byte(c.data)})
		opened := r.Opened != nil && len(r.Notes) == 1
		if !strings.Contains(r.Error, c.refusal) || opened != (c.refusal == "") {
			t.Errorf("%s gives %+v", c.name, r)
		}
	}
}

func TestTestsThatLoopLeaveTimeForTheRest(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for time limits")
	}
	source := "loop n = (n < 0) 0 (loop (n + 1))\n" + strings.Repeat("-- test: loop 0 = 1\n", 5) +
		"-- test: 1 = 1\n-- test: 2 = 2\n-- test: 1 = 2\n"
	var got []suite.Status
	for _, test := range Answer(Request{Ask: "tests", Source: source}).Tests[5:] {
		got = append(got, test.Status)
	}
	if !slices.Equal(got, []suite.Status{suite.Pass, suite.Pass, suite.Fail}) {
		t.Errorf("the last three are %v", got)
	}
}

func TestPrintingDoesNotUseUpARecording(t *testing.T) {
	r := patient(Request{Ask: "machine", Source: `print "hi" 0`})
	if r.Page == "" || strings.Contains(r.Page, "is cut at step") {
		t.Errorf("the run is cut, or has the error %q", r.Error)
	}
}

func TestARecordingThatIsCutCanGoOn(t *testing.T) {
	r := Request{Ask: "machine", Source: `(\x.x x) (\x.x x)`, Frame: "step=300", Record: 1}
	got := answer(r, budget.Limits{Time: time.Nanosecond, Memory: limits.Memory}, nil)
	if got.Cut == nil || got.Cut.Step != 301 || got.Cut.Record < 600 {
		t.Errorf("it is cut at %+v, with the error %q", got.Cut, got.Error)
	}
}

func TestStepsOnTheWayAreInterimReplies(t *testing.T) {
	var first []uint64
	note := func(r Reply) {
		if len(r.Steps) != pageOfSteps {
			t.Fatalf("a reply has %d steps", len(r.Steps))
		}
		first = append(first, r.Steps[0].Step)
	}
	note(answer(Request{Ask: "steps", Source: strings.Repeat(`(\x.x) `, 110), Step: 80}, budget.Limits{}, note))
	if first[0] != 0 || first[len(first)-1] != 75 {
		t.Errorf("the pages start at %v", first)
	}
}
