package playground

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dgoim/dgoimc/internal/browsertest"
	"github.com/dgoim/dgoimc/internal/termtest"
	"github.com/dgoim/dgoimc/internal/tools/compare"
)

func TestInBrowsers(t *testing.T) {
	if !termtest.Long() && os.Getenv("DGOIMC_TEST_CI") == "" {
		t.Skip("this builds the site with npm: set DGOIMC_TEST_LONG")
	}
	f := newFixture(t)
	t.Run("size", f.testSize)
	for _, engine := range browsertest.Engines() {
		t.Run("journey in "+engine.Name, func(t *testing.T) { f.testJourney(t, engine.Start(t)) })
	}
	f.browser = browsertest.Start(t)
	for name, test := range map[string]func(*testing.T){
		"tour": f.testTour, "stop": f.testStop, "examples": f.testExamples, "editor": f.testEditor, "files": f.testFiles,
		"bad links": f.testBadLinks, "text stays text": f.testTextStaysText,
		"released links": f.testReleasedLinks, "link during play": f.testLinkDuringPlay, "slow clock": f.testSlowClock,
		"stop keeps": f.testStopKeeps, "options": f.testOptions, "keys": f.testKeys, "failed start": f.testFailedStart,
		"homework": f.testHomework, "steps in view": f.testStepsInView, "machine in view": f.testMachineInView,
		"panels": f.testPanels, "swipe": f.testSwipe,
		"pass instead": f.testPassInstead,
	} {
		t.Run(name, test)
	}
}

func (f fixture) gzipped() int {
	var packed bytes.Buffer
	for _, data := range f.files {
		w := gzip.NewWriter(&packed)
		w.Write(data)
		w.Close()
	}
	return packed.Len()
}

func (f fixture) testSize(t *testing.T) {
	if size := f.gzipped(); size >= 4_000_000 {
		t.Errorf("the site takes %d bytes gzipped, want under 4 MB", size)
	}
}

