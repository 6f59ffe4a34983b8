package main

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dgoim/dgoimc/internal/browsertest"
)

// A fixture is the site on a plain file server, a browser, and the command to compare with.
type fixture struct {
	dir, url, dgoimc string
	browser          context.Context
}

func newFixture(t testing.TB) fixture {
	if _, err := exec.LookPath("npm"); err != nil {
		browsertest.Missing(t, "there is no npm to build the playground with")
	}
	f := fixture{dir: t.TempDir(), dgoimc: filepath.Join(t.TempDir(), "dgoimc.exe"), browser: browsertest.Start(t)}
	if err := export(f.dir, io.Discard); err != nil {
		t.Fatal(err)
	} else if _, err := run("", nil, "go", "build", "-o", f.dgoimc, ".."); err != nil {
		t.Fatal(err)
	}
	const path = "/any/path/"
	files := http.StripPrefix(path, http.FileServer(http.Dir(f.dir)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if w.Header().Set("Cache-Control", "no-store"); strings.HasSuffix(r.URL.Path, ".wasm") {
			w.Header().Set("Content-Type", "application/octet-stream") // as an old server would
		}
		files.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	f.url = server.URL + path
	return f
}

// command returns what dgoimc prints, with λs as the page shows them.
func (f fixture) command(t testing.TB, args ...string) string {
	t.Helper()
	out, err := run("", nil, f.dgoimc, args...)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(out, `\`, "λ")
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

// A tab shows the playground. Its test fails if the page logs anything, or asks for anything outside the site.
type tab struct {
	testing.TB
	ctx context.Context
}

func (f fixture) open(t testing.TB, fragment string) tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(f.browser)
	t.Cleanup(closeTab)
	b := tab{t, ctx}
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
			} else if m.Type != "info" { // which is Chromium's own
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
	b.do(chromedp.EmulateViewport(1400, 850), chromedp.Navigate(f.url+fragment))
	b.settle()
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b tab) eval(format string, args ...any) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+fmt.Sprintf(format, args...)+")"))
	if err != nil {
		b.Fatal(err)
	}
	return text
}

// await waits until a script gives a value.
func (b tab) await(script, want string) {
	b.Helper()
	got := ""
	for patience := time.Now().Add(time.Minute); time.Now().Before(patience); time.Sleep(10 * time.Millisecond) {
		if got = b.eval("%s", script); got == want {
			return
		}
	}
	b.Fatalf("%s is %q, want %q", script, got, want)
}

func (b tab) settle() { b.Helper(); b.await(`document.getElementById("views").ariaBusy`, "false") }

// textOf is a script for the text of some elements, a line each. Those that start with
// "stepper " are in the Machine view's frame.
func textOf(selector string) string {
	document := "document"
	if rest, ok := strings.CutPrefix(selector, "stepper "); ok {
		document, selector = `document.querySelector("iframe")?.contentDocument`, rest
	}
	return fmt.Sprintf(`Array.from(%s?.querySelectorAll(%q) ?? [], e => e.textContent.trim()).join("\n")`, document, selector)
}

func (b tab) text(selector string) string { b.Helper(); return b.eval("%s", textOf(selector)) }
func (b tab) want(selector, text string)  { b.Helper(); b.await(textOf(selector), text) }
func (b tab) click(selector string)       { b.Helper(); b.do(chromedp.Click(chromedp.CSS(selector))) }
func (b tab) press(keys string)           { b.Helper(); b.do(chromedp.KeyEvent(keys)) }

func (b tab) wantPart(selector, part string) {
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
func (b tab) link(part string) string {
	b.Helper()
	for patience := time.Now().Add(time.Minute); time.Now().Before(patience); time.Sleep(20 * time.Millisecond) {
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
