package daemon

import (
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/storage/store"
)

const foulingLimit = 0.001

// With half as much area again and a hot cp a fifth too low, every U is about half what it is.
var wrongPlant = strings.NewReplacer("15 m2", "22 m2", "2.3 kJ/kgK", "1.85 kJ/kgK").Replace(releasePlant)

// filledSite has some days of releaseReadings in its store, and a clock at their end.
func filledSite(t *testing.T, settings string, days int) *site {
	return filledWith(t, settings, days, releaseSamples)
}

func filledWith(t *testing.T, settings string, days int, samples func(*config.Config, int) []sample.Sample) *site {
	s := newSite(t, settings)
	s.skew.Store(int64(time.Until(releaseStart.Add(time.Duration(days) * day))))
	b, err := backfill.Open(t.Context(), s.cfg)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = b.Close() }()
	replay := monitor.NewReplay(s.cfg, b)
	for hour := range days * 24 {
		replay.Add(samples(s.cfg, hour))
	}
	replay.Finish()
	if _, err := b.Finish(replay.Monitor().Snapshot); err != nil {
		t.Fatal(err)
	}
	return s
}

// edited is the same site under other settings.
func (s *site) edited(settings string) *site {
	next := newSite(s.t, settings+fmt.Sprintf("data_dir: %q\n", s.cfg.DataDir))
	next.skew.Store(s.skew.Load())
	return next
}

func (s *site) rerate(options backfill.RerateOptions) backfill.RerateSummary {
	s.t.Helper()
	summary, err := backfill.Rerate(s.t.Context(), s.cfg, options)
	if err != nil {
		s.t.Fatal(err)
	}
	return summary
}

func (s *site) days(id string) []result.Day {
	return read(s, func(v *store.View) ([]result.Day, error) { return v.Days(id, time.Time{}, time.Time{}) })
}

func (s *site) cleanings(id string) []result.Cleaning {
	return read(s, func(v *store.View) ([]result.Cleaning, error) { return v.Cleanings(id) })
}

func (s *site) page(path string) string {
	request, _ := http.NewRequestWithContext(s.t.Context(), http.MethodGet, "http://"+s.address+path, nil)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	page, _ := io.ReadAll(response.Body)
	return string(page)
}

func (s *site) firing() (all []string) {
	for _, entry := range read(s, (*store.View).OpenAlerts) {
		all = append(all, entry.Exchanger+" "+string(entry.Kind))
	}
	slices.Sort(all)
	return all
}

// differsFrom compares the daily Rf, the trends, the cleanings and the firing alerts of two stores.
func (s *site) differsFrom(right *site) error {
	for _, e := range s.cfg.Exchangers {
		got, want := s.days(e.ID), right.days(e.ID)
		if len(got) != len(want) || len(want) == 0 {
			return fmt.Errorf("%s has %d days, want %d", e.ID, len(got), len(want))
		}
		for i := range want {
			if math.Abs(got[i].Number(result.Rf)-want[i].Number(result.Rf)) > foulingLimit/1000 || got[i].Settings != want[i].Settings {
				return fmt.Errorf("%s on day %d has Rf %v under %s, want %v under %s", e.ID, i,
					got[i].Number(result.Rf), got[i].Settings, want[i].Number(result.Rf), want[i].Settings)
			}
		}
		outlook := func(v *store.View) (result.Outlook, error) { return v.Outlook(e.ID) }
		a, b := read(s, outlook), read(right, outlook)
		if a.Rf == nil || math.Abs(*a.Rf-*b.Rf) > foulingLimit/1000 || (a.Forecast == nil) != (b.Forecast == nil) || !a.OlderSettingsUntil.IsZero() {
			return fmt.Errorf("the outlook of %s is %+v, want %+v", e.ID, a, b)
		}
		if len(s.cleanings(e.ID)) != len(right.cleanings(e.ID)) {
			return fmt.Errorf("%s has the cleanings %v", e.ID, s.cleanings(e.ID))
		}
	}
	if !slices.Equal(s.firing(), right.firing()) {
		return fmt.Errorf("the firing alerts are %q, want %q", s.firing(), right.firing())
	}
	return nil
}

