package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func TestNotifyTriesEachNotifier(t *testing.T) {
	var posts atomic.Int32
	hook := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { posts.Add(1) }))
	defer hook.Close()
	relay := testserver.StartSMTP(t, testserver.SMTPOptions{})
	path := filepath.Join(t.TempDir(), "hxmon.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, `
notify:
  - {type: slack, url: "http://%s/services/hidden-key"}
  - {type: webhook, url: %q, kinds: [fouling]}
  - {type: email, name: shift, host: %q, security: none, from: a@example.com, to: b@example.com}
exchangers:
  - id: E-1
    hot: {inlet: {tag: a, unit: degC}, outlet: {tag: b, unit: degC}}
    cold: {inlet: {tag: c, unit: degC}, outlet: {tag: d, unit: degC}}
`, testserver.FreeAddress(t), hook.URL, relay.Address), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args  string
		ok    bool
		wants []string
	}{
		{"", false, []string{"add --test"}},
		{"--test shifts", false, []string{`no notifier "shifts"`}},
		{"--test", false, []string{"slack (slack): failed: ", "webhook (webhook): sent", "shift (email): sent", "1 of 3 notifiers failed"}},
		{"--test shift", true, []string{"shift (email): sent"}},
	} {
		output, err := exec.CommandContext(t.Context(), "hxmon", append([]string{"notify", "-c", path}, strings.Fields(c.args)...)...).CombinedOutput()
		for _, want := range c.wants {
			if (err == nil) != c.ok || !strings.Contains(string(output), want) || strings.Contains(string(output), "hidden-key") {
				t.Errorf("notify %s: %v with %s, want %q", c.args, err, output, want)
			}
		}
	}
	if posts.Load() != 1 || len(relay.Mails()) != 2 {
		t.Errorf("%d posts and %d mails, want 1 and 2", posts.Load(), len(relay.Mails()))
	}
}
