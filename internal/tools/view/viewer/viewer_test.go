package viewer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/internal/browsertest"
	"github.com/dgoim/dgoimc/internal/driver"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/view/watch"
	"github.com/dgoim/dgoimc/runtime/budget"
	"github.com/dgoim/dgoimc/runtime/launch"
	"github.com/dgoim/dgoimc/runtime/strategy"
)

const (
	selfApplication = `(\x.x x) (\y.y)`
	twoPlusTwo      = `(\m n f x.m f (n f x)) (\f x.f (f x)) (\f x.f (f x)) (\y.y) (\z.z)`
	factorial       = `let fact = \n.isZero n (succ zero) (mul n (fact (pred n))) in fact (\f x.f (f (f (f x)))) (\i.i + 1) 0`
)

func parse(t *testing.T, name, text string) *frontend.Source {
	t.Helper()
	source, err := driver.Text(name, text).Parse(budget.None(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func page(t *testing.T, text string, o watch.Options) *Page {
	t.Helper()
	p, err := Within(budget.None(), "test", parse(t, "test", text), o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// stats returns what eval --whnf --stats prints after some steps, or with 0 at the end.
func stats(t *testing.T, text string, o watch.Options, steps uint64) string {
	t.Helper()
	var out strings.Builder
	run := launch.Options{WHNF: true, Stats: true, Strategy: string(o.Strategy), MaxNodes: o.MaxNodes, MaxSteps: steps}
	if err := driver.Eval(run.Budget(t.Context()), driver.Text("test", text), driver.Evaluation{Options: run, Streams: launch.Streams{Err: &out}}); err != nil && launch.Status(err) != 3 {
		t.Fatal(err)
	}
	return out.String()
}

// counts spells the page's counts as --stats does, which leaves out some while they are 0.
func (b tab) counts() string {
	b.Helper()
	return b.eval(`Array.from(document.querySelectorAll("[data-count]"), e => e.dataset.count + ": " + e.textContent + "\n")
		.filter(line => !/^(Stuck|Turn|δ|Effect|Arg|Call|Switch|peak token): 0/.test(line)).join("")`)
}

// drawing lists the nodes on the page, and counts the rest.
func (b tab) drawing() string {
	b.Helper()
	return b.eval(`Array.from(document.querySelectorAll("#nodes > g, #marks > .redex"), g => g.getAttribute("transform") + (g.matches(".redex") ? "!" : "")).sort().join(" ") +
		" " + document.querySelectorAll("#edges > *").length + " " + document.querySelectorAll("#boxes > *").length`)
}

// drawings returns the same of each state of a run.
func drawings(t *testing.T, text string, o watch.Options) (all []string) {
	t.Helper()
	run, err := watch.Start(budget.None(), parse(t, "test", text), o)
	for ; err == nil; err = run.Step() {
		f, err := run.Frame()
		if err != nil {
			t.Fatal(err)
		}
		var nodes []string
		for _, n := range f.Nodes {
			at := fmt.Sprintf("translate(%d,%d)", n.X, n.Y)
			if nodes = append(nodes, at); slices.Contains(f.Redex, n.ID) {
				nodes = append(nodes, at+"!")
			}
		}
		slices.Sort(nodes)
		all = append(all, fmt.Sprint(strings.Join(nodes, " "), " ", len(f.Edges), len(f.Boxes)))
	}
	return all
}

func TestPage(t *testing.T) {
	browser := browsertest.Start(t)
	const quick = 4 // the others run only in a long run
	for i, test := range []struct {
		name string
		run  func(*testing.T, context.Context)
	}{
		{"steps both ways", stepsBothWays}, {"controls", controls}, {"hostile text", hostileText}, {"effects", effects},
		{"strategies", strategies}, {"camera", camera}, {"long run", longRun},
		{"definitions", definitions}, {"phone", phone}, {"opening definitions", openingDefinitions}, {"addresses", addresses},
		{"dragging from a name", draggingFromAName}, {"by name", byName}, {"keyboard", keyboard}, {"legend", legendExplains},
		{"dark", dark}, {"embedded", embedded},
	} {
		t.Run(test.name, func(t *testing.T) {
			if i >= quick && !termtest.Long() {
				t.Skip("set DGOIMC_TEST_LONG=1 to run it")
			}
			test.run(t, browser)
		})
	}
}

func stepsBothWays(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, selfApplication, watch.Options{}))
	want := drawings(t, selfApplication, watch.Options{})
	check := func(step int) {
		b.want("#step", strconv.Itoa(step))
		if got := b.drawing(); got != want[step] {
			t.Fatalf("step %d draws\n%s, want\n%s", step, got, want[step])
		}
		if got, want := b.counts(), stats(t, selfApplication, watch.Options{}, uint64(step)); step > 0 && got != want {
			t.Fatalf("step %d counts\n%swant\n%s", step, got, want)
		}
	}
	for step := 1; step < len(want); step++ {
		b.press(kb.ArrowRight)
		check(step)
	}
	b.want("#rule, #term", "Stop λy.y")
	for step := len(want) - 2; step >= 0; step-- {
		b.press(kb.ArrowLeft)
		check(step)
	}
}

func strategies(t *testing.T, browser context.Context) {
	for _, s := range strategy.All() {
		t.Run(string(s), func(t *testing.T) {
			o, text := watch.Options{Strategy: s}, twoPlusTwo
			if s == strategy.Hybrid {
				o.MaxNodes, text = 48, `(\t.t t) (\f x.f (f x)) (\y.y) (\z.z)`
			}
			b, want := open(t, browser, page(t, text, o)), drawings(t, text, o)
			b.click("#last")
			if hidden := b.eval(`document.getElementById("next-rewrite").offsetParent === null`); hidden != strconv.FormatBool(s == strategy.Name) {
				t.Errorf("that the button for rewrites is hidden is %s", hidden)
			}
			// The page's b also counts the β-steps that passes stand for.
			same := func(got, want string) bool {
				if s == strategy.Name || s == strategy.Hybrid {
					got, want = got[strings.Index(got, "\n"):], want[strings.Index(want, "\n"):]
				}
				return got == want
			}
			if got, want := b.counts(), stats(t, text, o, 0); !same(got, want) || s == strategy.Hybrid && !strings.Contains(got, "Switch: 1") {
				t.Errorf("the last step counts\n%swant\n%s", got, want)
			}
			for _, step := range []int{len(want) - 2, len(want) / 3, len(want) / 2} {
				b.eval(fmt.Sprintf(`location.hash = "#step=%d"`, step))
				b.await(fmt.Sprintf(`document.getElementById("step").textContent === "%d"`, step))
				if b.drawing() != want[step] || !same(b.counts(), stats(t, text, o, uint64(step))) {
					t.Errorf("step %d has the wrong graph or counts", step)
				}
			}
		})
	}
}

func controls(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, selfApplication, watch.Options{}))
	const state = "#rule, #step"
	b.click("#next-rewrite")
	b.want(state, "R4 5")
	b.want(".stack span", "! Cut D ⊗ Ax r")
	b.want(".stack .redex", "! Cut D")
	b.want("#place, #source mark", `test:1:2 \x`)
	b.click("#next-beta")
	b.want(state, "R3 7")
	b.press("b")
	b.want(state, "R3 21")
	b.press("R")
	b.want(state, "R4 19")
	b.want("#term div", `let x = λy.y in (λy.y) x`)
	b.click("#last-beta")
	b.click("#forward")
	b.want(state, "R1 8")

	b.await(`location.hash === "#step=8"`)
	b.load("#step=8")
	b.want(state, "R1 8")
	b.click("#scrubber")
	b.want("#step", "17")
	b.load("#step=1000")
	b.want(state, "Stop 34")
	b.click("#chart")
	b.want("#step", "17")

	// Played with its animations, the run must leave just the last graph behind.
	b.animate(true)
	b.eval(`document.getElementById("speed").value = "15"`)
	b.press(kb.Home + " ")
	b.await(`document.getElementById("rule").textContent === "Stop" && document.getElementById("play").ariaPressed === "false"`)
	b.await(`document.querySelectorAll("#nodes > g").length === 5 && !document.querySelector("#nodes [style*=opacity]")`)
}

func camera(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, twoPlusTwo, watch.Options{}))
	const shown = `[...document.querySelectorAll(%q)].every(e => {
		const a = e.getBoundingClientRect(), b = document.getElementById("graph").getBoundingClientRect();
		return a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom})`
	const matrix = `document.getElementById("world").transform.baseVal.consolidate().matrix`
	scale := b.number(matrix + ".a")
	b.click("#zoom-in")
	x := b.number(matrix + ".e")
	b.do(chromedp.DragAndDropXY(500, 400, 400, 400))
	if zoomed, moved := b.number(matrix+".a")/scale, b.number(matrix+".e")-x; zoomed < 1.2 || moved > -99 || moved < -101 {
		t.Errorf("zoomed by %v, and dragged by %v", zoomed, moved)
	}

	b.do(chromedp.EmulateViewport(360, 740))
	b.press("f")
	b.await(fmt.Sprintf(shown, "#nodes > g") + ` && document.documentElement.scrollWidth <= 360`)
	b.press("t")
	for range 12 {
		b.press("r")
		if b.eval(fmt.Sprintf(shown, "#token")) != "true" || b.number(matrix+".a") < 0.6 {
			t.Errorf("on a phone, step %s hides the token or is too small", b.text("#step"))
		}
	}
}

