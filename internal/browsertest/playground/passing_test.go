package playground

import "testing"

// A redex is passed by hand, and the link keeps that choice.
func (f fixture) testPassInstead(t *testing.T) {
	const program = `(\x.x * x) (1 + 2)`
	offered := all("stepper #pass:not([hidden])") + ".length"
	frozen := all("stepper #nodes .frozen") + ".length"
	b := f.open(t, state{"source": program, "view": "machine", "frame": "step=4"}.fragment())
	b.want("stepper #rule", "!")
	b.await(offered, "0")

	b.eval("%s[0].click()", all("stepper #forward"))
	b.want("stepper #rule", "R4")
	b.await(offered, "1")
	b.eval("%s[0].click()", all("stepper #pass"))
	b.want("stepper #rule", "⅋")
	b.await(frozen, "4")
	b.await(`document.querySelector("[name=strategy]").value`, "mixed")

	// The argument is still rewritten, with a history on top of the signatures.
	b = f.open(t, b.link(`"passAt":[5]`))
	b.want("stepper #step", "5")
	b.eval("%s[0].click()", all("stepper #next-rewrite"))
	b.want("stepper #rule", "δ")
	b.want("stepper .stack", "!+\nc(1,d)\nempty")
	b.eval("%s[0].click()", all("stepper #last"))
	b.want("stepper #term", "9")
	b.want("stepper [data-count=declined]", "1")

	b.click("#undo-pass")
	b.want("stepper #rule", "R4")
	b.await(frozen, "0")

	b = f.open(t, state{"source": read(t, examples+"neither.lam"), "view": "costs", "pass": "tree"}.fragment())
	b.wantPart("#costs th", "mixed")
}
