package engine

import "testing"

func TestCostsFollowTheFlagsThatTheSourceStates(t *testing.T) {
	const term = `\s.(\x.x) s`
	transitions := func(source, print string) uint64 {
		r := patient(Request{Ask: "costs", Source: source, Print: print, Input: "abc"})
		if len(r.Costs) == 0 {
			t.Fatalf("%s: %s", source, r.Error)
		}
		return r.Costs[0].Transitions
	}
	plain := transitions(term, "")
	for print, flag := range map[string]string{"bytes": "--io bytes", "whnf": "--whnf"} {
		source := "-- dgoimc: " + flag + "\n" + term
		if got, want := transitions(source, ""), transitions(term, print); got != want || got == plain {
			t.Errorf("%s takes %d transitions, want %d; without it there are %d", flag, got, want, plain)
		}
		if got := transitions(source, "term"); got != plain {
			t.Errorf("the page's option does not win over %s: %d transitions, want %d", flag, got, plain)
		}
	}
}

func TestCostsOfAStreamNameNoStrategyFlag(t *testing.T) {
	r := patient(Request{Ask: "costs", Source: "-- dgoimc: --io bytes\n\\s.s", Input: "a"})
	if got, want := r.Costs[1].Message, "passes alone cannot read a stream"; got != want {
		t.Errorf("by name the message is %q, want %q", got, want)
	}
}
