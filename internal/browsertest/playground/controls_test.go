package playground

import (
	"bytes"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func (b page) checked(name, want string) {
	b.Helper()
	b.await(all("[name="+name+"]")+"[0].checked", want)
}

// An option changes only what it affects, and outlasts the opening of a file.
func (f fixture) testOptions(t *testing.T) {
	b := f.open(t, state{"source": `f ((\x.x) a) ((\y.y) b)`, "view": "steps", "big": true, "input": "mine"}.fragment())
	b.tap(`#steps [data-redex="1"]`)
	b.want("#steps .chosen", "((λy.y) b)")
	for view, option := range map[string][2]string{"machine": {"strategy", "value"}, "result": {"print", "term"}} {
		b.tap("[role=tab][value=" + view + "]")
		b.choose(option[0], option[1])
	}
	b.tap("[role=tab][value=steps]")
	b.settle()
	b.want("#steps .chosen", "((λy.y) b)")

	b.drop("body", "other.lam", `"-- dgoimc: --numerals church\n2"`)
	b.checked("church", "true")
	b.checked("big", "true")
	b.await(all("[name=input]")+"[0].value", "mine")

	b.tap("[popovertarget=examples]")
	b.press(kb.ArrowUp + kb.ArrowUp + kb.ArrowUp + kb.Enter)
	b.want("#output", "75025")
	b.checked("big", "false")
	b.checked("church", "false")
	b.undo()
	b.want(".cm-line:last-child", "2")
	b.checked("big", "true")

	b.retype(kb.Backspace)
	b.wantPart("#messages .note", "Type a term")
	b.retype(omega)
	b.tap("[role=tab][value=result]")
	b.wantPart("#messages", "This term never ends")
}

func (f fixture) testKeys(t *testing.T) {
	b := f.open(t, state{"view": "steps"}.fragment())
	source := "f" + strings.Repeat(" (I a)", 20)
	b.retype(source)
	b.want("#steps li:first-child code", source)
	const current = "#steps [aria-current]"
	enter := func(selector, step string) {
		t.Helper()
		b.settle()
		b.eval("%s[0].focus()", all(selector))
		b.press(kb.Enter)
		b.want(current+" b", step)
		b.settle()
	}
	enter("#later", "25")
	b.seen(current + ":focus")
	enter("#earlier", "24")
	b.seen(current + ":focus")
	enter(current+" .redex:last-of-type", "25")
	enter(current+" .redex:last-of-type", "26")
	b.undo()
	b.want(current+" b", "25")
	b.seen(current + ":focus")
	enter("#undo", "24")
	b.seen("#undo:focus")
	b.want("#steps .chosen", "")
	b.want(".cm-line", source)

	b = f.open(t, state{"source": `print "hi" 0`, "view": "machine"}.fragment())
	b.press(kb.ArrowRight)
	b.want("stepper #step", "1")
	b.press(kb.End)
	b.want("stepper #rule, #output", "Stop\nhi")
}

// Whichever part fails to start, the page says so.
func (f fixture) testFailedStart(t *testing.T) {
	f.mayLog = true
	b := f.prefixed(t, "page.js", "delete HTMLElement.prototype.showPopover").load(t, 390, 740, "")
	b.wantPart("#unstarted", "too old")
	b.seen("#unstarted")
	f.prefixed(t, "page.js", "syntax of the future").load(t, 390, 740, "").seen("#unstarted")

	blocked := f.serving(t, func(name string) []byte {
		if name == "index.html" {
			return bytes.Replace(f.files[name], []byte("'sha256-"), []byte("'sha384-"), 1)
		}
		return f.files[name]
	})
	blocked.open(t, "").seen("stepper #unstarted")

	var up atomic.Bool
	b = f.serving(t, func(name string) []byte {
		if name == "engine.wasm" && !up.Load() {
			return nil
		}
		return f.files[name]
	}).open(t, state{"source": "6 * 7"}.fragment())
	b.wantPart("#messages", "the engine cannot start")
	up.Store(true)
	b.tap("#run")
	b.want("#output", "42")
}
