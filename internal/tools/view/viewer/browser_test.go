package viewer

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// A tab shows one page. Its test fails if the page logs or requests anything.
type tab struct {
	*testing.T
	ctx context.Context
	url string
}

func open(t *testing.T, browser context.Context, page *Page) tab {
	t.Helper()
	file := filepath.Join(t.TempDir(), "run.html")
	if err := os.WriteFile(file, page.HTML, 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	b := tab{t, ctx, (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")}).String()}
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	if _, err := chromedp.Call(ctx, network.Enable, network.EnableParams{}); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.EmulateViewport(1366, 768))
	b.animate(false)
	b.load("")

	// Each queue is read as far as a mark, which shows that it was being filled.
	t.Cleanup(func() {
		b.do(chromedp.Evaluate[chromedp.Void](`console.log("the end")`), chromedp.Navigate("data:,the-end"))
		for m, err := range messages {
			if err == nil && m.Text == "the end" {
				break
			}
			t.Errorf("the console has %v (%v)", m, err)
		}
		for r, err := range requests {
			if err != nil {
				t.Fatal(err)
			} else if r.Request.URL == "data:,the-end" {
				break
			} else if r.Request.URL != b.url {
				t.Errorf("the page asked for %s", r.Request.URL)
			}
		}
	})
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b tab) animate(on bool) {
	b.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-reduced-motion", Value: map[bool]string{true: "no-preference", false: "reduce"}[on]}}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}); err != nil {
		b.Fatal(err)
	}
}

func (b tab) load(fragment string) {
	b.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(b.url+fragment))
	b.await(`document.getElementById("step").textContent !== ""`)
}

func (b tab) await(condition string) {
	b.Helper()
	for patience := time.Now().Add(2 * time.Minute); b.eval(condition) != "true"; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(patience) {
			b.Fatalf("never true: %s", condition)
		}
	}
}

func (b tab) eval(script string) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		b.Fatal(err)
	}
	return text
}

func (b tab) text(selector string) string {
	b.Helper()
	return b.eval(fmt.Sprintf(`Array.from(document.querySelectorAll(%q), e => e.textContent).join(" ")`, selector))
}

func (b tab) want(selector, want string) {
	b.Helper()
	if got := b.text(selector); got != want {
		b.Errorf("at step %s, %s is %q, want %q", b.text("#step"), selector, got, want)
	}
}

func (b tab) click(selector string) { b.Helper(); b.do(chromedp.Click(chromedp.CSS(selector))) }
func (b tab) press(keys string)     { b.Helper(); b.do(chromedp.KeyEvent(keys)) }
