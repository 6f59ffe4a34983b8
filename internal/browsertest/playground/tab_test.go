package playground

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dgoim/dgoimc/internal/browsertest"
	"github.com/dgoim/dgoimc/internal/termtest"
)

const examples = "../../../cmd/dgoimc/playground/web/examples/"

// A fixture is the site on a plain file server, the command to compare with, and perhaps a browser.
type fixture struct {
	files       map[string][]byte
	url, dgoimc string
	browser     context.Context
	mayLog      bool // the page is meant to fail
}

func newFixture(t testing.TB) fixture {
	f := fixture{files: map[string][]byte{}, dgoimc: termtest.Command(t)}
	dir := os.Getenv("DGOIMC_SITE")
	if dir == "" {
		if _, err := exec.LookPath("npm"); err != nil {
			browsertest.Missing(t, "there is no npm to build the playground with")
		}
		dir = t.TempDir()
		build := exec.Command("go", "run", "github.com/dgoim/dgoimc/cmd/dgoimc/playground", "-o", dir)
		if out, err := build.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		f.files[entry.Name()] = []byte(read(t, filepath.Join(dir, entry.Name())))
	}
	return f.serving(t, func(name string) []byte { return f.files[name] })
}

func read(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// serving returns f with a new server. That fails a request for which file returns nil.
func (f fixture) serving(t testing.TB, file func(name string) []byte) fixture {
	const path = "/any/path/"
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := cmp.Or(strings.TrimPrefix(r.URL.Path, path), "index.html")
		data := file(name)
		if data == nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		if name == "engine.wasm" {
			w.Header().Set("Content-Type", "application/octet-stream") // as an old server would
		}
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
	}))
	t.Cleanup(server.Close)
	f.url = server.URL + path
	return f
}

// prefixed returns f with some code in front of one of the site's scripts.
func (f fixture) prefixed(t testing.TB, script, code string) fixture {
	return f.serving(t, func(name string) []byte {
		if name == script {
			return append([]byte(code+";"), f.files[name]...)
		}
		return f.files[name]
	})
}

