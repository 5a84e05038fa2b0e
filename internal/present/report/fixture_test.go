package report

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// The fixture's data end at midnight in Berlin.
var end = time.Date(2025, 3, 3, 23, 0, 0, 0, time.UTC)

const formula = "=1+1"

// fakePlant has three exchangers: a formula that is worth cleaning, E-101 that is not, and one with no data.
type fakePlant struct {
	cfg *config.Config
	// broken is returned for the daily values.
	broken error
}

func newPlant(t *testing.T, settings string) *fakePlant {
	t.Helper()
	text := settings + "\nsite: north/east\ntimezone: Europe/Berlin\ndata_dir: .\neconomics: {energy_price: 35 EUR/MWh}\nexchangers:\n"
	for i, id := range []string{"E-101", formula, "<script> 熱_x0041_"} {
		text += fmt.Sprintf(`  - {id: %q, area: 15 m2, fouling_limit: 0.0005 m2K/W, labels: {train: t%d},
     hot: {inlet: {tag: a, unit: degC}, outlet: {tag: b, unit: degC}}, cold: {inlet: {tag: c, unit: degC}, outlet: {tag: d, unit: degC}}}
`, id, i)
	}
	cfg, err := config.Parse([]byte(text), filepath.Join(t.TempDir(), "hxmon.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return &fakePlant{cfg: cfg}
}

func (p *fakePlant) Config() *config.Config { return p.cfg }

func fouled(rf float64) (values result.Values) {
	for field, value := range map[result.Field]float64{result.Rf: rf, result.U: 1 / (1.0/420 + rf), result.Duty: 412859, result.HotIn: 100, result.Imbalance: 0.05} {
		values.Set(field, value)
	}
	return values
}

func foulingAlert() alerts.Record {
	alert := alerts.Alert{Kind: alerts.Fouling, Exchanger: formula, Severity: alerts.Warning, Message: "Rf is above the limit."}
	return alerts.Record{Alert: alert.Fire(end.AddDate(0, 0, -3)), Acknowledged: &alerts.Action{By: "@shift", Note: "-2+3"}}
}

func (p *fakePlant) Exchangers(context.Context) ([]plant.Exchanger, error) {
	all := make([]plant.Exchanger, len(p.cfg.Exchangers))
	for i := range all {
		all[i].Config = &p.cfg.Exchangers[i]
	}
	for i, state := range []struct{ rf, lostDuty, loss, gain float64 }{{-0.00001, -2000, -2, -500}, {0.0006, 50000, 42, 12345}} {
		latest := &result.Rating{Time: end.Add(-time.Minute), Status: result.OK, Values: fouled(state.rf)}
		all[i].Latest, all[i].LatestOK = latest, latest
		all[i].Outlook = result.Outlook{
			Time: end.AddDate(0, 0, -1), Rf: &state.rf, LimitUsed: new(state.rf / 0.0005), NoForecast: "too few days",
			Economics: &result.Economics{LostDuty: state.lostDuty, LossPerDay: &state.loss, CleaningGain: &state.gain},
		}
	}
	all[1].Alerts = []alerts.Record{foulingAlert()}
	return all, nil
}

func (p *fakePlant) Exchanger(context.Context, string) (plant.Exchanger, error) {
	return plant.Exchanger{}, errors.ErrUnsupported
}

func (p *fakePlant) Ratings(context.Context, string, time.Time, time.Time, int) ([]result.Rating, error) {
	return nil, nil
}

func (*fakePlant) Extremes(_ context.Context, _ string, bounds []time.Time) ([]result.Extremes, error) {
	return result.NewSlots(bounds).Extremes, nil
}

func (p *fakePlant) Days(_ context.Context, id string, from, to time.Time) ([]result.Day, error) {
	var days []result.Day
	for back := 20; back > 0 && (id == formula || id == "E-101"); back-- {
		days = append(days, result.Day{Exchanger: id, Time: end.AddDate(0, 0, -back), Hours: 24, Values: fouled(0.0006 - 0.00001*float64(back))})
	}
	return slices.DeleteFunc(days, func(day result.Day) bool { return day.Time.Before(from) || !day.Time.Before(to) }), p.broken
}

func (p *fakePlant) Cleanings(_ context.Context, id string) ([]result.Cleaning, error) {
	if id != "E-101" {
		return nil, nil
	}
	return []result.Cleaning{
		{Time: end.AddDate(-1, 0, 0), Note: "long ago"},
		{Time: end.AddDate(0, 0, -10), Recorded: true, By: "+day shift", Note: `=HYPERLINK("x")`},
	}, nil
}

func (p *fakePlant) Alerts(context.Context, plant.AlertQuery) ([]alerts.Record, error) {
	return []alerts.Record{foulingAlert()}, nil
}
