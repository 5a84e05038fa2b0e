package store

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

var saveFixture = flag.Bool("save-fixture", false, "save a store of the present schema version in testdata")

func fixturePath(version int) string {
	return filepath.Join("testdata", fmt.Sprintf("v%d.sqlite", version))
}

// fill writes to every table. What it writes for a released version must not change.
func fill(t *testing.T, s *Store) {
	operator := alerts.Action{By: "day shift", At: minute(5), Note: "a note"}
	var closed []*result.Rating
	for at := range blockWindows + 10 {
		r := window("a", minute(at), at)
		for field := range result.ColdDPRatio + 1 {
			r.Set(field, float64(at-7)/3*float64(field))
		}
		closed = append(closed, &r)
	}
	update(t, s, func(tx *Tx) { tx.AddRatings(closed) })
	if err := s.Pack(t.Context()); err != nil {
		t.Fatal(err)
	}
	firing := alerts.Alert{Site: "north", Exchanger: "a", Kind: alerts.LowFt, Severity: alerts.Warning, Message: "low", Value: new(0.6), Limit: new(0.75)}.Fire(origin)
	group := alerts.Alert{Site: "north", Kind: alerts.NoData, Tags: []string{"TI101"}}.Fire(minute(1)).Resolve(minute(9), "back")
	update(t, s, func(tx *Tx) {
		tx.PutDay(&result.Day{Exchanger: "a", Time: origin, Hours: 23.5, Basis: result.Baseline, Values: closed[1].Values}, 48)
		tx.PutCleaning("a", result.Cleaning{Time: minute(3), Recorded: true, By: "day shift", Note: "jetted"})
		tx.PutCleaning("a", result.Cleaning{Time: minute(4), RfBefore: new(4e-4), RfAfter: new(1e-5)})
		tx.PutOutlook("a", result.Outlook{
			Time: origin, Rf: new(2e-4), Forecast: &result.Forecast{Model: result.Linear, LimitAt: new(minute(9000)), Origin: origin, RatePerDay: 1e-5, Days: 30},
			Economics: &result.Economics{LostDuty: 5e4, LossPerDay: new(120.0)},
		})
		tx.PutAlert(&plant.AlertEntry{
			Record: alerts.Record{Alert: firing}.Acknowledge(operator).Shelve(minute(60), operator), Unconfirmed: true, Backfilled: true,
			Notified: map[string]plant.Notified{"webhook": {At: origin, Reminders: 2}},
		})
		tx.PutAlert(&plant.AlertEntry{Record: alerts.Record{Alert: group, Exchangers: []string{"a", "b"}}, Onset: origin, BrokerLost: true})
		tx.PutServiceChange("a", true, operator)
		tx.RequestRebuild("a")
		tx.Enqueue("influxdb", RatingsMessage("north", closed[:3]), origin)
		tx.Enqueue("influxdb", Message{Format: LinesFormat, Items: 1, Data: []byte("cleaning recorded=1 0\n")}, origin)
		tx.Enqueue("notifier/webhook", Message{Format: NoticeFormat, Items: 1, Data: []byte(`{"id":"1"}`)}, origin)
		tx.SetAside([]Rejection{{Queue: "influxdb", Time: origin, Reason: "conflict", Data: "a line"}})
	})
}

// fillVersion2 stores one of each thing that version 2 added. Like fill, it must not change.
func fillVersion2(t *testing.T, s *Store) {
	const fieldsOfVersion2 = 64
	var closed []*result.Rating
	for at := range blockWindows + 10 {
		r := window("b", minute(at), at)
		r.Settings = result.SettingsOf("abc", "def")
		for field := range result.Field(fieldsOfVersion2) {
			r.Set(field, float64(at%9*int(field)))
		}
		closed = append(closed, &r)
	}
	update(t, s, func(tx *Tx) { tx.AddRatings(closed) })
	if err := s.Pack(t.Context()); err != nil {
		t.Fatal(err)
	}
	update(t, s, func(tx *Tx) {
		tx.PutDay(&result.Day{Exchanger: "b", Time: origin, Hours: 24, Settings: closed[0].Settings, Values: closed[1].Values}, 48)
		tx.PutAnnotation("b", result.Annotation{ID: "x1", Kind: result.Exclusion, From: origin, To: minute(90), By: "day shift", At: minute(99), Note: "bypass open"})
		tx.PutNetwork(&result.Network{ID: "preheat"})
		tx.RequestRerate("b")
	})
}

func contentsOfVersion2(t *testing.T, s *Store) map[string]any {
	return map[string]any{
		"ratings with settings": allRatings(t, s, "b"),
		"days with settings":    read(t, s, func(v *View) ([]result.Day, error) { return v.Days("b", time.Time{}, time.Time{}) }),
		"annotations":           read(t, s, func(v *View) (result.Annotations, error) { return v.Annotations("b") }),
		"networks":              read(t, s, func(v *View) (*result.Network, error) { return v.Network("preheat") }),
		"requests to rerate":    read(t, s, (*View).RerateRequests),
	}
}

