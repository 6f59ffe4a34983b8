package playground

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// These tests judge by what is on the screen, and not by the page's state.

// inSight is a function of an element and a rectangle. It tells whether the top and the bottom of
// the rectangle are in the window, and a tap there would land on the element. So nothing clips or covers it.
const inSight = `((element, box) => [box.top + 2, box.bottom - 2].every(y => {
	const x = box.left + box.width / 2, frame = element.ownerDocument.defaultView.frameElement;
	const hit = element.ownerDocument.elementFromPoint(x, y), outer = frame?.getBoundingClientRect();
	const target = element.closest("svg") ?? element;
	return target.contains(hit) && (!frame || document.elementFromPoint(outer.left + x, outer.top + y) === frame);
}))`

// seen waits until, for each selector, an element is in sight. Of text that wraps, its first line must be.
func (b page) seen(selectors ...string) {
	b.Helper()
	for _, selector := range selectors {
		b.await(all(selector)+`.some(e => e.getClientRects().length > 0 && `+inSight+`(e, e.getClientRects()[0]))`, "true")
	}
}

func (b page) caretSeen() {
	b.Helper()
	b.await(inSight+`(document.querySelector(".cm-content"), getSelection().getRangeAt(0).getBoundingClientRect())`, "true")
}

// middle returns the middle of an element, in the window.
func (b page) middle(selector string) (x, y float64) {
	b.Helper()
	b.seen(selector)
	fmt.Sscan(b.eval(`(e => {
		const box = e.getBoundingClientRect(), frame = e.ownerDocument.defaultView.frameElement?.getBoundingClientRect();
		return [box.x + box.width / 2 + (frame?.x ?? 0), box.y + box.height / 2 + (frame?.y ?? 0)].join(" ");
	})(%s[0])`, all(selector)), &x, &y)
	return x, y
}

// tap presses an element that is in sight. Unlike click, it does not scroll to it.
func (b tab) tap(selector string) { b.Helper(); b.do(chromedp.MouseClickXY(b.middle(selector))) }

type size struct{ width, height int64 }

var phone, desktop = size{390, 740}, size{1400, 850}

func atSizes(t *testing.T, sizes []size, test func(*testing.T, size)) {
	for _, s := range sizes {
		t.Run(fmt.Sprintf("%dx%d", s.width, s.height), func(t *testing.T) { test(t, s) })
	}
}

// A student opens a file of definitions and tests, mends a typo, and steps through a term by tapping one spot.
func (f fixture) testHomework(t *testing.T) {
	homework, _, _ := strings.Cut(read(t, examples+"homework.lam"), "plus (fact 3)")
	atSizes(t, []size{phone, desktop}, func(t *testing.T, s size) {
		b := f.openAt(t, s.width, s.height, "")
		b.drop("stepper #graph", "homework.lam", strconv.Quote(homework))
		b.want("#score", "5 of 6 passed")
		b.wantPart("#messages .note", "There is no term to run yet")
		b.want("#messages .error, #problems li", "")
		b.seen("#score", "#tests li")

		b.tap(".cm-line")
		b.do(chromedp.KeyEvent(kb.End, chromedp.KeyModifiers(kb.ModifierCtrl)))
		b.press("plus 2 3)")
		b.seen("#problems li:first-child .error")
		b.caretSeen()
		b.press(kb.Backspace)
		b.want("#output", "5")
		b.want("#problems li", "")
		b.seen("#output", "#score")
		b.caretSeen()

		b.press("\r-- test: (1")
		b.wantPart("#problems .error", "not closed")
		b.seen(".cm-lintRange-error")
		b.press(")")

		b.tap("[role=tab][value=steps]")
		b.want("#steps [aria-current] b", "0")
		x, y := b.middle("#step-forward")
		for step := 1; step <= 8; step++ {
			b.do(chromedp.MouseClickXY(x, y))
			b.want("#steps [aria-current] b", strconv.Itoa(step))
			b.seen("#steps [aria-current]", "#steps [aria-current] .next", "#step-number", "#step-forward")
		}

		b.tap("[role=tab][value=result]")
		b.retype("range 0 3000")
		b.wantPart("#output", "2999")
		b.seen("[name=input]", "[name=print]")
	})
}

