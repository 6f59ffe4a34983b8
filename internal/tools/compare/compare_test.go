package compare

import (
	"bytes"
	"encoding/xml"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/runtime/exact"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/readback"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func measure(t *testing.T, text, input string) []Row {
	t.Helper()
	source, err := frontend.Parse("test.lam", []byte(text), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rows, err := Run(t.Context(), source, Options{Options: launch.Options{MaxSteps: 5000}, Curves: true}, strings.NewReader(input))
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestStrategiesShareInputAndChoices(t *testing.T) {
	rows := measure(t, `read (\n.let go = \n.(n == 0) (\_.0) (\_.choose (go (n - 1)) ((\x.x) (go (n - 1)))) 0 in go n)`, "20")
	var outcomes []string
	for _, r := range rows[:4] {
		outcomes = append(outcomes, r.Outcome)
	}
	if got := strings.Join(outcomes, " "); got != "ended refused ended ended" || rows[0].B != rows[2].B || rows[2].B != rows[3].B {
		t.Errorf("got\n%s", Table(rows))
	}
}

func TestCurvesFollowTheRuns(t *testing.T) {
	for _, r := range measure(t, `(\x.(\f\x.f (f x)) (\f\x.f (f x))) ((\x.x x x) (\x.x x x))`, "") {
		var peak int64
		for _, p := range r.curve {
			peak = max(peak, p.space)
		}
		if last := r.curve[len(r.curve)-1]; last.step != r.Transitions || peak < r.PeakNodes || peak > r.PeakNodes+r.PeakToken || len(r.curve) > 200 {
			t.Errorf("%s: %d points to step %d with a peak of %d, for %+v", r.Strategy, len(r.curve), last.step, peak, r)
		}
	}
}

// The peak is counted only now and then, so it is held against a count at every step.
func TestPeakLive(t *testing.T) {
	source := termtest.Parse(t, `(\t.Two t t) ((\f x.f (f (f (f (f x))))) (\t u.Node (t u) (t u)) (\u.u) Leaf)`)
	sweep := Sweep{Strategies: []string{"need", "value", "hybrid", "mixed"}, Nodes: []string{"300"}}
	rows, err := Run(t.Context(), source, Options{Sweep: sweep, Live: true}, strings.NewReader(""))
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range rows {
		var m *strategy.Machine
		var peak int64
		count := func(exact.Transition) { peak = max(peak, m.Exact().Live()) }
		m, _ = strategy.New(frontend.Translate(source.Term), strategy.Config{Strategy: r.Strategy, MaxNodes: r.MaxNodes, Trace: count})
		termtest.Show(m.Gear(), m.State().Graph.Constants, (*readback.Printer).NormalForm)
		if r.PeakLive > peak || r.PeakLive+r.PeakLive/100 < peak {
			t.Errorf("%s: the peak is %d, and not %d", r.label(), peak, r.PeakLive)
		}
	}
}

func TestBestPoints(t *testing.T) {
	row := func(outcome string, transitions uint64, live int64) Row {
		return Row{Outcome: outcome, Transitions: transitions, PeakLive: live}
	}
	rows := []Row{row("ended", 30, 5), row("ended", 20, 9), row("limit", 1, 1), row("ended", 10, 9), row("ended", 40, 6)}
	if got := best(rows); len(got) != 2 || got[0].Transitions != 10 || got[1].Transitions != 30 {
		t.Errorf("got %+v", got)
	}
}

func TestPlotIsWellFormed(t *testing.T) {
	for i, text := range slices.Repeat([]string{`\x.x`, `1 + 2`, `(\x.x x) (\x.x x)`}, 2) {
		draw := []func(string, []Row) []byte{Plot, pointsSVG}[i/3]
		svg := draw("<script>&\x00", measure(t, text, ""))
		var words strings.Builder
		for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
			token, err := decoder.Token()
			if err == io.EOF {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			if data, ok := token.(xml.CharData); ok {
				words.Write(data)
			}
		}
		if !strings.Contains(words.String(), "<script>&") || !strings.Contains(words.String(), "value-rl") {
			t.Errorf("%s: the text is %q", text, words.String())
		}
		for _, bad := range []string{"NaN", "Inf", "%!"} {
			if bytes.Contains(svg, []byte(bad)) {
				t.Errorf("%s: the plot has %s", text, bad)
			}
		}
	}
}