func TestACorrectedStoreIsAsIfRightFromTheStart(t *testing.T) {
	t.Parallel()
	const days = 110 // The first exchanger passes its limit on day 100.
	right := filledSite(t, releasePlant, days)
	if !slices.Contains(right.firing(), "fouling fouling") {
		t.Fatalf("the right store has the alerts %q", right.firing())
	}
	t.Run("with no daemon, and in InfluxDB", func(t *testing.T) {
		influx, hook := testserver.StartInfluxDB(t), testplant.StartWebhook(t)
		prices := "economics: {energy_price: 0.05 /kWh}\n"
		s := filledSite(t, wrongPlant+prices+influx.Config(), days).edited(releasePlant + influx.Config() + hook.Config())
		if s.differsFrom(right) == nil {
			t.Fatal("the wrong settings make no difference")
		}
		s.rerate(backfill.RerateOptions{})
		if err := s.differsFrom(right); err != nil {
			t.Error(err)
		}
		rows, err := influx.Query(`SELECT last(rf_m2k_w) AS rf, count(loss_per_day) AS prices FROM exchanger_daily WHERE exchanger = 'learned'`)
		if err != nil || rows[0].Numbers["rf"] != s.days("learned")[days-1].Number(result.Rf) || rows[0].Numbers["prices"] != 0 {
			t.Errorf("InfluxDB has %v (%v)", rows, err)
		}
		s.start().stop()
		if err := s.differsFrom(right); err != nil || len(hook.Notices()) > 0 {
			t.Errorf("after a start: %v, and the notices %v", err, hook.Notices())
		}
	})
	t.Run("beside the daemon", func(t *testing.T) {
		hook := testplant.StartWebhook(t)
		s := filledSite(t, wrongPlant, days).edited(releasePlant + hook.Config()).start()
		if e := s.exchanger("fouling"); e.Outlook.OlderSettingsUntil.IsZero() || e.Outlook.Rf != nil || len(e.Alerts) > 0 {
			t.Errorf("after the edit the exchanger is %+v", e)
		}
		if page := s.page("/exchangers/fouling"); !strings.Contains(page, "is from older settings") || !strings.Contains(page, "hxmon rerate") {
			t.Error("the page says nothing of older settings")
		}
		s.rerate(backfill.RerateOptions{})
		testserver.Eventually(t, func() error { return s.differsFrom(right) })
		if strings.Contains(s.page("/exchangers/fouling"), "older settings") {
			t.Error("the page still speaks of older settings")
		}
		if s.stop(); len(hook.Notices()) > 0 {
			t.Errorf("the past caused %v", hook.Notices())
		}
	})
	t.Run("after an interruption", func(t *testing.T) {
		s := filledSite(t, wrongPlant, days).edited(releasePlant)
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		ended := make(chan error)
		go func() {
			_, err := backfill.Rerate(ctx, s.cfg, backfill.RerateOptions{})
			ended <- err
		}()
		for want := right.days("fouling")[0].Settings; s.days("fouling")[0].Settings != want; {
			time.Sleep(time.Millisecond)
		}
		interrupt()
		t.Log("the interrupted run ended with:", <-ended)
		s.rerate(backfill.RerateOptions{})
		if err := s.differsFrom(right); err != nil {
			t.Error(err)
		}
	})
	t.Run("stored under another interval", func(t *testing.T) {
		s := filledSite(t, wrongPlant, days).edited(strings.Replace(releasePlant, "interval: 1h", "interval: 15m", 1))
		s.rerate(backfill.RerateOptions{})
		if hours, windows := s.days("fouling")[5].Hours, len(s.ratings("fouling", time.Time{})); hours != 24 || windows != days*24 {
			t.Errorf("a day has %v hours, and the store %d windows", hours, windows)
		}
	})
}

func TestAStoreOfTheFirstReleaseIsCorrected(t *testing.T) {
	t.Parallel()
	// Here the store's settings are the mistake.
	right, s := filledSite(t, wrongPlant, releaseDays), releasedSite(t, wrongPlant)
	s.start()
	if outlook := s.exchanger("learned").Outlook; outlook.OlderSettingsUntil.IsZero() || outlook.Rf != nil {
		t.Errorf("an edit that came with the upgrade went unnoticed: %+v", outlook)
	}
	s.stop()
	s.rerate(backfill.RerateOptions{})
	if err := s.differsFrom(right); err != nil {
		t.Error(err)
	}
}

// carryOn feeds more days to the states that a store holds, as the daemon would.
func (s *site) carryOn(from, days int) (*monitor.Monitor, *changeLog) {
	log := &changeLog{}
	core := monitor.New(s.cfg, log)
	for unit, e := range s.cfg.Exchangers {
		if err := core.Restore(unit, read(s, func(v *store.View) (store.State, error) { return v.State(e.ID) }).Data); err != nil {
			s.t.Fatal(err)
		}
	}
	core.Start(s.now())
	for hour := from * 24; hour < (from+days)*24; hour++ {
		core.Add(releaseSamples(s.cfg, hour))
		core.Advance(releaseStart.Add(time.Duration(hour+1) * time.Hour))
	}
	return core, log
}