func (f fixture) testStepsInView(t *testing.T) {
	homework := read(t, examples+"homework.lam")
	const current = "#steps [aria-current]"
	atSizes(t, []size{phone, desktop}, func(t *testing.T, s size) {
		for _, step := range []int{17, 110} {
			b := f.openAt(t, s.width, s.height, state{"source": homework, "view": "steps", "step": step}.fragment())
			b.want(current+" b", strconv.Itoa(step))
			b.seen(current+" b", current+" .next")

			b.click(current + " img")
			b.seen("#enlarged img")
			for range 3 {
				b.tap("#enlarged-in")
			}
			b.await(fmt.Sprint(all("#enlarged img"), "[0].width > ", s.width), "true")
			b.tap("#enlarged-close")

			b.tap("label:has([name=order][value=need])")
			b.want(current+" b", "0")
			b.seen(current)
		}

		// The only redex is at the end of a long term.
		long := "f" + strings.Repeat(" argument", 200) + ` ((\x.x) y)`
		f.openAt(t, s.width, s.height, state{"source": long, "view": "steps"}.fragment()).seen(current + " .next")
	})
}

func (f fixture) testMachineInView(t *testing.T) {
	atSizes(t, []size{phone, {844, 390}, {1024, 700}, desktop}, func(t *testing.T, s size) {
		b := f.openAt(t, s.width, s.height, "")
		b.seen(".cm-line", "stepper #stage")
		b.retype(`(\x.x) (\y.y y)`)
		b.want("#glance code", "λf.f f")
		b.settle()
		b.caretSeen()
		x, y := b.middle("stepper #forward")
		for step := 1; step <= 3; step++ {
			b.do(chromedp.MouseClickXY(x, y))
			b.want("stepper #step", strconv.Itoa(step))
			b.seen("stepper #stage", "stepper #forward", "stepper #step")
		}
	})
}

func (f fixture) testPanels(t *testing.T) {
	// The answer comes after more lets than the panel holds.
	lets := `(\a b c d e f g h i j z.z a b c d e f g h i j)` + strings.Repeat(` (\x.x x)`, 10)
	b := f.withClock(t, 1e-6).open(t, state{"source": lets, "view": "machine", "frame": "step=2000"}.fragment())
	b.want("stepper #rule", "Stop")
	b.await(all("stepper #term")+"[0].scrollTop > 0", "true")
	b.seen("stepper #term > :last-child")

	b = f.open(t, state{"source": `let u = \a.a in let k = \a b.a in k k`, "view": "machine"}.fragment())
	b.wantPart("stepper #left-out:not([hidden])", ": u.")
}

// A swipe that starts on the chart scrolls the stepper, and leaves its step alone.
func (f fixture) testSwipe(t *testing.T) {
	b := f.openAt(t, phone.width, phone.height, state{"source": `(\x.x x) (\y.y)`, "view": "machine"}.fragment())
	b.eval(`%s[0].scrollIntoView({block: "center"})`, all("stepper #chart"))
	x, y := b.middle("stepper #chart")
	before := b.eval("frames[0].scrollY")
	touch := func(kind input.DispatchTouchEventType, points ...*input.TouchPoint) {
		event := input.DispatchTouchEventParams{Type: kind, TouchPoints: append([]*input.TouchPoint{}, points...)}
		if _, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, event); err != nil {
			t.Fatal(err)
		}
	}
	touch("touchStart", &input.TouchPoint{X: x, Y: y})
	for down := 8.0; down < 100; down += 8 {
		touch("touchMove", &input.TouchPoint{X: x + 1, Y: y + down})
	}
	touch("touchEnd")
	b.await("frames[0].scrollY < "+before, "true")
	b.want("stepper #step", "0")
	b.seen("stepper #forward")
}
