package daemon

import (
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/storage/store"
)

const (
	day = 24 * time.Hour
	// The history's U starts at 420 W/m2K, and its Rf grows by foulingRate a day toward the limit of 0.001.
	historyDays, foulingRate = 60, 1e-5
)

var historyStart = time.Now().UTC().Truncate(day).Add(-historyDays * day)

// backfill stores the days [from, to) of a history in which the exchanger "fouling" fouls and "crossed" has a low Ft.
func (s *site) backfill(from, to int) (backfill.Summary, error) {
	b, err := backfill.Open(s.t.Context(), s.cfg)
	if err != nil {
		return backfill.Summary{}, err
	}
	defer func() { _ = b.Close() }()
	replay := monitor.NewReplay(s.cfg, b)
	for step := from * 24; step < to*24; step++ {
		at := historyStart.Add(time.Duration(step) * time.Hour)
		fouling := testplant.Sound(at)
		scale := 1 / (1/420.0 + foulingRate*float64(step)/24) / testplant.U(at)
		fouling.HotFlow, fouling.ColdFlow = fouling.HotFlow*scale, fouling.ColdFlow*scale
		replay.Add(fouling.Samples(&s.cfg.Exchangers[0], at))
		replay.Add(testplant.LowFt(at).Samples(&s.cfg.Exchangers[1], at))
	}
	replay.Finish()
	return b.Finish(replay.Monitor().Snapshot)
}

func (s *site) mustBackfill(from, to int) backfill.Summary {
	s.t.Helper()
	summary, err := s.backfill(from, to)
	if err != nil {
		s.t.Fatal(err)
	}
	return summary
}

func (s *site) exchanger(id string) (exchanger api.Exchanger) {
	s.t.Helper()
	s.call(http.MethodGet, "/exchangers/"+id, "", &exchanger)
	return exchanger
}

var historyPlant = testplant.Defaults + "interval: 1h\nexchangers:\n  - id: fouling\n  - {id: crossed, alerts: {fouling: false, setup: false}}\n"

// everything is all that a user can see of the store.
func (s *site) everything() (all []any) {
	for _, e := range s.cfg.Exchangers {
		all = append(all, s.ratings(e.ID, time.Time{}),
			read(s, func(v *store.View) ([]result.Day, error) { return v.Days(e.ID, time.Time{}, time.Time{}) }),
			read(s, func(v *store.View) ([]result.Cleaning, error) { return v.Cleanings(e.ID) }),
			read(s, func(v *store.View) (result.Outlook, error) { return v.Outlook(e.ID) }),
			read(s, func(v *store.View) ([]plant.AlertEntry, error) { return v.Alerts(plant.AlertQuery{Exchanger: e.ID}) }))
	}
	return all
}

func (s *site) expectUnchanged(before []any) {
	s.t.Helper()
	for i, now := range s.everything() {
		if !reflect.DeepEqual(before[i], now) {
			s.t.Errorf("a second backfill changed\n%.2000s\nto\n%.2000s", fmt.Sprintf("%+v", before[i]), fmt.Sprintf("%+v", now))
		}
	}
}

func checkForecast(outlook result.Outlook, days int) error {
	f := outlook.Forecast
	if f == nil || f.LimitAt == nil || f.Days != days || f.LimitAt.Sub(historyStart.Add(100*day)).Abs() > 2*day {
		return fmt.Errorf("the forecast is %+v (%s), want the limit on day 100, from %d days", f, outlook.NoForecast, days)
	}
	return nil
}

func TestTheDaemonTakesUpWhereABackfillEnds(t *testing.T) {
	t.Parallel()
	influx, hook := testserver.StartInfluxDB(t), testplant.StartWebhook(t)
	s := newSite(t, historyPlant+influx.Config()+hook.Config())
	count := func(measurement, field string) float64 {
		rows, err := influx.Query(fmt.Sprintf(`SELECT count(%s) AS n FROM %s WHERE exchanger = 'fouling'`, field, measurement))
		if len(rows) == 0 {
			t.Log(err)
			return 0
		}
		return rows[0].Numbers["n"]
	}
	s.mustBackfill(0, historyDays)
	first := s.everything()
	if summary := s.mustBackfill(0, historyDays); summary.Windows != 2*24*historyDays || summary.Waiting != 0 {
		t.Errorf("the summary is %s", summary)
	}
	s.expectUnchanged(first)
	if windows, days := count("exchanger", "rf_m2k_w"), count("exchanger_daily", "hours"); windows != 24*historyDays || days != historyDays || count("exchanger_outlook", "days_to_limit") == 0 {
		t.Errorf("InfluxDB has %v windows and %v days, or no forecast", windows, days)
	}

	s.start()
	if err := checkForecast(s.exchanger("fouling").Outlook, historyDays); err != nil {
		t.Error(err)
	}
	if crossed := s.exchanger("crossed"); len(crossed.Alerts) != 1 || crossed.Alerts[0].Kind != alerts.LowFt || crossed.Latest == nil {
		t.Errorf("the exchanger with a low Ft starts as %+v", crossed)
	}
	cleaned := historyStart.Add((historyDays - 1) * day)
	s.call(http.MethodPost, "/exchangers/fouling/cleanings", fmt.Sprintf(`{"by":"day shift","time":%q}`, cleaned.Format(time.RFC3339)), new(any))
	s.call(http.MethodPost, "/exchangers/crossed/out-of-service", `{"by":"day shift"}`, new(any))
	s.stop()

	s.start()
	if outlook := s.exchanger("fouling").Outlook; outlook.Forecast != nil || !outlook.LastCleaning.Equal(cleaned) {
		t.Errorf("after a recorded cleaning and a restart the outlook is %+v", outlook)
	}
	if crossed := s.exchanger("crossed"); crossed.OutOfService == nil || len(crossed.Alerts) != 1 || !crossed.Alerts[0].OutOfService {
		t.Errorf("after a restart the exchanger out of service is %+v", crossed)
	}
	testserver.Eventually(t, func() error {
		if n := count("cleaning", "recorded"); n != 1 {
			return fmt.Errorf("InfluxDB has %v cleanings", n)
		}
		return nil
	})
	if s.stop(); len(hook.Notices()) > 0 {
		t.Errorf("the history caused %v", hook.Notices())
	}
}

