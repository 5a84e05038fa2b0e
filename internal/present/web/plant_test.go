package web

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/rating"
)

// Names that a page, a path or a spreadsheet could take for something other than text.
const (
	scriptName  = `<script>document.title='run'</script>`
	formulaName = "=1+1"
	pathName    = `A/B ?#% "Wärme"`
)

var now = time.Date(2025, 6, 30, 10, 0, 30, 0, time.UTC)

// fakePlant is a plant whose history is made up on demand, and which counts what is read of it.
type fakePlant struct {
	cfg *config.Config

	mu         sync.Mutex
	exchangers []plant.Exchanger
	alerts     []alerts.Record
	cleanings  map[string][]result.Cleaning
	health     plant.Health
	rowsRead   int
	// failure fails every list of exchangers, and lateFailure a download after its last row.
	failure, lateFailure error
}

// newFakePlant has a calm E-1, a fouled E-2, a stale E-3, the three odd names, and then calm units up to the size.
func newFakePlant(t testing.TB, size int) *fakePlant {
	t.Helper()
	ids := []string{"E-1", "E-2", "E-3", scriptName, formulaName, pathName}
	for len(ids) < size {
		ids = append(ids, fmt.Sprintf("U-%04d", len(ids)))
	}
	text := `
site: north
timezone: Europe/Berlin
economics: {energy_price: 35 EUR/MWh}
defaults:
  area: 15 m2
  clean_u: 420 W/m2K
  fouling_limit: 0.0005 m2K/W
  hot: {inlet: {tag: "{id}/T1", unit: degC}, outlet: {tag: "{id}/T2", unit: degC}, flow: {tag: "{id}/F1", unit: kg/s}, cp: 2.3 kJ/kgK}
  cold: {inlet: {tag: "{id}/T3", unit: degC}, outlet: {tag: "{id}/T4", unit: degC}, flow: {tag: "{id}/F2", unit: kg/s}, cp: 4.18 kJ/kgK}
exchangers:
`
	var list strings.Builder
	for i, id := range ids {
		fmt.Fprintf(&list, "  - {id: %q, name: %q, labels: {unit: %s}}\n", id, "Cooler "+id, []string{"crude", "utilities"}[i%2])
	}
	cfg, err := config.Parse([]byte(text+list.String()), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	p := &fakePlant{cfg: cfg, cleanings: map[string][]result.Cleaning{}}
	p.health = plant.Health{Ready: true, Components: []plant.Component{{Name: "mqtt", OK: true, Detail: "connected to broker.plant"}}}
	for i := range cfg.Exchangers {
		latest := window(ids[i], now.Truncate(time.Minute).Add(-time.Minute))
		p.exchangers = append(p.exchangers, plant.Exchanger{Config: &cfg.Exchangers[i], Latest: &latest, LatestOK: &latest, Outlook: outlook(0.4, 20)})
	}
	p.exchangers[1].Outlook = outlook(1.12, 310)
	p.exchangers[2].Latest = &result.Rating{Time: now.Add(-time.Minute), Exchanger: "E-3", Status: result.Stale, Reason: "no fresh value of E-3/T1"}
	p.fire("E-2", alerts.Fouling, "Rf is above its limit")
	p.fire(scriptName, alerts.LowFt, "Ft of "+scriptName+" is low")
	return p
}

func (p *fakePlant) fire(id string, kind alerts.Kind, message string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	alert := alerts.Alert{Kind: kind, Site: "north", Exchanger: id, Severity: alerts.Warning, Message: message, Value: new(2.0), Limit: new(1.0)}
	p.alerts = slices.Insert(p.alerts, 0, alerts.Record{Alert: alert.Fire(now.Add(-time.Hour))})
	return p.alerts[0].ID
}

// foulingAlert is that of E-2.
func (p *fakePlant) foulingAlert() alerts.Record {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.alerts[slices.IndexFunc(p.alerts, func(r alerts.Record) bool { return r.Kind == alerts.Fouling })]
}

func window(id string, at time.Time) result.Rating {
	rated, _ := rating.Rate(&rating.Point{
		Geometry: rating.Geometry{Arrangement: rating.ShellAndTube}, Temperatures: rating.Temperatures{HotIn: 180, HotOut: 120, ColdIn: 40, ColdOut: 90},
		Hot: rating.Stream{Flow: 3, Cp: 2300}, Cold: rating.Stream{Flow: 2, Cp: 4180}, Area: 15,
	})
	r := result.Rating{Time: at.UTC(), Exchanger: id, Status: result.OK, Basis: result.Datasheet}
	for field := range result.NumFields {
		r.Set(field, 0)
	}
	for field, value := range map[result.Field]float64{
		result.HotIn: 180, result.HotOut: 120, result.ColdIn: 40, result.ColdOut: 90, result.HotFlow: 3, result.ColdFlow: 2,
		result.R: rated.R.Value, result.P: rated.P.Value, result.LMTD: rated.LMTD.Value, result.Ft: rated.Ft.Value,
		result.HotDuty: rated.HotDuty.Value, result.ColdDuty: rated.ColdDuty.Value, result.Duty: rated.Duty.Value,
		result.U: rated.U.Value, result.CleanU: 420, result.Rf: 2e-4 + 1e-6*at.Sub(now).Hours()/24, result.RfUncertainty: 5e-5,
	} {
		r.Set(field, value)
	}
	return r
}

func outlook(used, loss float64) result.Outlook {
	today := now.Truncate(day)
	return result.Outlook{
		Time: today.Add(-day), Rf: new(used * 5e-4), RfUncertainty: new(5e-5), LimitUsed: &used, LastCleaning: today.Add(-200 * day),
		Forecast: &result.Forecast{
			Model: result.Linear, Origin: today.Add(-200 * day), RatePerDay: 1e-6, Days: 200,
			LimitAt: new(today.Add(300 * day)), Earliest: new(today.Add(250 * day)),
		},
		Economics: &result.Economics{
			LostDuty: 1000 * loss, LossPerDay: &loss, LossSinceCleaning: new(100 * loss), CO2PerDay: new(50.0), CO2SinceCleaning: new(5000.0),
			CleaningGain: new(100*loss - 5000), BestCleaning: new(today.Add(40 * day)),
		},
	}
}

func (p *fakePlant) Config() *config.Config { return p.cfg }

func (p *fakePlant) Health() plant.Health {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.health
}

func (p *fakePlant) Exchangers(context.Context) ([]plant.Exchanger, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	all := slices.Clone(p.exchangers)
	for _, record := range p.alerts {
		if i, err := p.index(record.Exchanger); err == nil && record.State == alerts.Firing {
			all[i].Alerts = append(all[i].Alerts, record)
		}
	}
	return all, p.failure
}

func (p *fakePlant) index(id string) (int, error) {
	i := slices.IndexFunc(p.cfg.Exchangers, func(e config.Exchanger) bool { return e.ID == id })
	if i < 0 {
		return 0, fmt.Errorf("exchanger %q: %w", id, plant.ErrNotFound)
	}
	return i, nil
}

func (p *fakePlant) Exchanger(ctx context.Context, id string) (plant.Exchanger, error) {
	i, err := p.index(id)
	if err != nil {
		return plant.Exchanger{}, err
	}
	all, err := p.Exchangers(ctx)
	return all[i], err
}

// windows makes up a year of history at a step.
func (p *fakePlant) windows(id string, from, to time.Time, step time.Duration) ([]result.Rating, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, err := p.index(id)
	var ratings []result.Rating
	for at := now.Truncate(day).Add(-365 * day); err == nil && at.Before(to) && at.Before(now); at = at.Add(step) {
		if !at.Before(from) {
			ratings = append(ratings, window(id, at))
		}
	}
	p.rowsRead += len(ratings)
	return ratings, err
}

func (p *fakePlant) Ratings(_ context.Context, id string, from, to time.Time, limit int) ([]result.Rating, error) {
	first := from.Add(time.Minute - time.Second).Truncate(time.Minute)
	if limit == 1 && to.Sub(from) <= day && first.Before(to) && first.Before(now) {
		return []result.Rating{window(id, first)}, nil
	}
	return p.windows(id, from, to, max(to.Sub(from)/time.Duration(limit), 15*time.Minute))
}

func (p *fakePlant) Extremes(_ context.Context, id string, bounds []time.Time) ([]result.Extremes, error) {
	slots := result.NewSlots(bounds)
	for _, at := range bounds {
		if at.Before(now) && now.Sub(at) < 365*day {
			slots.Add(new(window(id, at)))
		}
	}
	return slots.Extremes, nil
}

func (p *fakePlant) Explain(_ context.Context, id string, at time.Time) (*plant.Explanation, error) {
	unit, err := p.index(id)
	if err != nil {
		return nil, err
	}
	state, err := monitor.New(p.cfg, nil).Snapshot(unit)
	if err != nil {
		return nil, err
	}
	return monitor.Explain(p.cfg, unit, [][]byte{state}, []*result.Rating{new(window(id, at))})
}

func (p *fakePlant) EachRating(_ context.Context, id string, from, to time.Time, visit func(*result.Rating) error) error {
	ratings, err := p.windows(id, from, to, time.Hour)
	for i := 0; err == nil && i < len(ratings); i++ {
		err = visit(&ratings[i])
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return cmp.Or(err, p.lateFailure)
}

func (p *fakePlant) Days(_ context.Context, id string, from, to time.Time) ([]result.Day, error) {
	ratings, err := p.windows(id, from, to, day)
	var days []result.Day
	for _, r := range ratings {
		days = append(days, result.Day{Time: r.Time, Exchanger: id, Hours: 23.5, Basis: r.Basis, Values: r.Values})
	}
	return days, err
}

func (p *fakePlant) Cleanings(_ context.Context, id string) ([]result.Cleaning, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, err := p.index(id)
	return slices.Clone(p.cleanings[id]), err
}

func (p *fakePlant) RecordCleaning(_ context.Context, id string, cleaning result.Cleaning) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, err := p.index(id)
	if err == nil {
		p.cleanings[id] = append(p.cleanings[id], cleaning)
	}
	return err
}

func (p *fakePlant) WithdrawCleaning(_ context.Context, id string, at time.Time, _ alerts.Action) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cleanings[id] = slices.DeleteFunc(p.cleanings[id], func(c result.Cleaning) bool { return c.Recorded && c.Time.Equal(at) })
	return nil
}

