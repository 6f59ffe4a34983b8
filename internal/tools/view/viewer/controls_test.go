package viewer

import (
	"context"
	"fmt"
	"html"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dgoim/dgoimc/internal/tools/compare"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

func (b tab) assert(condition string) {
	b.Helper()
	if b.eval(condition) != "true" {
		b.Errorf("not true: %s", condition)
	}
}

func (b tab) prefer(scheme string) {
	b.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: "reduce"}}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}); err != nil {
		b.Fatal(err)
	}
}

func (b tab) number(script string) float64 {
	b.Helper()
	n, err := strconv.ParseFloat(b.eval(script), 64)
	if err != nil {
		b.Fatal(err)
	}
	return n
}

func openingDefinitions(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, `let f = \x.x in let g = \y.f y in let f = \a b.b a a in g f`, watch.Options{Fold: true}))
	b.want("#definitions div", "f' = λx.x g = λy.f' y f = λa.λb.b a a")
	b.want("#nodes .folded", "g f f g f'")
	for _, width := range []int64{1400, 390} {
		b.do(chromedp.EmulateViewport(width, 800))
		b.load("")
		b.press("f")
		for name, text := range map[string]string{"f'": "f' = λx.x", "f": "f = λa.λb.b a a"} {
			b.click(fmt.Sprintf(`#nodes [data-opens=%q]`, name))
			b.want("#definition[open] #definition-text", text)
			const fits = `(e => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight && e.getBoundingClientRect().right <= innerWidth)(document.getElementById("inside"))`
			b.assert(fits)
			b.press("++++++")
			b.assert("!" + fits)
			b.click("#definition-fit")
			b.assert(fits)
			b.click("#definition-close")
		}
	}
}

func addresses(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, `\f.f (\x.x) a`, watch.Options{NormalForm: true}))
	const state = "#step, #explanation, #term"
	shared := 0
	for seen := map[string]bool{}; b.text("#rule") != "Stop"; {
		b.press(kb.ArrowRight)
		address, want := b.text("#step"), b.text(state)
		if seen[address] {
			t.Fatalf("two frames have the address %s", address)
		} else if seen[address] = true; strings.Contains(address, ".") {
			b.await(fmt.Sprintf(`location.hash === "#step=%s"`, address))
			b.load("#step=" + address)
			b.want(state, want)
			shared++
		}
	}
	if shared < 3 {
		t.Errorf("only %d frames share a step", shared)
	}
}

func draggingFromAName(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, "i = \\x.x\ni i", watch.Options{Fold: true}))
	mouse := func(kind input.DispatchMouseEventType, x, y float64, buttons int64) {
		event := input.DispatchMouseEventParams{Type: kind, X: x, Y: y, Button: input.MouseButtonLeft, Buttons: buttons}
		if kind == chromedp.MouseMoved && buttons == 0 {
			event.Button = input.MouseButtonNone
		}
		if _, err := chromedp.Call(b.ctx, input.DispatchMouseEvent, event); err != nil {
			t.Fatal(err)
		}
	}
	const name, view = `document.querySelector("#nodes .folded").getBoundingClientRect()`, `document.getElementById("world").getAttribute("transform")`
	mouse(chromedp.MousePressed, b.number(name+".x")+8, b.number(name+".y")+8, 1)
	mouse(chromedp.MouseMoved, 1300, 300, 1)
	mouse(chromedp.MouseReleased, 1300, 300, 0)
	released := b.eval(view)
	mouse(chromedp.MouseMoved, 300, 200, 0)
	mouse(chromedp.MouseMoved, 100, 100, 0)
	if b.eval(view) != released {
		t.Error("the graph follows the pointer after the drag")
	}
}