func TestAnEditIsNeitherFoulingNorACleaning(t *testing.T) {
	t.Parallel()
	right := filledSite(t, releasePlant, 50)
	for name, before := range map[string]string{
		"a higher cp":      strings.Replace(releasePlant, "2.3 kJ/kgK", "4.18 kJ/kgK", 1),
		"a higher clean U": strings.Replace(releasePlant, "420 W/m2K", "600 W/m2K", 1),
	} {
		s := filledSite(t, before, 40).edited(releasePlant)
		s.start().stop()
		core, log := s.carryOn(40, 10)
		if len(log.cleanings) > 0 || slices.ContainsFunc(log.alerts, func(a alerts.Alert) bool { return a.Kind == alerts.Fouling }) {
			t.Errorf("correcting %s gave the cleanings %v and the alerts %v", name, log.cleanings, log.alerts)
		}
		// The third exchanger's baseline has been learned again from the stored readings.
		want := read(right, func(v *store.View) (result.Outlook, error) { return v.Outlook("learned") }).Rf
		if got := core.Outlook(2).Rf; got == nil || math.Abs(*got-*want) > foulingLimit/30 {
			t.Errorf("after correcting %s the outlook is %+v, want Rf %v", name, core.Outlook(2), *want)
		}
	}
}

func TestAnEditThatIsTakenBackLeavesNoTrace(t *testing.T) {
	t.Parallel()
	s := filledSite(t, releasePlant, 30)
	s.edited(wrongPlant).start().stop()
	s.start()
	if outlook := s.exchanger("learned").Outlook; outlook.Forecast == nil || outlook.Forecast.Days != 30 || !outlook.OlderSettingsUntil.IsZero() {
		t.Errorf("the outlook is %+v", outlook)
	}
}

func TestADatedChangeHoldsFromItsTime(t *testing.T) {
	t.Parallel()
	changed := strings.Replace(releasePlant, "- id: fouling", "- {id: fouling, changes: [{at: 2025-04-10, area: 11 m2, note: tubes plugged}]}", 1)
	right, unchanged := filledSite(t, changed, 60), filledSite(t, releasePlant, 60)
	days, before := right.days("fouling"), unchanged.days("fouling")
	if days[39] != before[39] || math.Abs(days[40].Number(result.U)/before[40].Number(result.U)-15/11.0) > 1e-4 {
		t.Errorf("U goes from %v to %v", days[39].Number(result.U), days[40].Number(result.U))
	}
	outlook := read(right, func(v *store.View) (result.Outlook, error) { return v.Outlook("fouling") })
	if cleanings := right.cleanings("fouling"); len(cleanings) > 0 || !outlook.OlderSettingsUntil.IsZero() || outlook.Forecast != nil && outlook.Forecast.Days != 20 {
		t.Errorf("the change gave the cleanings %v and the outlook %+v", cleanings, outlook)
	}

	// Entered three weeks late, it makes only those weeks outdated.
	late := unchanged.edited(changed).start()
	if late.exchanger("fouling").Outlook.OlderSettingsUntil.IsZero() {
		t.Error("nothing says that the last weeks are from older settings")
	}
	late.stop()
	if summary := late.rerate(backfill.RerateOptions{IDs: []string{"fouling"}, From: releaseStart.Add(40 * day)}); summary.Windows != 20*24 {
		t.Errorf("%d windows were written", summary.Windows)
	}
	if err := late.differsFrom(right); err != nil {
		t.Error(err)
	}
}

func TestRerateSaysWhenStoredReadingsCannotTell(t *testing.T) {
	t.Parallel()
	s := filledSite(t, strings.Replace(releasePlant, `hot_flow", unit: kg/s`, `hot_flow", unit: kg/min`, 1), 3).edited(releasePlant)
	before := s.ratings("fouling", time.Time{})
	summary := s.rerate(backfill.RerateOptions{})
	if err := summary.Unfinished(); err == nil || !strings.Contains(err.Error(), "replay --store") || !slices.Equal(before, s.ratings("fouling", time.Time{})) {
		t.Errorf("it says %v, after writing %d windows", err, summary.Windows)
	}
	summary = s.rerate(backfill.RerateOptions{KeepReadings: true})
	if summary.Unfinished() != nil || summary.Windows != 3*3*24 {
		t.Errorf("with the readings vouched for: %v, %d windows", summary.Unfinished(), summary.Windows)
	}
}

