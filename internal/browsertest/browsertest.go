// Package browsertest starts browsers for the tests of dgoimc's web pages. Most tests drive
// Chromium by its own protocol, which can emulate a phone. webdriver.go drives any of the three engines.
package browsertest

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// Missing skips a test for want of a tool. With DGOIMC_TEST_CI set, it fails the test.
func Missing(t testing.TB, message string) {
	t.Helper()
	if os.Getenv("DGOIMC_TEST_CI") != "" {
		t.Fatal(message)
	}
	t.Skip(message)
}

// Start returns a browser that ends with the test. It is the one that DGOIMC_CHROMIUM
// names, or else one on the PATH. A short run skips the test.
func Start(t testing.TB) context.Context {
	t.Helper()
	if testing.Short() {
		t.Skip("drives a browser")
	}
	path := os.Getenv("DGOIMC_CHROMIUM")
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); path == "" && err == nil {
			path = found
		}
	}
	if path == "" {
		Missing(t, "there is no Chromium to drive the page: install it, or set DGOIMC_CHROMIUM to its path")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root with one
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	browser, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	if err := chromedp.Do(browser); err != nil {
		t.Fatalf("cannot start %s: %v", path, err)
	}
	return browser
}
