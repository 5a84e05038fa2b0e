package notify_test

import (
	"maps"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

type managedAlert struct {
	Status              string
	Labels, Annotations map[string]string
}

func TestAlertsFireAndResolveInARealAlertmanager(t *testing.T) {
	url, requests := receiver(t)
	server := testserver.StartAlertmanager(t, url)
	passedOn := func() managedAlert {
		t.Helper()
		select {
		case got := <-requests:
			return decode[struct{ Alerts []managedAlert }](t, got.body).Alerts[0]
		case <-time.After(testserver.Patience):
			t.Fatal("Alertmanager has passed nothing on")
			return managedAlert{}
		}
	}
	notice := noticeAbout(`E-101 "熱"`)
	notice.Labels = map[string]string{"process unit": "crude", "severity": "own", "2nd": "yes"}
	n := notifierOf(t, `type: alertmanager, url: "`+server.URL+`"`)
	mustSend(t, n, notice)
	firing := passedOn()
	want := map[string]string{
		"alertname": "low_ft", "alert_id": notice.ID, "severity": "warning", "source": "hxmon", "site": "north", "exchanger": notice.Exchanger,
		"process_unit": "crude", "label_severity": "own", "label_2nd": "yes",
	}
	if firing.Status != "firing" || !maps.Equal(firing.Labels, want) || firing.Annotations["value"] != "0.68" {
		t.Fatalf("got %+v", firing)
	}

	// Sent again, and by the API's full address, it is still the same alert.
	mustSend(t, notifierOf(t, `type: alertmanager, url: "`+server.URL+`/api/v2/alerts/"`), notice)
	mustSend(t, n, resolved(notice, time.Now()))
	if ended := passedOn(); ended.Status != "resolved" || !maps.Equal(ended.Labels, want) {
		t.Errorf("got %+v", ended)
	}
	mustSend(t, n, resolved(notice, raised.Add(-time.Hour)))
}