func effects(t *testing.T, browser context.Context) {
	const text = `print (not false) (print (6 * 7) (1 / 0))`
	b := open(t, browser, page(t, text, watch.Options{}))
	b.want("#output", "")
	b.press(kb.End)
	b.want("#output", "\\x0.\\x1.x0\n42\n")
	if got := b.text("#notice, #rule"); !strings.Contains(got, "test:1:37: division by zero") || !strings.HasSuffix(got, " Error") {
		t.Errorf("the page says %q", got)
	}
	for i := 0; i < 40 && !strings.HasPrefix(b.text("#place"), "<prelude>"); i++ {
		b.press(kb.ArrowLeft)
	}
	if got := b.text("#source"); !strings.Contains(got, " = \\") {
		t.Errorf("the prelude's line is %q", got)
	}
}

func longRun(t *testing.T, browser context.Context) {
	o := watch.Options{MaxSteps: 5000}
	p := page(t, factorial, o)
	if p.Steps != 5000 || len(p.HTML) >= 5_000_000 {
		t.Errorf("%d steps take %d bytes", p.Steps, len(p.HTML))
	}
	t.Logf("%d steps take %d bytes", p.Steps, len(p.HTML))
	b := open(t, browser, p)
	b.want("#notice", "The run is cut at step 5000: step limit of 5000 reached.")
	b.press(kb.End + kb.ArrowLeft)
	if got, want := b.counts(), stats(t, factorial, o, 4999); got != want {
		t.Errorf("step 4999 counts\n%swant\n%s", got, want)
	}
}

