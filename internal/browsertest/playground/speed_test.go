package playground

import (
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/dgoim/dgoimc/internal/browsertest"
)

// BenchmarkPlayground reports the site's size, and the medians of the times that
// docs/playground.md gives. The page times itself, so the driver's delays do not count.
func BenchmarkPlayground(b *testing.B) {
	f := newFixture(b)
	f.browser = browsertest.Start(b)
	median := func(b *testing.B, milliseconds func(i int) float64) {
		var times []float64
		for b.Loop() {
			times = append(times, milliseconds(len(times)))
		}
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2], "ms")
		b.ReportMetric(0, "ns/op")
	}
	// until runs a script, and returns the time from start, which is on the page's clock, to when a condition holds.
	until := func(t tab, start, script, condition string) float64 {
		t.eval(`(() => {
			const start = %s;
			window.took = undefined;
			%s;
			const look = () => %s ? window.took = performance.now() - start : setTimeout(look, 1);
			look();
		})()`, start, script, condition)
		t.await("window.took !== undefined", "true")
		ms, _ := strconv.ParseFloat(t.eval("window.took"), 64)
		return ms
	}
	example := func(b *testing.B, name string) tab {
		return f.open(b, state{"source": read(b, examples+name)}.fragment())
	}
	const settled = `document.getElementById("views").ariaBusy === "false"`

	// The server forbids caching, so each load fetches and compiles the engine.
	b.Run("first result", func(b *testing.B) {
		t := f.open(b, "")
		median(b, func(int) float64 {
			t.do(chromedp.Navigate("about:blank"), chromedp.Navigate(f.url))
			return until(t, "0", "", settled+` && !document.getElementById("glance").hidden`)
		})
		b.ReportMetric(float64(f.gzipped())/1e6, "MB-gzipped")
	})
	b.Run("homework edit", func(b *testing.B) {
		t := example(b, "homework.lam")
		t.click(".cm-line:last-child")
		median(b, func(i int) float64 {
			t.await(textOf("#output"), strconv.Itoa(10+i))
			return until(t, "performance.now()", `document.execCommand("insertText", false, " succ 1")`, settled+" && "+textOf("#output")+` == `+strconv.Itoa(11+i))
		})
	})
	b.Run("fib 25", func(b *testing.B) {
		t := example(b, "fibonacci.lam")
		median(b, func(int) float64 {
			t.settle()
			return until(t, "performance.now()", `document.getElementById("output").textContent = ""; document.getElementById("run").click()`, textOf("#output")+` === "75025"`)
		})
	})
	b.Run("fib 25 by eval", func(b *testing.B) {
		median(b, func(int) float64 {
			start := time.Now()
			if got := f.command(b, "eval", examples+"fibonacci.lam"); got != "75025" {
				b.Fatalf("got %s", got)
			}
			return float64(time.Since(start).Microseconds()) / 1000
		})
	})
}
