package progress

import (
	"strings"
	"testing"
	"time"
)

type screen chan string

func (s screen) Write(p []byte) (int, error) {
	s <- string(p)
	return len(p), nil
}

func TestShowsTheStageAndErasesIt(t *testing.T) {
	s := make(screen, 1000)
	m := Start(s, 0)
	m.Enter(Fuse)
	for !strings.Contains(<-s, "4/7 fusing") {
	}
	m.Stop()
	close(s)
	var last string
	for last = range s {
	}
	if len(last) < len("4/7 fusing") || strings.Trim(last, "\r ") != "" {
		t.Errorf("the line was left as %q", last)
	}
}

func TestAQuickBuildShowsNothing(t *testing.T) {
	s := make(screen, 1000)
	Start(s, time.Hour).Stop()
	if len(s) > 0 {
		t.Errorf("wrote %q", <-s)
	}
}