func hostileText(t *testing.T, browser context.Context) {
	const markup = `</script></title><img src=x onerror=console.error(1)>{{.}}&lt;`
	source := parse(t, markup, "(\\x.print \"<i>\" x) y -- "+markup)
	source.Term.Names[slices.Index(source.Term.Names, "x")] = "<img src=y>&lt;"
	p, err := Within(budget.None(), markup, source, watch.Options{})
	if err != nil {
		t.Fatal(err)
	}
	b := open(t, browser, p)
	b.want("h1", markup)
	b.want("#place", markup+":1:2")
	for _, selector := range []string{"#term", "#nodes", "#source"} {
		if got := b.text(selector); !strings.Contains(got, "<img src=") || !strings.Contains(got, "&lt;") {
			t.Errorf("%s has %.100q", selector, got)
		}
	}
	b.press(kb.End)
	b.want("#output", "<i>\n")
	if n := b.eval(`document.querySelectorAll("img, i").length`); n != "0" {
		t.Errorf("the program's text made %s elements", n)
	}
}

func TestLimits(t *testing.T) {
	const growing = `(\x.x x x) (\x.x x x)`
	if p := page(t, growing, watch.Options{MaxDrawn: 60}); !strings.Contains(p.Notice, "more than 60 nodes") || !strings.Contains(string(p.HTML), "more than 60 nodes") {
		t.Errorf("the notice is %q", p.Notice)
	}
	if p := page(t, `(\x.x x) (\x.x x)`, watch.Options{Strategy: strategy.Name}); p.Steps != DefaultMaxSteps {
		t.Errorf("an endless run is cut at %d steps", p.Steps)
	}
	_, err := Within(budget.None(), "", parse(t, "test", growing), watch.Options{MaxDrawn: 10})
	if launch.Status(err) != 3 {
		t.Errorf("a first graph that is too large gives %v", cmp.Or(err, errors.New("no error")))
	}
}

