package engine

import (
	"testing"
)

func TestATypoInATestComesFirst(t *testing.T) {
	got := patient(Request{Ask: "check", Source: "spare = 0\ntwo = 2\n-- test: λx.two = λx.tow\ntwo"}).Problems
	if len(got) != 2 || got[0].Line != 3 || got[0].Column != 22 || got[1].Line != 1 {
		t.Errorf("got %v, want the typo at 3:22 and then the unused definition", got)
	}
}