func TestABackfillBesideTheDaemonJoinsTheLiveTrend(t *testing.T) {
	t.Parallel()
	hook := testplant.StartWebhook(t)
	s := newSite(t, historyPlant+hook.Config()).start()
	// The later half comes first, as when a user finds an older export.
	s.mustBackfill(historyDays/2, historyDays)
	s.mustBackfill(0, historyDays/2)
	takenUp := func() error {
		if open := read(s, (*store.View).Rebuilds); len(open) > 0 {
			return fmt.Errorf("the daemon has not taken up %v", open)
		}
		return checkForecast(s.exchanger("fouling").Outlook, historyDays)
	}
	testserver.Eventually(t, takenUp)
	if crossed := s.exchanger("crossed"); len(crossed.Alerts) > 0 || crossed.LatestOK == nil {
		t.Errorf("the exchanger with a low Ft in its past is %+v", crossed)
	}
	first := s.everything()
	s.mustBackfill(0, historyDays/2)
	testserver.Eventually(t, takenUp)
	s.stop()
	s.expectUnchanged(first)
	if len(hook.Notices()) > 0 {
		t.Errorf("the history caused %v", hook.Notices())
	}
}

func TestABaselineSetLaterIsLearnedFromTheStore(t *testing.T) {
	t.Parallel()
	s := newSite(t, historyPlant)
	s.mustBackfill(0, 10)
	baseline := fmt.Sprintf("baseline: {from: %s, to: %s}", historyStart.Format(time.DateOnly), historyStart.Add(5*day).Format(time.DateOnly))
	dir := s.cfg.DataDir
	s = newSite(t, strings.Replace(historyPlant, "clean_u: 420 W/m2K", baseline, 1)+fmt.Sprintf("data_dir: %q\n", dir))
	s.start().stop()

	core := monitor.New(s.cfg, nil)
	state := read(s, func(v *store.View) (store.State, error) { return v.State("fouling") })
	if err := core.Restore(0, state.Data); err != nil {
		t.Fatal(err)
	}
	if core.NeedsBaseline(0) {
		t.Error("the saved state has no baseline")
	}
}

func TestABackfillStopsBeforeItFillsTheOutbox(t *testing.T) {
	t.Parallel()
	down := fmt.Sprintf("influxdb: {url: \"http://%s\", bucket: b}\nstorage: {outbox_limit: 1MB}\n", testserver.FreeAddress(t))
	s := newSite(t, historyPlant+down)
	if summary := s.mustBackfill(0, 5); summary.Waiting < 2*5*24 || !strings.Contains(summary.String(), "cannot reach InfluxDB") {
		t.Errorf("the summary is %s", summary)
	}
	if _, err := s.backfill(0, historyDays); err == nil || !strings.Contains(err.Error(), "no room") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestTheOutboxWarnsBeforeItsCapAndKeepsToIt(t *testing.T) {
	t.Parallel()
	hook := testplant.StartWebhook(t)
	ids := make([]string, 300)
	for i := range ids {
		ids[i] = fmt.Sprint("E-", i)
	}
	nowhere := testserver.FreeAddress(t)
	s := newSite(t, testplant.Broker("tcp://"+nowhere)+fmt.Sprintf("influxdb: {url: \"http://%s\", bucket: b}\n", nowhere)+hook.Config()+testplant.Defaults+testplant.Exchangers(ids...))
	s.cfg.OutboxLimit, s.expectedError = 150_000, "storage.outbox_limit"
	s.start()
	if notice := hook.Await("", alerts.System, alerts.Firing); notice.Tag != outboxPart {
		t.Errorf("the notice is %v", notice)
	}
	testserver.Eventually(t, func() error {
		if queue := read(s, (*store.View).Queues)[0]; queue.Bytes > s.cfg.OutboxLimit {
			t.Fatalf("the outbox has passed its cap: %+v", queue)
		} else if queue.Dropped == 0 {
			return fmt.Errorf("nothing is dropped yet: %+v", queue)
		}
		return nil
	})
}
