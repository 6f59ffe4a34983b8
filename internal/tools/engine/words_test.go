package engine

import (
	"strings"
	"testing"
	"time"

	"github.com/dgoim/dgoimc/runtime/budget"
)

func TestAdviceIsInThePagesWords(t *testing.T) {
	small := budget.Limits{Time: time.Minute, Memory: 8 << 20, Output: 1 << 10}
	for _, c := range []struct{ ask, source, want string }{
		{"result", `(\x.x x) (\x.x x)`, "This term never ends"},
		{"result", `let x = x + 1 in x`, "This term never ends"},
		{"result", `range 1 2000`, "output limit of 1KiB reached; the playground goes no further"},
		{"steps", `print 1 2`, "the Machine view shows"},
	} {
		got := answer(Request{Ask: c.ask, Source: c.source}, small, nil).Error
		if !strings.Contains(got, c.want) || strings.Contains(got, "--") || strings.Contains(got, "dgoimc") {
			t.Errorf("%s\n got %s\nwant %s", c.source, got, c.want)
		}
	}
	const own = "raise it with --max-memory"
	if got := Answer(Request{Ask: "result", Source: `failWith "` + own + `"`}).Error; got != "source:1:1: "+own {
		t.Errorf("the program's own text became %q", got)
	}
	notes := Answer(Request{Ask: "result", Source: "(\\x.x)\n(\\y.y)"}).Notes
	if all := strings.Join(notes, "\n"); strings.Contains(all, "dgoimc") {
		t.Errorf("a note names the command: %s", all)
	}
}
