package daemon

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// testdata/release1.sqlite was written by the first release's binary under releasePlant: 'replay --store' of
// releaseDays of releaseReadings, and then a short 'run'. It must never be written again.
const (
	releaseDays  = 60
	releasePlant = testplant.Defaults + `interval: 1h
exchangers:
  - id: fouling
  - {id: crossed, clean_u: 1000 W/m2K, alerts: {fouling: false}}
  - {id: learned, clean_u: null, baseline: {from: 2025-03-01, to: 2025-03-08}}
`
)

var releaseStart = time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)

// releaseReadings are simulated. The third exchanger's load swings, and it starts to foul after its baseline.
func releaseReadings(hour int) []testplant.Reading {
	at, days := releaseStart.Add(time.Duration(hour)*time.Hour), float64(hour)/24
	fouling := testplant.Sound(at)
	scale := 1 / (1/420.0 + foulingRate*days) / testplant.U(at)
	fouling.HotFlow, fouling.ColdFlow = fouling.HotFlow*scale, fouling.ColdFlow*scale

	learned := testplant.Reading{HotIn: 180, ColdIn: 40, HotFlow: 3 + 0.5*math.Sin(days*1.1), ColdFlow: 2 + 0.3*math.Sin(days*1.7)}
	resistance := math.Pow(learned.HotFlow/3, -0.6)/700 + math.Pow(learned.ColdFlow/2, -0.8)/1050 + foulingRate*max(days-7, 0)
	hot, cold := learned.HotFlow*2300, learned.ColdFlow*4180
	// The effectiveness of one shell pass and two tube passes, for the hot side.
	root := math.Hypot(1, hot/cold)
	duty := 140 * hot * 2 / (1 + hot/cold + root/math.Tanh(15/resistance/hot*root/2))
	learned.HotOut, learned.ColdOut = 180-duty/hot, 40+duty/cold
	return []testplant.Reading{fouling, testplant.LowFt(at), learned}
}

func releaseSamples(cfg *config.Config, hour int) (samples []sample.Sample) {
	for unit, reading := range releaseReadings(hour) {
		samples = append(samples, reading.Samples(&cfg.Exchangers[unit], releaseStart.Add(time.Duration(hour)*time.Hour))...)
	}
	return samples
}

// releasedSite has that store, and a clock at the end of its history.
func releasedSite(t *testing.T, settings string) *site {
	s := newSite(t, settings)
	s.skew.Store(int64(time.Until(releaseStart.Add(releaseDays * day))))
	saved, err := os.ReadFile(filepath.Join("testdata", "release1.sqlite"))
	if err == nil {
		err = os.MkdirAll(s.cfg.DataDir, 0o700)
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(s.cfg.DataDir, store.FileName), saved, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// changeLog keeps the alert changes and the cleanings of a core.
type changeLog struct {
	alerts    []alerts.Alert
	cleanings []result.Cleaning
}

func (*changeLog) Rating(int, *result.Rating)          {}
func (*changeLog) Day(int, *result.Day)                {}
func (*changeLog) Outlook(int, result.Outlook)         {}
func (l *changeLog) Cleaning(_ int, c result.Cleaning) { l.cleanings = append(l.cleanings, c) }
func (l *changeLog) Alert(_ int, a alerts.Alert)       { l.alerts = append(l.alerts, a) }

func TestAStoreOfTheFirstReleaseCarriesOn(t *testing.T) {
	t.Parallel()
	const firingID = "04a320393a73319f"
	hook := testplant.StartWebhook(t)
	s := releasedSite(t, releasePlant+hook.Config()).start()
	expectForecast := func(outlook result.Outlook, days int) {
		t.Helper()
		f := outlook.Forecast
		if f == nil || f.LimitAt == nil || f.Days != days || f.LimitAt.Sub(releaseStart.Add(100*day)).Abs() > 2*day {
			t.Errorf("the forecast is %+v (%s), want the limit on day 100, from %d days", f, outlook.NoForecast, days)
		}
	}
	expectForecast(s.exchanger("fouling").Outlook, releaseDays)
	if firing := s.exchanger("crossed").Alerts; len(firing) != 1 || firing[0].ID != firingID {
		t.Errorf("the firing alerts are %+v", firing)
	}
	s.stop()
	if len(hook.Notices()) > 0 {
		t.Errorf("the upgrade caused %v", hook.Notices())
	}

	// Three more days, on the states that the daemon has saved. The low Ft ends on the last.
	log := &changeLog{}
	core := monitor.New(s.cfg, log)
	for unit, e := range s.cfg.Exchangers {
		if err := core.Restore(unit, read(s, func(v *store.View) (store.State, error) { return v.State(e.ID) }).Data); err != nil {
			t.Fatal(err)
		}
	}
	core.Start(s.now())
	for hour := releaseDays * 24; hour <= (releaseDays+3)*24; hour++ {
		at := releaseStart.Add(time.Duration(hour) * time.Hour)
		samples := releaseSamples(s.cfg, hour)
		if hour >= (releaseDays+2)*24 {
			copy(samples[len(samples)/3:], testplant.Sound(at).Samples(&s.cfg.Exchangers[1], at))
		}
		core.Add(samples)
		core.Advance(at.Add(time.Hour))
	}
	expectForecast(core.Outlook(0), releaseDays+3)
	if len(log.alerts) != 1 || log.alerts[0].ID != firingID || log.alerts[0].State != alerts.Resolved {
		t.Errorf("the alert changes are %v, want only the end of %s", log.alerts, firingID)
	}
}

// The first release knew no viscosities. Its baseline of a stream that has one is learned again, and all that follows from it.
func TestABaselineOfTheFirstReleaseIsLearnedAgain(t *testing.T) {
	t.Parallel()
	settings := strings.Replace(releasePlant, "clean_u: null,", "clean_u: null, cold: {fluid: water, cp: 4.18 kJ/kgK},", 1)
	hook := testplant.StartWebhook(t)
	right, s := filledSite(t, settings, releaseDays), releasedSite(t, settings+hook.Config()).start()
	if s.exchanger("learned").Outlook.Rf == nil {
		t.Error("the upgrade has interrupted the trend")
	}
	testserver.Eventually(t, func() error {
		if open := len(read(s, (*store.View).RerateRequests)) + len(read(s, (*store.View).Rebuilds)); open > 0 {
			return errors.New("the history has not been rated again")
		}
		return s.differsFrom(right)
	})
	s.stop()
	_, log := s.carryOn(releaseDays, 9)
	history := read(s, func(v *store.View) ([]plant.AlertEntry, error) {
		return v.Alerts(plant.AlertQuery{Exchanger: "learned"})
	})
	if len(hook.Notices())+len(log.alerts)+len(log.cleanings)+len(history) > 0 {
		t.Errorf("the upgrade caused the notices %v, the alerts %v and %v, and the cleanings %v", hook.Notices(), log.alerts, history, log.cleanings)
	}
}
