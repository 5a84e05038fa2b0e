package ranking

import (
	"slices"
	"testing"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

func firing(kind alerts.Kind, severity alerts.Severity) alerts.Record {
	return alerts.Record{Alert: alerts.Alert{Kind: kind, Severity: severity, State: alerts.Firing}}
}

func costing(loss, gain float64) result.Outlook {
	return result.Outlook{Economics: &result.Economics{LossPerDay: &loss, CleaningGain: &gain}}
}

func TestOrders(t *testing.T) {
	fouled, person := firing(alerts.Fouling, alerts.Warning), &alerts.Action{}
	seen, shelved := fouled, fouled
	seen.Acknowledged, shelved.Shelved = person, person
	inOrder := []struct {
		id        string
		exchanger plant.Exchanger
		need      Need
	}{
		{"silent", plant.Exchanger{Alerts: []alerts.Record{fouled, firing(alerts.NoData, alerts.Critical)}}, Need{Critical, "No data"}},
		{"seen", plant.Exchanger{Alerts: []alerts.Record{seen}, Outlook: costing(300, 10)}, Need{Warning, "Fouled past its limit"}},
		{"suspect", plant.Exchanger{Alerts: []alerts.Record{fouled, firing(alerts.Sensor, alerts.Warning)}}, Need{Warning, "Sensor fault"}},
		{"shelved", plant.Exchanger{Alerts: []alerts.Record{shelved}, Outlook: costing(900, -5)}, Need{Watch, "Fouled past its limit"}},
		{"near", plant.Exchanger{Outlook: result.Outlook{LimitUsed: new(0.85)}}, Need{Watch, "Fouling is near its limit"}},
		{"stale", plant.Exchanger{Latest: &result.Rating{Status: result.Stale}}, Need{Watch, "Cannot be rated"}},
		{"dear", plant.Exchanger{Outlook: costing(1000, 99)}, Need{Level: Normal}},
		{"idle", plant.Exchanger{Latest: &result.Rating{Status: result.Offline}}, Need{Level: Normal}},
		{"out", plant.Exchanger{Alerts: []alerts.Record{fouled}, OutOfService: person}, Need{OutOfService, "Out of service"}},
	}
	var exchangers []plant.Exchanger
	for _, c := range slices.Backward(inOrder) {
		c.exchanger.Config = &config.Exchanger{ID: c.id}
		exchangers = append(exchangers, c.exchanger)
	}
	for i, got := range ByNeed(exchangers) {
		if want := inOrder[i]; got.Config.ID != want.id || got.Need != want.need {
			t.Errorf("place %d: got %s with %v, want %s with %v", i, got.Config.ID, got.Need, want.id, want.need)
		}
	}
	byGain := ByCleaningGain(exchangers)
	for i, want := range []string{"dear", "seen", "shelved", "silent"} {
		if got := byGain[i].Config.ID; got != want {
			t.Errorf("place %d by gain: got %s, want %s", i, got, want)
		}
	}
}

func TestAlertsThatNobodyHasSeenComeFirst(t *testing.T) {
	group, member, stray, seen := firing(alerts.NoData, alerts.Critical), firing(alerts.NoData, alerts.Critical), firing(alerts.LowFt, alerts.Info), firing(alerts.Sensor, alerts.Critical)
	group.ID, group.Exchangers, member.Group = "group", []string{"E-1"}, "group"
	stray.ID, stray.Group, seen.ID, seen.Acknowledged = "stray", "resolved group", "seen", &alerts.Action{}
	var ids []string
	for _, record := range ByUrgency([]alerts.Record{seen, stray, member, group}) {
		ids = append(ids, record.ID)
	}
	if want := []string{"group", "stray", "seen"}; !slices.Equal(ids, want) {
		t.Errorf("got %q, want %q", ids, want)
	}
}
