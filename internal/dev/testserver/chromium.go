package testserver

import (
	"context"
	"os"
	"testing"

	"github.com/chromedp/chromedp"
)

// Chromium starts a headless browser with an empty profile that makes no connections of its own, and returns the
// context of its first tab. The browser ends with the test.
func Chromium(t testing.TB) context.Context {
	t.Helper()
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(Find(t, "install the package chromium", "chromium", "chromium-browser", "google-chrome")),
		chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium refuses to start its sandbox as root.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
	}
	for _, flag := range []string{"disable-quic", "disable-background-networking", "disable-component-update", "disable-sync", "disable-dev-shm-usage"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	limited, stopClock := context.WithTimeout(context.Background(), 3*Patience)
	allocator, stopBrowser := chromedp.NewExecAllocator(limited, options...)
	tab, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopClock()
	})
	must(t, chromedp.Do(tab))
	return tab
}
