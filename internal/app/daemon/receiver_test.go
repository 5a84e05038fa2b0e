package daemon

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func TestASwitchedOffFlowKeepsItsNoticesAndRaisesAnAlert(t *testing.T) {
	t.Parallel()
	var on atomic.Bool
	var taken, notBefore atomic.Int64
	teams := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if time.Now().UnixNano() < notBefore.Load() {
			t.Error("a notice came before the Retry-After had passed")
		}
		if on.Load() {
			taken.Add(1)
			return
		}
		notBefore.Store(time.Now().Add(time.Second).UnixNano())
		w.Header().Set("Retry-After", "1")
		http.Error(w, `{"error":{"code":"WorkflowTriggerIsNotEnabled"}}`, http.StatusBadRequest)
	}))
	defer teams.Close()
	hook := testplant.StartWebhook(t)
	s := newSite(t, testplant.Broker("tcp://"+testserver.FreeAddress(t))+testplant.Defaults+testplant.Exchangers("E-1")+
		fmt.Sprintf("notify: [{type: teams, url: %q, kinds: [no_data]}, {type: webhook, url: %q}]\nalerts: {no_data: {for: 1s}}\n", teams.URL, hook.URL)).start()
	if notice := hook.Await("", alerts.System, alerts.Firing); !strings.Contains(notice.Message, "WorkflowTriggerIsNotEnabled") {
		t.Errorf("the alert says %q", notice.Message)
	}
	on.Store(true)
	hook.Await("", alerts.System, alerts.Resolved)
	if s.stop(); taken.Load() != 1 {
		t.Errorf("Teams got %d notices once it was on, want the one that had waited", taken.Load())
	}
}
