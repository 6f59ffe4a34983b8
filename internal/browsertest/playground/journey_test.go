package playground

import (
	"net/url"
	"path/filepath"
	"testing"

	"github.com/dgoim/dgoimc/internal/browsertest"
)

// testJourney is a first visit, which must work in every engine.
func (f fixture) testJourney(t *testing.T, window *browsertest.Session) {
	b := page{t, window.Eval}
	window.Open(f.url)
	b.want("#glance code", "λx.x")
	b.seen("#glance code", "stepper #nodes .node", "stepper #forward")
	b.await(textOf("stepper #step")+" > 0", "true") // it runs by itself

	const program = `(\f x.f x) (\y.y) z`
	window.Retype(".cm-content", program)
	b.want("#glance code", "z")
	window.Click("[role=tab][value=steps]")
	b.want("#steps [aria-current] b", "0")
	window.Click("#step-forward")
	b.want("#steps [aria-current] code", "(λx.(λy.y) x) z")
	window.Click("#share")
	b.want("#share", "Copied")

	window.Open(f.url + b.link(`"step":1`))
	b.want("#steps [aria-current] code", "(λx.(λy.y) x) z")
	b.seen("#steps [aria-current] .next", "#steps [aria-current] img")

	saved := filepath.Join(t.TempDir(), "run.html")
	f.command(t, "view", "-e", program, "-o", saved)
	window.Open((&url.URL{Scheme: "file", Path: filepath.ToSlash(saved), Fragment: "step=3"}).String())
	b.want("#step", "3")
	window.Click("#forward")
	b.want("#step", "4")
	b.seen("#nodes .node", "#explanation")
	b.await("location.hash", "#step=4")
}
