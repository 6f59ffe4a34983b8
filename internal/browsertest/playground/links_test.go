package playground

import (
	"fmt"
	"strconv"
	"testing"
)

// The first released page made these links.
func (f fixture) testReleasedLinks(t *testing.T) {
	b := f.open(t, "#v1.eJwVzM0KgCAQBOBXWfakEEIdg97EyyZrBf2hZkn07q2nGT6GeTEeV3CMPSprPTzGg5LQGpRAMUWKtQSjGYG0xgbzwrfMN3LzsrNATIEST0Uw03pV8oG2-hkTn0Pb4fcDS7QfXg")
	b.want(".cm-line", "(λf x.f (f x)) ((λy.y) (λa b.b a))")
	b.want("stepper #strategy", "call-by-value")
	b.want("stepper #step", "12")

	b = f.open(t, "#v1.eJwti80KgzAQBl9l-U4uhCA55lVqDzFurVCwJP4kiu_eqL3NDMyOOM7BCyxeVFVNk3SixOT4sqwzU3vzpjcmz1BYBlnLECf5xqL-PQ5eIuxjvxpsrRCkkwRrjqf6R3NCcJP0ucyL-8yC4weIhici")
	b.want(".cm-line", "f ((λx.x x) a) ((λy.y) b) ((λz.z) c)")
	b.want("#steps [aria-current] code", "f (a a) ((λy.y) b) c")
	b.seen("#steps [aria-current]")

	b = f.open(t, "#v1.eJxdykEKgCAQAMCvyJ4qxENEYW_xYrWIkBbrbhDR3_PcdZgHyiG0IszgXDaEflONc8lk1anUgoYlBpiZBDV4CpIwc6l76O1gx6m3Yz0xn8J_LEyeMdzVL78LwvsBEGQgdQ")
	b.want(".cm-line", "λn.read (λm.n * m)")
	b.want("#output", "18446744073709551616")
	b.seen("#output")
}

const omega = `(\x.x x) (\x.x x)`

func (f fixture) testLinkDuringPlay(t *testing.T) {
	b := f.open(t, state{"source": omega, "view": "machine"}.fragment())
	b.eval(`navigator.clipboard.write = async ([item]) => window.copied = await (await item.getType("text/plain")).text()`)
	b.eval(`%s[0].value = 60`, all("stepper #speed"))
	b.tap("stepper #play")
	b.await(textOf("stepper #step")+" > 20", "true")
	step := b.eval(`(document.getElementById("share").click(), %s)`, textOf("stepper #step"))
	b.want("#share", "Copied")
	f.open(t, b.eval("new URL(copied).hash")).want("stepper #step", step)
}

// withClock gives the engine a clock that advances by so many milliseconds whenever it is read.
// That is a device of some speed, whatever this machine's is.
func (f fixture) withClock(t *testing.T, tick float64) fixture {
	return f.prefixed(t, "worker.js", fmt.Sprintf("{ let now = 0; performance.now = () => now += %v }", tick))
}

func (f fixture) testSlowClock(t *testing.T) {
	link := state{"source": omega, "view": "machine", "frame": "step=700"}.fragment()
	b := f.withClock(t, 4).openAt(t, phone.width, phone.height, link)
	b.want("#cut-text", "Step 700 is not recorded yet.")
	b.seen("#cut-text", "stepper #forward")
	b.tap("#share") // which writes the address
	b.link(`"frame":"step=700"`)
	b.tap("#record")
	b.want("stepper #step", "700")
}

// Stop keeps what has been found. The clock all but stands still, so no limit ends a run first.
func (f fixture) testStopKeeps(t *testing.T) {
	const loop = "loop n = (n < 0) 0 (loop (n + 1))\n"
	b := f.withClock(t, 1e-6).load(t, desktop.width, desktop.height, state{"source": loop + "-- test: loop 0 = 1\n6 * 7"}.fragment())
	stop := func() {
		b.want("#run", "Stop")
		b.tap("#run")
		b.want("#messages", "Stopped.")
	}
	b.want("#output", "42")
	stop()
	b.seen("#output")

	// Nothing on the screen tells when the first steps have come.
	b.eval(`JSON.parse = (parse => text => (window.some ||= text?.includes('"interim"'), parse(text)))(JSON.parse)`)
	b.eval("location.hash = %q", state{"source": `(\x.x x x) (\x.x x x)`, "view": "steps", "step": 9000}.fragment())
	b.await("window.some", "true")
	stop()
	b.seen("#steps [aria-current] .next")
	last, _ := strconv.Atoi(b.text("#steps [aria-current] b"))
	b.tap("#step-back")
	b.want("#steps [aria-current] b", strconv.Itoa(last-1))
}