func byName(t *testing.T, browser context.Context) {
	rows, err := compare.Run(t.Context(), parse(t, "test", twoPlusTwo), compare.Options{Options: launch.Options{WHNF: true}}, strings.NewReader(""))
	if err != nil || rows[1].Strategy != strategy.Name || rows[1].B == 0 {
		t.Fatal(rows, err)
	}
	b := open(t, browser, page(t, twoPlusTwo, watch.Options{Strategy: strategy.Name}))
	b.press("r")
	b.want("#step", "0")
	for made := range rows[1].B {
		b.press("b")
		b.want("#rule, [data-count=b]", fmt.Sprint("⅋ ", made))
	}
	b.press(kb.End)
	b.want("#term, [data-count=b]", fmt.Sprint("λz.z ", rows[1].B))
	b.assert(`!document.getElementById("passes-alone").hidden && document.getElementById("rewrite-key").hidden`)
}

func keyboard(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, "i = \\x.x\ni i", watch.Options{Fold: true}))
	tabTo := func(selector string) {
		for i := 0; b.eval(fmt.Sprintf("document.activeElement.matches(%q)", selector)) != "true"; i++ {
			if b.press(kb.Tab); i > 40 {
				t.Fatalf("Tab does not reach %s", selector)
			}
		}
	}
	for _, key := range []string{kb.Enter, " "} {
		tabTo("#nodes .folded")
		b.press(key)
		b.want("#definition[open] #definition-text", "i = λx.x")
		b.press(kb.Escape)
	}
	tabTo("#forward")
	b.press(" ")
	b.want("#step", "1")
	tabTo("#legend summary")
	b.press(" ")
	b.assert(`document.getElementById("legend").open && document.getElementById("play").ariaPressed === "false"`)

	const x = `document.getElementById("world").transform.baseVal.consolidate().matrix.e`
	before := b.number(x)
	b.do(chromedp.KeyEvent(kb.ArrowRight, chromedp.KeyModifiers(kb.ModifierShift)))
	if b.want("#step", "1"); b.number(x) >= before {
		t.Error("Shift and an arrow do not pan")
	}
}

func legendExplains(t *testing.T, browser context.Context) {
	const explained = `Array.from(document.querySelectorAll("[data-count]")).every(e => e.parentElement.title)`
	open(t, browser, page(t, selfApplication, watch.Options{Strategy: strategy.Hybrid, MaxNodes: 1})).assert(explained)
	b := open(t, browser, page(t, `(\x.print (x + x) (c x)) 1`, watch.Options{Strategy: strategy.Value}))
	b.assert(explained)
	b.assert(`["[data-count=Stuck]", "[data-count=Turn]", "[data-count=δ]", "#legend .ground", "#legend .garbage"].every(s => document.querySelector(s))`)
}

// Every text must stand out from the page in both schemes.
func dark(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, homework, watch.Options{Fold: true}))
	for scheme, paper := range map[string]string{"light": "> 200", "dark": "< 50"} {
		b.prefer(scheme)
		const brightness = `const brightness = colour => colour.match(/\d+/g).slice(0, 3).reduce((sum, n) => sum + n / 3, 0);
			const paper = brightness(getComputedStyle(document.body).backgroundColor);`
		b.assert(`(() => {` + brightness + `return paper ` + paper + ` &&
			[...document.querySelectorAll(".node:not(.garbage) text")].every(e => Math.abs(brightness(getComputedStyle(e).fill) - paper) > 100) &&
			[...document.querySelectorAll("h1, h2, .code, #explanation")].every(e => Math.abs(brightness(getComputedStyle(e).color) - paper) > 100)})()`)
	}
}

// A page that is embedded with srcdoc cannot change its URL, which must not be an error.
func embedded(t *testing.T, browser context.Context) {
	inner := page(t, selfApplication, watch.Options{})
	b := open(t, browser, &Page{HTML: []byte(`<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,"><b id="step">outer</b>` +
		`<iframe width="390" height="700" srcdoc="` + html.EscapeString(string(inner.HTML)) + `"></iframe>`)})
	const step = `frames[0].document.getElementById("step")?.textContent`
	b.await(step + ` === "0"`)
	b.eval(`(frames[0].focus(), frames[0].setTimeout(() => window.waited = true, 500))`)
	b.press(kb.ArrowRight)
	b.await(step + ` === "1" && window.waited && frames[0].document.documentElement.scrollWidth <= 390`)
}