func contents(t *testing.T, s *Store) map[string]any {
	all := map[string]any{
		"ratings":        allRatings(t, s, "a"),
		"days":           read(t, s, func(v *View) ([]result.Day, error) { return v.Days("a", time.Time{}, time.Time{}) }),
		"cleanings":      read(t, s, func(v *View) ([]result.Cleaning, error) { return v.Cleanings("a") }),
		"outlook":        read(t, s, func(v *View) (result.Outlook, error) { return v.Outlook("a") }),
		"alerts":         read(t, s, func(v *View) ([]plant.AlertEntry, error) { return v.Alerts(plant.AlertQuery{}) }),
		"open alerts":    read(t, s, (*View).OpenAlerts),
		"out of service": read(t, s, (*View).OutOfService),
		"rebuilds":       read(t, s, (*View).Rebuilds),
		"queues":         read(t, s, (*View).Queues),
		"rejections":     read(t, s, (*View).Rejections),
	}
	points := read(t, s, func(v *View) ([]Message, error) { return v.Peek("influxdb", 0, 100) })
	all["waiting windows"], all["waiting lines"] = ratingsOf(t, points[0]), points[1:]
	return all
}

type discard struct{}

func (discard) Rating(int, *result.Rating)    {}
func (discard) Day(int, *result.Day)          {}
func (discard) Cleaning(int, result.Cleaning) {}
func (discard) Outlook(int, result.Outlook)   {}
func (discard) Alert(int, alerts.Alert)       {}

func fixtureConfig(t *testing.T) *config.Config {
	cfg, err := config.Parse([]byte(testplant.Defaults+"interval: 1h\nexchangers: [{id: a, baseline: {from: 2025-03-01, to: 2025-03-06}}]\n"), "fixture.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// watchedState is the core's state after twenty days of a low Ft.
func watchedState(t *testing.T) State {
	cfg := fixtureConfig(t)
	replay := monitor.NewReplay(cfg, discard{})
	for hour := range 20 * 24 {
		replay.Add(testplant.LowFt(minute(60*hour)).Samples(&cfg.Exchangers[0], minute(60*hour)))
	}
	replay.Finish()
	data, err := replay.Monitor().Snapshot(0)
	if err != nil {
		t.Fatal(err)
	}
	return State{Live: true, Time: origin, Data: data}
}

func TestEverySavedStoreOpensWhole(t *testing.T) {
	fresh := openStore(t, t.TempDir(), "a", "b")
	fill(t, fresh)
	fillVersion2(t, fresh)
	if *saveFixture {
		update(t, fresh, func(tx *Tx) { tx.PutState("a", watchedState(t)) })
		if _, err := Backup(t.Context(), filepath.Dir(fresh.path), fixturePath(len(migrations))); err != nil {
			t.Fatal(err)
		}
	}
	want := contents(t, fresh)
	maps.Copy(want, contentsOfVersion2(t, fresh))
	for version := 1; version <= len(migrations); version++ {
		dir := t.TempDir()
		saved, err := os.ReadFile(fixturePath(version))
		if err != nil {
			t.Fatalf("%v; for a new schema version, run this test with -save-fixture", err)
		}
		if err := os.WriteFile(filepath.Join(dir, FileName), saved, 0o600); err != nil {
			t.Fatal(err)
		}
		s := openStore(t, dir, "a")
		all := contents(t, s)
		if version >= 2 {
			maps.Copy(all, contentsOfVersion2(t, s))
		}
		for part, got := range all {
			if reflect.ValueOf(got).IsZero() || !reflect.DeepEqual(got, want[part]) {
				t.Errorf("version %d: the %s are\n%+v\nwant\n%+v", version, part, got, want[part])
			}
		}
		schema := func(v *View) ([]string, error) {
			return column[string](v, `SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY name`)
		}
		if !reflect.DeepEqual(read(t, s, schema), read(t, fresh, schema)) {
			t.Errorf("version %d: its upgraded schema is not that of a new store; change the schema by adding a migration", version)
		}

		core := monitor.New(fixtureConfig(t), discard{})
		if err := core.Restore(0, read(t, s, func(v *View) (State, error) { return v.State("a") }).Data); err != nil {
			t.Fatalf("version %d: %v", version, err)
		}
		unlearned := core.NeedsBaseline(0)
		if firing := core.Firing(0); len(firing) != 1 || firing[0].Kind != alerts.LowFt || core.Outlook(0).Rf == nil || unlearned {
			t.Errorf("version %d: the core has lost its alert, trend or baseline: %v, %+v", version, firing, core.Outlook(0))
		}
	}
}

func TestAnOlderStoreIsReadAndBackedUpAsItIs(t *testing.T) {
	dir := t.TempDir()
	saved, _ := os.ReadFile(fixturePath(1))
	if err := os.WriteFile(filepath.Join(dir, FileName), saved, 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := OpenReadOnly(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	if windows := len(allRatings(t, s, "a")); windows != blockWindows+10 {
		t.Errorf("it has %d windows", windows)
	}
	copyDir := t.TempDir()
	_, err = Backup(t.Context(), dir, filepath.Join(copyDir, FileName))
	if err := errors.Join(err, s.Close()); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{dir, copyDir} {
		s, version, err := openExisting(t.Context(), dir)
		if err != nil || version != 1 || s.Close() != nil {
			t.Errorf("the store or its copy has version %d: %v", version, err)
		}
	}
	if _, err := os.Stat(s.temporary); err == nil {
		t.Error("the upgraded copy has stayed")
	}
}