func TestRerateKeepsAndHonoursWhatPeopleRecorded(t *testing.T) {
	t.Parallel()
	s := filledSite(t, releasePlant, 30).start()
	alert := s.exchanger("crossed").Alerts[0]
	s.call(http.MethodPost, "/alerts/"+alert.ID+"/ack", `{"by":"day shift"}`, new(any))
	s.call(http.MethodPost, "/exchangers/fouling/cleanings", `{"by":"day shift","time":"2025-03-20T00:00:00Z"}`, new(any))
	// An exclusion within the baseline makes the daemon rate that history again by itself.
	before := s.days("learned")[20].Number(result.CleanU)
	s.call(http.MethodPost, "/exchangers/learned/exclusions", `{"by":"day shift","from":"2025-03-01","to":"2025-03-05"}`, new(any))
	testserver.Eventually(t, func() error {
		if len(read(s, (*store.View).RerateRequests))+len(read(s, (*store.View).Rebuilds)) > 0 || s.days("learned")[20].Number(result.CleanU) == before {
			return fmt.Errorf("the baseline has not been learned again")
		}
		return nil
	})
	s.stop()
	withExclusion := s.days("learned")[20].Number(result.CleanU)
	s.rerate(backfill.RerateOptions{})
	s.start()
	if got := s.days("learned")[20].Number(result.CleanU); math.Abs(got/withExclusion-1) > 1e-6 {
		t.Errorf("the clean U is %v, want %v", got, withExclusion)
	}
	if firing := s.exchanger("crossed").Alerts; len(firing) != 1 || firing[0].ID != alert.ID || firing[0].Acknowledged == nil {
		t.Errorf("the acknowledged alert has become %+v", firing)
	}
	if outlook := s.exchanger("fouling").Outlook; !outlook.LastCleaning.Equal(releaseStart.Add(19 * day)) {
		t.Errorf("the last cleaning is at %v", outlook.LastCleaning)
	}
}

func TestANetworkIsRatedAgainWhole(t *testing.T) {
	t.Parallel()
	settings := testplant.Defaults + `interval: 1h
networks: [{id: n, streams: [{id: water, side: cold, cp: 4.18 kJ/kgK, path: [E-1, heater]}]}]
exchangers:
  - {id: E-1}
  - {id: heater, clean_u: 400 W/m2K, duty_basis: auto, hot: {condensing: 165 degC, flow: null}, cold: {inlet: null, flow: null, outlet: 120 degC}}
`
	samples := func(cfg *config.Config, hour int) []sample.Sample {
		return releaseReadings(hour)[2].Samples(&cfg.Exchangers[0], releaseStart.Add(time.Duration(hour)*time.Hour))
	}
	right := filledWith(t, settings, 20, samples)
	s := filledWith(t, strings.Replace(settings, "cp: 4.18 kJ/kgK, path", "cp: 3 kJ/kgK, path", 1), 20, samples)
	if len(s.firing()) == 0 || slices.Equal(s.firing(), right.firing()) {
		t.Errorf("the alerts are %q under the wrong cp, and %q under the right one", s.firing(), right.firing())
	}
	s = s.edited(settings)
	s.rerate(backfill.RerateOptions{IDs: []string{"heater"}})
	if err := s.differsFrom(right); err != nil {
		t.Error(err)
	}
}

func TestRerateKeepsARestingSensorOutOfItsDays(t *testing.T) {
	t.Parallel()
	frozen := func(cfg *config.Config, hour int) []sample.Sample {
		samples := releaseSamples(cfg, hour)
		if hour >= 10*24-1 && hour < 13*24 {
			samples[13].Value = releaseSamples(cfg, 10*24-1)[13].Value // The third exchanger's hot outlet.
		}
		return samples
	}
	right, s := filledWith(t, releasePlant, 20, frozen), filledWith(t, wrongPlant, 20, frozen).edited(releasePlant)
	s.rerate(backfill.RerateOptions{})
	if err := s.differsFrom(right); err != nil {
		t.Error(err)
	}
}

// Havana's clocks skip the midnight that begins 9 March 2025.
func TestRerateKeepsADayWithNoMidnight(t *testing.T) {
	t.Parallel()
	const zone = "timezone: America/Havana\n"
	right, s := filledSite(t, zone+releasePlant, 20), filledSite(t, zone+wrongPlant, 20).edited(zone+releasePlant)
	s.rerate(backfill.RerateOptions{})
	if err := s.differsFrom(right); err != nil {
		t.Error(err)
	}
}