func (p *fakePlant) Annotate(_ context.Context, id string, a result.Annotation) (result.Annotation, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	unit, err := p.index(id)
	if err == nil {
		a.ID = fmt.Sprint("a", len(p.exchangers[unit].Annotations))
		p.exchangers[unit].Annotations = append(slices.Clone(p.exchangers[unit].Annotations), a)
	}
	return a, err
}

func (p *fakePlant) RemoveAnnotation(_ context.Context, id, annotationID string, _ alerts.Action) (result.Annotation, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	unit, err := p.index(id)
	if err != nil {
		return result.Annotation{}, err
	}
	all := p.exchangers[unit].Annotations
	i := slices.IndexFunc(all, func(a result.Annotation) bool { return a.ID == annotationID })
	if i < 0 {
		return result.Annotation{}, plant.ErrNotFound
	}
	p.exchangers[unit].Annotations = slices.Concat(all[:i], all[i+1:])
	return all[i], nil
}

func (p *fakePlant) Alerts(_ context.Context, query plant.AlertQuery) ([]alerts.Record, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	records := slices.DeleteFunc(slices.Clone(p.alerts), func(r alerts.Record) bool {
		return query.FiringOnly && r.State != alerts.Firing || query.Exchanger != "" && r.Exchanger != query.Exchanger
	})
	if query.Limit > 0 {
		records = cut(records, 0, query.Limit)
	}
	return records, nil
}

