package budget

import (
	"context"
	"testing"
	"time"
)

func TestAPartEndsAtTheEarlierDeadline(t *testing.T) {
	for _, c := range []struct{ whole, part, want time.Duration }{
		{0, 0, 0}, {time.Hour, 0, time.Hour}, {0, time.Hour, time.Hour},
		{time.Hour, time.Minute, time.Minute}, {time.Minute, time.Hour, time.Minute},
	} {
		part := New(context.Background(), Limits{Time: c.whole}).Part(Limits{Time: c.part})
		if part.Time != c.want {
			t.Errorf("a part of %v within %v has %v, want %v", c.part, c.whole, part.Time, c.want)
		}
	}
	spent := New(context.Background(), Limits{Time: time.Nanosecond})
	for spent.Poll() == nil {
	}
	if spent.Part(Limits{Time: time.Hour}).Poll() == nil {
		t.Error("a part goes on after the whole has ended")
	}
}