// command returns what dgoimc prints, with λs as the page shows them.
func (f fixture) command(t testing.TB, args ...string) string {
	t.Helper()
	out, err := exec.Command(f.dgoimc, args...).Output()
	if err != nil {
		t.Fatalf("dgoimc %q: %v", args, err)
	}
	return strings.ReplaceAll(strings.TrimSpace(string(out)), `\`, "λ")
}

// fragment returns a link's fragment for some JSON. It is written apart from link.js, so
// that a change to the format, which would break old links, fails the tests.
func fragment(text []byte) string {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	w.Write(text)
	w.Close()
	return "#v1." + base64.RawURLEncoding.EncodeToString(packed.Bytes())
}

type state map[string]any

func (s state) fragment() string {
	text, _ := json.Marshal(s)
	return fragment(text)
}

// A page is the playground in any browser.
type page struct {
	testing.TB
	evaluate func(expression string) (string, error)
}

// A tab shows the playground in Chromium. Its test fails if the page logs anything, or asks for anything outside the site.
type tab struct {
	page
	ctx context.Context
}

func (f fixture) open(t testing.TB, fragment string) tab {
	t.Helper()
	return f.openAt(t, 1400, 850, fragment)
}

func (f fixture) openAt(t testing.TB, width, height int64, fragment string) tab {
	t.Helper()
	b := f.load(t, width, height, fragment)
	b.settle()
	return b
}

// load does not wait for the page to show anything. A small window is a phone's, with touch.
func (f fixture) load(t testing.TB, width, height int64, fragment string) tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(f.browser)
	t.Cleanup(closeTab)
	evaluate := func(expression string) (string, error) {
		return chromedp.Run(ctx, chromedp.Evaluate[string](expression))
	}
	b := tab{page{t, evaluate}, ctx}
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	if _, err := chromedp.Call(ctx, network.Enable, network.EnableParams{}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		const mark = "data:,the-end"
		b.do(chromedp.Evaluate[chromedp.Void](`console.log("`+mark+`")`), chromedp.Navigate(mark))
		for m, err := range messages {
			if err != nil || m.Text == mark {
				break
			} else if m.Type != "info" && !f.mayLog { // info is Chromium's own
				t.Errorf("the console has %v", m)
			}
		}
		for r, err := range requests {
			if err != nil || r.Request.URL == mark {
				break
			} else if url := r.Request.URL; !strings.HasPrefix(url, f.url) && !strings.HasPrefix(url, "data:") && !strings.HasPrefix(url, "blob:") {
				t.Errorf("the page asked for %s", url)
			}
		}
	})
	var phone []chromedp.EmulateViewportOption
	if min(width, height) < 500 {
		phone = append(phone, chromedp.EmulateMobile, chromedp.EmulateTouch)
	}
	b.do(chromedp.EmulateViewport(width, height, phone...), chromedp.Navigate(f.url+fragment))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b page) eval(format string, args ...any) string {
	b.Helper()
	text, err := b.evaluate("String(" + fmt.Sprintf(format, args...) + ")")
	if err != nil {
		b.Fatal(err)
	}
	return text
}

// await waits until a script gives a value.
func (b page) await(script, want string) {
	b.Helper()
	got := ""
	for patience := time.Now().Add(time.Minute); time.Now().Before(patience); time.Sleep(50 * time.Millisecond) {
		if got = b.eval("%s", script); got == want {
			return
		}
	}
	b.Fatalf("%s is %q, want %q", script, got, want)
}

func (b page) settle() { b.Helper(); b.await(`document.getElementById("views").ariaBusy`, "false") }

// all is a script for an array of some elements. Those that start with "stepper " are in the Machine view's frame.
func all(selector string) string {
	document := "document"
	if rest, ok := strings.CutPrefix(selector, "stepper "); ok {
		document, selector = `document.querySelector("iframe")?.contentDocument`, rest
	}
	return fmt.Sprintf(`Array.from(%s?.querySelectorAll(%q) ?? [])`, document, selector)
}

// textOf is a script for the text of some elements, a line each.
func textOf(selector string) string {
	return all(selector) + `.map(e => e.textContent.trim()).join("\n")`
}

func (b page) text(selector string) string { b.Helper(); return b.eval("%s", textOf(selector)) }
func (b page) want(selector, text string)  { b.Helper(); b.await(textOf(selector), text) }
func (b tab) click(selector string)        { b.Helper(); b.do(chromedp.Click(chromedp.CSS(selector))) }
func (b tab) press(keys string)            { b.Helper(); b.do(chromedp.KeyEvent(keys)) }

func (b page) wantPart(selector, part string) {
	b.Helper()
	b.await(fmt.Sprintf("(text => text.includes(%q) || text)(%s)", part, textOf(selector)), "true")
}

// retype replaces the editor's text, key by key.
func (b tab) retype(text string) {
	b.Helper()
	b.eval(`document.querySelector(".cm-content").focus()`)
	b.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(kb.ModifierCtrl)))
	b.press(text)
}

// link waits until the JSON in the address has a part, and returns the fragment.
func (b page) link(part string) string {
	b.Helper()
	for patience := time.Now().Add(time.Minute); time.Now().Before(patience); time.Sleep(50 * time.Millisecond) {
		hash := b.eval("location.hash")
		packed, _ := base64.RawURLEncoding.DecodeString(strings.TrimPrefix(hash, "#v1."))
		if r, err := zlib.NewReader(bytes.NewReader(packed)); err == nil {
			if text, _ := io.ReadAll(r); bytes.Contains(text, []byte(part)) {
				return hash
			}
		}
	}
	b.Fatalf("the address never had %s", part)
	return ""
}

// drop drops a file on an element. Its contents are a script.
func (b page) drop(selector, name, contents string) {
	b.Helper()
	b.eval(`(files => {
		files.items.add(new File([%s], %q));
		%s[0].dispatchEvent(new DragEvent("drop", {dataTransfer: files, bubbles: true, cancelable: true}));
	})(new DataTransfer())`, contents, name, all(selector))
}

// choose picks a value in a menu, and waits for the run that follows.
func (b page) choose(name, value string) {
	b.Helper()
	b.eval(`(menu => (menu.value = %q, menu.dispatchEvent(new Event("input"))))(document.querySelector("[name=%s]"))`, value, name)
	b.settle()
}

func (b tab) undo() { b.Helper(); b.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(kb.ModifierCtrl))) }
