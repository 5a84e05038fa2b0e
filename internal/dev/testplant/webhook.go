package testplant

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// Webhook is a receiver that keeps the notices it is sent.
type Webhook struct {
	URL string
	// Down makes it answer 503.
	Down atomic.Bool

	t       testing.TB
	mu      sync.Mutex
	notices []alerts.Notice
}

// StartWebhook serves until the test ends.
func StartWebhook(t testing.TB) *Webhook {
	hook := &Webhook{t: t}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var notice alerts.Notice
		if err := json.NewDecoder(r.Body).Decode(&notice); err != nil || hook.Down.Load() {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		hook.mu.Lock()
		defer hook.mu.Unlock()
		hook.notices = append(hook.notices, notice)
	}))
	t.Cleanup(server.Close)
	hook.URL = server.URL
	return hook
}

// Config is the part of a config that notifies this receiver.
func (h *Webhook) Config() string { return fmt.Sprintf("notify: [{type: webhook, url: %q}]\n", h.URL) }

// Notices returns all that have come, in order.
func (h *Webhook) Notices() []alerts.Notice {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.notices)
}

// Await waits for a notice.
func (h *Webhook) Await(exchanger string, kind alerts.Kind, state alerts.State) (found alerts.Notice) {
	h.t.Helper()
	testserver.Eventually(h.t, func() error {
		for _, found = range h.Notices() {
			if found.Exchanger == exchanger && found.Kind == kind && found.State == state {
				return nil
			}
		}
		return fmt.Errorf("no %s notice of %s on %q among %v", state, kind, exchanger, h.Notices())
	})
	return found
}