const homework = `
true = \t f.t
false = \t f.f
zero = \s z.z
succ = \n s z.s (n s z)
one = succ zero
two = \s z.s (s z)
plus = \m n s z.m s (n s z)
times = \m n s.m (n s)
iszero = \n.n (\x.false) true
unused = \q.q q
main = iszero (times one two) one (plus two two)`

func definitions(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, homework, watch.Options{Fold: true, NormalForm: true}))
	b.want("#term", "iszero (times one two) one (plus two two)")
	b.click("#legend summary")
	if legend := b.eval(`document.getElementById("legend").innerText`); !strings.Contains(legend, "the token") {
		t.Errorf("the open legend shows %q", legend)
	}

	b.load("#step=81") // the nine definitions are bound
	b.want("#nodes .folded", "iszero times one two one plus two two")
	if small := b.eval(`Array.from(document.querySelectorAll("#nodes > g")).filter(g => g.getBoundingClientRect().height < 14).length`); small != "0" {
		t.Errorf("%s nodes are too small to read", small)
	}
	b.click(`#nodes [data-opens="iszero"]`)
	b.await(`document.getElementById("definition").open`)
	if inside := b.text("#inside svg"); !strings.Contains(inside, "false") {
		t.Errorf("iszero opens to %q", inside)
	}
	b.press(kb.Escape)
	b.await(`!document.getElementById("definition").open`)

	for i := 0; i < 40 && b.text("#nodes .title") == ""; i++ {
		b.press(kb.ArrowRight)
	}
	b.want("#nodes .title", "iszero")
	b.press(kb.End)
	b.want("#term, #nodes .root", "the numeral 4 λs.λz.s (s (s (s z)))")
}

func phone(t *testing.T, browser context.Context) {
	b := open(t, browser, page(t, homework, watch.Options{Fold: true}))
	b.do(chromedp.EmulateViewport(390, 844))
	b.load("#step=150")
	covering := b.eval(`(() => {
		const graph = document.getElementById("graph"), r = graph.getBoundingClientRect(), found = new Set();
		for (let x = r.left + 2; x < r.right; x += 8) for (let y = r.top + 2; y < r.bottom - 1; y += 8) {
			const top = document.elementFromPoint(x, y);
			if (!graph.contains(top)) found.add(top.outerHTML.slice(0, 40));
		}
		return r.height < 300 || document.documentElement.scrollWidth > 390 ? "the graph does not fit" : [...found].join();
	})()`)
	if covering != "" {
		t.Error(covering)
	}
	if small := b.eval(`Array.from(document.querySelectorAll("button, select, summary, input")).filter(e => {
		const { width, height } = e.getBoundingClientRect();
		return width > 0 && Math.min(width, height) < 44;
	}).map(e => e.outerHTML)`); small != "" {
		t.Errorf("these are too small to touch: %s", small)
	}
	if b.eval(`document.getElementById("trimmed").getBoundingClientRect().top >= document.getElementById("chart").getBoundingClientRect().bottom`) != "true" {
		t.Error("the notice about garbage covers the chart")
	}
}
