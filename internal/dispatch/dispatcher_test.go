package dispatch

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/model/plant"
)

const twoNotifiers = `notify:
  - {type: webhook, name: all, url: "http://127.0.0.1/a", remind_every: 1h}
  - {type: webhook, name: crude, url: "http://127.0.0.1/b", labels: {area: crude}, send_resolved: false}
`

var operator = alerts.Action{By: "operator", Note: "looking"}

// bench is a dispatcher with a clock, sources and a store of its own.
type bench struct {
	*Dispatcher
	t       *testing.T
	now     time.Time
	heard   map[string]time.Time
	broker  string
	dead    bool
	stored  []plant.AlertEntry
	notices []Delivery
}

// plantConfig has the exchangers E0, E1 and so on. E0 is in the crude area.
func plantConfig(t *testing.T, notifiers string, size int) *config.Config {
	text := notifiers + testplant.Defaults + "exchangers:\n  - {id: E0, labels: {area: crude}}\n"
	for i := 1; i < size; i++ {
		text += fmt.Sprintf("  - id: E%d\n", i)
	}
	cfg, err := config.Parse([]byte(text), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func newBench(t *testing.T, size int) *bench {
	b := &bench{t: t, now: time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC), heard: map[string]time.Time{}}
	b.Dispatcher = New(plantConfig(t, twoNotifiers, size), b, nil, nil, b.now)
	return b
}

func (b *bench) LastHeard(a *alerts.Alert) time.Time { return b.heard[a.Exchanger] }
func (b *bench) Silent(string) bool                  { return true }
func (*bench) Figures(*alerts.Alert) *alerts.Figures { return nil }
func (b *bench) BrokerFault() string                 { return b.broker }

func (b *bench) wait(length time.Duration) {
	for end := b.now.Add(length); b.now.Before(end); b.now = b.now.Add(10 * time.Second) {
		b.Tick(b.now, func(string) bool { return b.dead })
	}
}

func (b *bench) raise(exchanger string, kind alerts.Kind) alerts.Alert {
	alert := alerts.Alert{Exchanger: exchanger, Kind: kind, Severity: alerts.Critical}.Fire(b.now)
	b.Report(alert, b.now)
	return alert
}

func (b *bench) end(all ...alerts.Alert) {
	for _, alert := range all {
		b.Report(alert.Resolve(b.now, "over"), b.now)
	}
}

// lose raises no_data for the exchangers first to last, which were last heard twenty minutes ago.
func (b *bench) lose(first, last int) (raised []alerts.Alert) {
	for i := first; i <= last; i++ {
		b.heard[fmt.Sprint("E", i)] = b.now.Add(-20 * time.Minute)
		raised = append(raised, b.raise(fmt.Sprint("E", i), alerts.NoData))
	}
	return raised
}

// expect lets a time pass and compares the new notices, each written as "notifier exchanger step".
func (b *bench) expect(after time.Duration, want ...string) {
	b.t.Helper()
	b.wait(after)
	changes := b.TakeChanges()
	for _, entry := range changes.Entries {
		b.stored = append(slices.DeleteFunc(b.stored, func(e plant.AlertEntry) bool { return e.ID == entry.ID }), entry)
	}
	var got []string
	for _, d := range changes.Deliveries {
		subject := d.Notice.Exchanger
		if subject == "" {
			subject = fmt.Sprint(len(d.Notice.Exchangers), "x")
		}
		got = append(got, d.Notifier+" "+subject+" "+strings.TrimPrefix(d.Notice.DeliveryID, d.Notice.ID+"-"))
	}
	if b.notices = changes.Deliveries; !slices.Equal(got, want) {
		b.t.Fatalf("at %s the notices are %q, want %q", b.now.Format(time.TimeOnly), got, want)
	}
}

func (b *bench) restart() {
	var open []plant.AlertEntry
	data, err := json.Marshal(b.stored)
	if err != nil || json.Unmarshal(data, &open) != nil {
		b.t.Fatal("the entries do not survive JSON")
	}
	b.Dispatcher = New(b.cfg, b, open, b.outOfService, b.now)
}

func TestAnAlertReachesEachOfItsNotifiersOnce(t *testing.T) {
	b := newBench(t, 2)
	crude, other := b.raise("E0", alerts.LowFt), b.raise("E1", alerts.LowFt)
	b.expect(time.Minute, "all E0 firing", "crude E0 firing", "all E1 firing")
	b.restart()
	b.Report(crude, b.now)
	b.expect(time.Minute)
	b.end(crude, other, other)
	b.expect(2*time.Hour, "all E0 resolved", "all E1 resolved")
	b.end(b.raise("E1", alerts.Sensor), b.raise("E1", alerts.NoData))
	b.expect(time.Minute, "all E1 firing", "all E1 resolved", "all E1 firing", "all E1 resolved")
}

func TestRemindersEndWithTheAcknowledgementAndSkipADeadNotifier(t *testing.T) {
	b := newBench(t, 2)
	alert := b.raise("E1", alerts.Fouling)
	b.expect(90*time.Minute, "all E1 firing", "all E1 reminder-1")
	b.restart()
	b.dead = true
	b.expect(5 * time.Hour)
	b.dead = false
	b.expect(time.Minute, "all E1 reminder-2")
	b.now = b.now.AddDate(-1, 0, 0)
	b.expect(61*time.Minute, "all E1 reminder-3")
	b.Acknowledge(alert.ID, operator)
	if record := b.Acknowledge(alert.ID, alerts.Action{By: "another"}); *record.Acknowledged != operator || len(record.Log) != 2 {
		t.Errorf("after two acknowledgements the record is %+v", record)
	}
	b.expect(5 * time.Hour)
	if len(b.Renewals("all")) != 1 || len(b.Renewals("crude")) != 0 {
		t.Error("an acknowledged alert must still be renewed where it was sent, and only there")
	}
}

func TestAShelfSilencesLaterEpisodesUntilItEnds(t *testing.T) {
	b := newBench(t, 2)
	first := b.raise("E1", alerts.Imbalance)
	b.expect(time.Minute, "all E1 firing")
	b.Shelve(first.ID, b.now.Add(5*time.Hour), operator, b.now)
	b.expect(2 * time.Hour)
	b.end(first)
	b.expect(time.Minute, "all E1 resolved")
	b.restart()
	b.end(b.raise("E1", alerts.Imbalance))
	b.wait(time.Minute)
	third := b.raise("E1", alerts.Imbalance)
	b.expect(2 * time.Hour)
	b.expect(time.Hour, "all E1 firing")
	b.Shelve(third.ID, b.now.Add(5*time.Hour), operator, b.now)
	if len(b.Renewals("all")) != 0 {
		t.Error("a shelved alert is still renewed")
	}
	b.Shelve(third.ID, time.Time{}, operator, b.now)
	b.expect(time.Minute, "all E1 reminder-1")
}

func TestAnAlertRaisedOutOfServiceWaitsForLiveData(t *testing.T) {
	b := newBench(t, 2)
	b.SetOutOfService("E1", &operator)
	noData := b.raise("E1", alerts.NoData)
	b.raise("E1", alerts.LowFt)
	b.expect(3 * time.Hour)
	b.SetOutOfService("E1", nil)
	b.expect(time.Minute)
	b.restart()
	for minute := range 16 {
		if b.Observe("E1", true); minute == 5 {
			b.end(noData)
		}
		b.expect(time.Minute)
	}
	b.Observe("E1", true)
	b.expect(time.Minute, "all E1 firing")
}

func TestAnAlertFromASavedStateWaitsForLiveData(t *testing.T) {
	b := newBench(t, 2)
	b.Resume(alerts.Record{Alert: alerts.Alert{Exchanger: "E1", Kind: alerts.LowFt}.Fire(b.now)}, b.now)
	for range 100 {
		b.Observe("E1", false)
	}
	b.expect(time.Hour)
	for range 17 {
		b.Observe("E1", true)
	}
	b.expect(time.Minute, "all E1 firing")
}

func TestAChangeOfConfigLeavesNothingStanding(t *testing.T) {
	b := newBench(t, 2)
	kept := b.raise("E0", alerts.LowFt)
	b.raise("E1", alerts.LowFt)
	b.expect(time.Minute, "all E0 firing", "crude E0 firing", "all E1 firing")
	b.Configure(plantConfig(t, `notify:
  - {type: webhook, name: all, url: "http://127.0.0.1/a", kinds: [sensor]}
  - {type: webhook, name: new, url: "http://127.0.0.1/c"}
`, 1), b.now)
	b.expect(time.Minute, "all E1 resolved", "new E0 firing")
	b.end(kept)
	b.expect(time.Minute, "all E0 resolved", "new E0 resolved")
}

func TestAFloodMakesOneNoticeAndOneForItsEnd(t *testing.T) {
	b := newBench(t, 500)
	b.broker = "connection refused"
	lost := b.lose(0, 1)
	b.expect(time.Minute)
	b.restart()
	lost = append(lost, b.lose(2, 489)...)
	b.expect(3*time.Minute, "all 490x firing", "crude 1x firing")
	if message := b.notices[0].Notice.Message; !strings.Contains(message, "490 of 500") || !strings.Contains(message, b.broker) {
		t.Errorf("the notice says %q", message)
	}
	b.Acknowledge(b.notices[0].Notice.ID, operator)
	b.expect(3 * time.Hour)
	b.restart()
	lost = append(lost, b.lose(490, 499)...)
	b.expect(time.Hour)
	b.broker = ""
	b.end(lost[:400]...)
	b.expect(2 * time.Minute)
	b.end(lost[400:]...)
	b.expect(time.Hour, "all 500x resolved")
}

func TestAGroupHidesNoOtherLoss(t *testing.T) {
	b := newBench(t, 30)
	gateway := b.lose(1, 10)
	b.expect(15*time.Minute, "all 10x firing")
	second := b.lose(11, 20)
	b.expect(15*time.Minute, "all 10x firing")
	b.lose(21, 22)
	b.expect(5*time.Minute, "all E21 firing", "all E22 firing")
	b.end(second...)
	b.end(gateway[1:]...)
	b.expect(time.Minute, "all 10x resolved")
	b.expect(12*time.Minute, "all 10x resolved", "all E1 firing")
}

func TestABriefLossIsNotSwallowedByTheWaitForCompany(t *testing.T) {
	b := newBench(t, 10)
	b.end(b.lose(1, 1)...)
	b.expect(time.Minute, "all E1 firing", "all E1 resolved")
	b.end(b.lose(1, 9)...)
	b.expect(time.Minute, "all 9x firing", "all 9x resolved")
}

func TestAShelfOutlastsItsExchangersAbsence(t *testing.T) {
	b := newBench(t, 2)
	alert := b.raise("E1", alerts.LowFt)
	b.expect(time.Minute, "all E1 firing")
	until := b.now.Add(5 * time.Hour)
	b.Shelve(alert.ID, until, operator, b.now)
	b.Configure(plantConfig(t, twoNotifiers, 1), b.now)
	b.expect(time.Minute, "all E1 resolved")
	b.Configure(plantConfig(t, twoNotifiers, 2), b.now)
	b.Resume(alerts.Record{Alert: alert, Shelved: &operator, ShelvedUntil: until}, b.now)
	for record := range b.Firing {
		if record.Shelved == nil || !record.ShelvedUntil.Equal(until) {
			t.Errorf("the alert is shelved until %v, want %v", record.ShelvedUntil, until)
		}
	}
	for range 60 {
		b.Observe("E1", true)
	}
	b.expect(4 * time.Hour)
	b.expect(time.Hour, "all E1 firing")
}