// One program goes through every view, and what they show is what the commands print.
func (f fixture) testTour(t *testing.T) {
	const program = `(\f x.f (f x)) ((\y.y) (\a b.b a))`
	b := f.open(t, "")
	b.want("#glance code", f.command(t, "eval", "-e", `(\x.x x) (\y.y)`, "--as", "pretty"))
	b.await(textOf("stepper #step")+" > 0", "true") // it runs by itself

	b.click("[role=tab][value=result]")
	b.retype(program)
	b.want("#output", f.command(t, "eval", "-e", program, "--as", "pretty"))
	b.want("#plain", f.command(t, "eval", "-e", program))

	b.click("[role=tab][value=steps]")
	for _, order := range []string{"need", "applicative", "normal"} {
		b.click("label:has([name=order][value=" + order + "])")
		b.want("#steps code", f.command(t, "steps", "-e", program, "--order", order)+"normal form")
	}
	b.await(`[...document.querySelectorAll("#steps li")].every(row => row.querySelector("img").naturalWidth > 0)`, "true")
	b.click(`#steps li:first-child [data-redex="1"]`)
	chosen := strings.SplitN(f.command(t, "steps", "-e", program), "\n", 2)[0] + "\n" + f.command(t, "steps", "-e", `(\f x.f (f x)) (\a b.b a)`) + "normal form"
	b.want("#steps code", chosen)
	b.want("#steps .chosen", "((λy.y) (λa.λb.b a))")
	b.press(kb.ArrowDown)
	other := f.open(t, b.link(`"step":2`))
	other.want("#steps code", chosen)
	other.want("#steps [aria-current] b", "2")

	b = other
	b.click("[role=tab][value=costs]")
	var rows []string
	for line := range strings.Lines(f.command(t, "compare", "-e", program, "--json")) {
		var r compare.Row
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, fmt.Sprintf("%d\n%d\n%d\n%d", r.B, r.Transitions, r.PeakNodes, r.PeakToken))
	}
	b.await(textOf("#costs td")+`.replaceAll(",", "")`, strings.Join(rows, "\n"))
	b.await(`document.querySelector("#plot img").naturalWidth > 0`, "true")

	b.click("[role=tab][value=machine]")
	for _, strategy := range []string{"name", "value", "value-rl", "hybrid", "need"} {
		b.choose("strategy", strategy)
		var r compare.Row
		for line := range strings.Lines(f.command(t, "compare", "-e", program, "--json", "--whnf")) {
			if strings.Contains(line, `"`+strategy+`"`) {
				json.Unmarshal([]byte(line), &r)
			}
		}
		b.want("stepper #steps", fmt.Sprint(r.Transitions))
	}
	b.press(strings.Repeat(kb.ArrowRight, 3))
	b.want("stepper #step", "3")
	b = f.open(t, b.link(`"frame":"step=3"`))
	b.want("stepper #step", "3")
	b.do(chromedp.Reload())
	b.want("stepper #step", "3")
	b.want(".cm-line", strings.ReplaceAll(program, `\`, "λ"))
}

func (f fixture) testStop(t *testing.T) {
	b := f.open(t, state{}.fragment())
	b.retype(`let loop = \n.(n < 0) 0 (loop (n + 1)) in loop 0`)
	b.link("loop 0")
	b.want("#run", "Stop")
	b.click("#run")
	b.want("#messages", "Stopped.")
	b.click("#run")
	b.wantPart("#messages", "time limit of 5s reached")
	b.retype("6 * 7")
	b.want("#output", "42")

	// A deep term has a result. The steps of a deeper one overflow the browser's stack, and the page goes on working.
	numeral := func(n int) string { return `\f x.` + strings.Repeat("f (", n) + "x" + strings.Repeat(")", n) }
	f.open(t, state{"source": numeral(3_000)}.fragment()).want("#output", "3000")
	b = f.open(t, state{"source": numeral(40_000), "view": "steps"}.fragment())
	b.wantPart("#messages", "nested too deeply")
	b.retype("6 * 7")
	b.want("#steps code", "6 * 7\n42normal form")
}

// Every example works in its view, and fits a phone.
func (f fixture) testExamples(t *testing.T) {
	b := f.open(t, "")
	b.do(chromedp.EmulateViewport(390, 800))
	for i, title := range strings.Split(b.text("#examples button"), "\n") {
		before := b.text(".cm-line")
		b.click("[popovertarget=examples]")
		b.click(fmt.Sprintf("#examples :nth-child(%d)", i+1))
		b.await(fmt.Sprintf("%s !== %q || %d === 0", textOf(".cm-line"), before, i), "true")
		b.settle()
		if message, width := b.text("#messages"), b.eval("document.documentElement.scrollWidth"); message != "" || width != "390" {
			t.Errorf("%s is %s pixels wide, and has the message %q", title, width, message)
		}
		if strings.HasPrefix(title, "Homework") {
			b.want("#score", "5 of 6 passed")
			b.want("#tests .fail pre", "left:  9\nright: 8")
		}
	}
	b.want("#output", f.command(t, "eval", examples+"sieve.lam", "--as", "pretty"))
	b.eval("history.back()")
	b.want("#output", "brown\ndog\nfox\njumps\nlazy\nover\nquick\nthe\nthe")
}

func (f fixture) testEditor(t *testing.T) {
	b := f.open(t, state{}.fragment())
	b.retype(`append "λ\\" (\x.x`)
	b.want(".cm-line", `append "λ\\" (λx.x`)
	b.await(`document.querySelectorAll(".cm-lintRange-error, .cm-lintPoint-error").length`, "1")

	b.retype("triple n = 3 * n; tripel 2")
	b.wantPart(".cm-lintRange-warning", "tripel")
	b.retype("triple n = 3 * n; trip")
	b.want(".cm-completionLabel", "triple")
	b.retype("takeW")
	b.want(".cm-completionLabel", "takeWhile")

	b.retype("λλ2")
	b.click("[popovertarget=options]")
	b.click("[name=deBruijn]")
	b.want("#output", f.command(t, "eval", "-e", "λλ2", "--from", "debruijn", "--as", "pretty"))
	b.press(kb.Escape)

	// The keyboard leaves the editor, changes the view, and reduces the second redex.
	b = f.open(t, state{"source": `f ((\x.x) a) ((\y.y) b)`}.fragment())
	b.click(".cm-content")
	for _, stop := range []string{"[role=tab]", `[data-redex="1"]`} {
		for i := 0; b.eval("document.activeElement.matches(%q)", stop) != "true"; i++ {
			if b.press(kb.Tab); i > 20 {
				t.Fatalf("Tab never reaches %s", stop)
			}
		}
		if stop == "[role=tab]" {
			b.press(kb.ArrowRight)
			b.settle()
		}
	}
	b.press(kb.Enter)
	b.want("#steps [aria-current] code", "f ((λx.x) a) b")
}

func (f fixture) testFiles(t *testing.T) {
	b := f.open(t, state{}.fragment())
	drop := func(name, contents string) { b.drop(".cm-content", name, contents) }
	drop("wide.lam", `new Uint8Array([0xff, 0xfe, 0x37, 0, 0x0d, 0, 0x0a, 0])`) // UTF-16
	b.want("#output", "7")
	drop("cat.blc8", `" hello"`)
	b.want("#output", "hello")
	drop("cut.blc", `"01"`)
	b.wantPart("#notice", "cut.blc")
	drop("latin.lam", `new Uint8Array([0x22, 0xe9, 0x22])`)
	b.wantPart("#notice", "save the file as UTF-8")
	drop("huge.lam", `new Uint8Array(1 << 20)`)
	b.wantPart("#notice", "huge.lam is too large")
	b.want("#output", "hello")
}

func (f fixture) testBadLinks(t *testing.T) {
	good := state{"source": strings.Repeat(`(\x.x) `, 9)}.fragment()
	b := f.open(t, good)
	for _, c := range []struct{ fragment, message string }{
		{good[:len(good)-3], "damaged"},
		{"#v1.%%%", "damaged"},
		{"#elsewhere", "damaged"},
		{fragment([]byte("[1]")), "damaged"},
		{state{"source": 1}.fragment(), "damaged"},
		{state{"view": "constructor"}.fragment(), "damaged"},
		{state{"choices": []any{nil}}.fragment(), "damaged"},
		{state{"step": -1}.fragment(), "damaged"},
		{"#v2" + good[3:], "has format v2"},
		{fragment(bytes.Repeat([]byte(" "), 500<<20)), "too large"},
		{"#v1." + strings.Repeat("A", 1<<20), "too large"},
	} {
		b.eval("location.hash = %q", c.fragment)
		b.wantPart("#notice-text", c.message)
		b.eval("location.hash = %q", good)
		b.want("#notice-text", "")
	}
}

func (f fixture) testTextStaysText(t *testing.T) {
	const markup = `</script></svg><img id=made src=x onerror=console.log(1)>`
	source := "-- " + markup + "\n-- test: failWith \"" + markup + "\"\nprint \"" + markup + "\" 1"
	for _, view := range []string{"result", "steps", "machine", "costs"} {
		b := f.open(t, state{"view": view, "source": source, "input": markup}.fragment())
		if view == "result" {
			b.want("#output", markup+"\n1")
			b.wantPart("#tests pre", markup)
		}
		b.await(`[document, document.querySelector("iframe")?.contentDocument].some(d => d?.getElementById("made"))`, "false")
	}
}