func (p *fakePlant) change(id string, change func(alerts.Record) alerts.Record) (alerts.Record, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.alerts, func(r alerts.Record) bool { return r.ID == id })
	if i < 0 {
		return alerts.Record{}, fmt.Errorf("alert %q: %w", id, plant.ErrNotFound)
	}
	p.alerts[i] = change(p.alerts[i])
	return p.alerts[i], nil
}

func (p *fakePlant) Acknowledge(_ context.Context, id string, action alerts.Action) (alerts.Record, error) {
	return p.change(id, func(r alerts.Record) alerts.Record { return r.Acknowledge(action) })
}

func (p *fakePlant) Shelve(_ context.Context, id string, until time.Time, action alerts.Action) (alerts.Record, error) {
	return p.change(id, func(r alerts.Record) alerts.Record { return r.Shelve(until, action) })
}

func (p *fakePlant) SetOutOfService(_ context.Context, id string, out bool, action alerts.Action) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	i, err := p.index(id)
	if err != nil {
		return err
	}
	if p.exchangers[i].OutOfService = nil; out {
		p.exchangers[i].OutOfService = &action
	}
	return nil
}

func (p *fakePlant) Tags(id string) []sample.TagState {
	var tags []sample.TagState
	for _, tag := range p.cfg.Tags {
		user := p.cfg.Exchangers[tag.Exchangers[0]].ID
		state := sample.TagState{Name: tag.Name, Exchangers: []string{user}, Status: "good", Value: new(81.25), Time: now, RatePerMinute: 6, Topic: "plant"}
		if tag.Name == "E-3/T1" {
			state = sample.TagState{Name: tag.Name, Exchangers: state.Exchangers, Status: "never_seen", Problem: "never seen", NearMatches: []string{scriptName}}
		}
		if id == "" || id == user {
			tags = append(tags, state)
		}
	}
	if id == "" {
		tags = append(tags, sample.TagState{Name: "spare/" + scriptName, Status: "bad", Time: now})
	}
	return tags
}

func (p *fakePlant) TopicProblems() []sample.TopicProblem {
	return []sample.TopicProblem{{Topic: scriptName, Reason: "not JSON: " + scriptName, Count: 3, Last: now}}
}
