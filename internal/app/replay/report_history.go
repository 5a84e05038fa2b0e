package replay

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// reportHistory is a recorder that also keeps the series that a report draws. It is a plant.History.
type reportHistory struct {
	*recorder
	series []series
	// mostRatings bounds the windows kept of each exchanger.
	mostRatings int
}

type series struct {
	latest result.Rating
	// ratings holds every stride-th of the count windows so far.
	ratings       []result.Rating
	stride, count int
	// extremes covers the windows from each of ratings to the next.
	extremes []result.Extremes
}

func newReportHistory(r *recorder) *reportHistory {
	// A chart draws some 240 windows. A large plant gets fewer, to stay within about 60 MB.
	const enough, fewest, inAll = 1024, 64, 54_000
	r.allDays = true
	return &reportHistory{recorder: r, series: slices.Repeat([]series{{stride: 1}}, len(r.units)), mostRatings: max(fewest, min(enough, inAll/len(r.units))) &^ 1}
}

func (a *reportHistory) Rating(unit int, rating *result.Rating) {
	a.recorder.Rating(unit, rating)
	s := &a.series[unit]
	s.latest = *rating
	if s.count%s.stride == 0 {
		if len(s.ratings) == a.mostRatings {
			s.ratings, s.stride = thinOut(s.ratings, a.mostRatings/2), 2*s.stride
			s.mergeExtremes()
		}
		s.ratings = append(s.ratings, *rating)
		s.extremes = append(s.extremes, result.Extremes{})
	}
	s.extremes[len(s.extremes)-1].Add(rating)
	s.count++
}

// mergeExtremes joins them in pairs.
func (s *series) mergeExtremes() {
	for i := range len(s.extremes) / 2 {
		s.extremes[i] = s.extremes[2*i]
		for _, window := range s.extremes[2*i+1].AsWindows(time.Time{}) {
			s.extremes[i].Add(&window)
		}
	}
	s.extremes = s.extremes[:len(s.extremes)/2]
}

// thinOut keeps some of the ratings, evenly spaced, in place.
func thinOut(ratings []result.Rating, count int) []result.Rating {
	if count >= len(ratings) {
		return ratings
	}
	for i := range count {
		ratings[i] = ratings[i*len(ratings)/count]
	}
	return ratings[:count]
}

func (a *reportHistory) Config() *config.Config { return a.cfg }

func (a *reportHistory) unit(id string) (int, error) {
	unit := slices.IndexFunc(a.cfg.Exchangers, func(e config.Exchanger) bool { return e.ID == id })
	if unit < 0 {
		return 0, fmt.Errorf("exchanger %q: %w", id, plant.ErrNotFound)
	}
	return unit, nil
}

func (a *reportHistory) Exchangers(context.Context) ([]plant.Exchanger, error) {
	all := make([]plant.Exchanger, len(a.units))
	for unit := range all {
		all[unit] = a.present(unit)
	}
	return all, nil
}

func (a *reportHistory) Exchanger(_ context.Context, id string) (plant.Exchanger, error) {
	unit, err := a.unit(id)
	return a.present(unit), err
}

func (a *reportHistory) present(unit int) plant.Exchanger {
	u := &a.units[unit]
	e := plant.Exchanger{Config: &a.cfg.Exchangers[unit], Outlook: u.outlook, LatestOK: u.latest()}
	if s := &a.series[unit]; s.count > 0 {
		e.Latest = &s.latest
	}
	for _, alert := range u.alerts {
		if alert.State == alerts.Firing {
			e.Alerts = append(e.Alerts, alerts.Record{Alert: alert})
		}
	}
	e.UpdateFigures(a.cfg.Units)
	return e
}

func outside(t, from, to time.Time) bool { return t.Before(from) || !t.Before(to) }

func (a *reportHistory) Ratings(_ context.Context, id string, from, to time.Time, limit int) ([]result.Rating, error) {
	unit, err := a.unit(id)
	ratings := slices.DeleteFunc(slices.Clone(a.series[unit].ratings), func(r result.Rating) bool { return outside(r.Time, from, to) })
	return thinOut(ratings, limit), err
}

func (a *reportHistory) Extremes(_ context.Context, id string, bounds []time.Time) ([]result.Extremes, error) {
	unit, err := a.unit(id)
	s, slots := &a.series[unit], result.NewSlots(bounds)
	for i := range s.extremes {
		for _, window := range s.extremes[i].AsWindows(s.ratings[i].Time) {
			slots.Add(&window)
		}
	}
	return slots.Extremes, err
}

func (a *reportHistory) Days(_ context.Context, id string, from, to time.Time) ([]result.Day, error) {
	unit, err := a.unit(id)
	return slices.DeleteFunc(slices.Clone(a.units[unit].days), func(d result.Day) bool { return outside(d.Time, from, to) }), err
}

func (a *reportHistory) Cleanings(_ context.Context, id string) ([]result.Cleaning, error) {
	unit, err := a.unit(id)
	return a.units[unit].cleanings, err
}

func (a *reportHistory) Alerts(_ context.Context, query plant.AlertQuery) ([]alerts.Record, error) {
	var records []alerts.Record
	for unit := range a.units {
		for _, alert := range a.units[unit].alerts {
			switch {
			case query.Exchanger != "" && alert.Exchanger != query.Exchanger:
			case alert.Cleared != nil && (query.FiringOnly || alert.Cleared.Before(query.From)):
			case !query.To.IsZero() && !alert.Raised.Before(query.To):
			default:
				records = append(records, alerts.Record{Alert: alert})
			}
		}
	}
	slices.SortStableFunc(records, func(a, b alerts.Record) int { return b.Raised.Compare(a.Raised) })
	if query.Limit > 0 {
		records = records[:min(query.Limit, len(records))]
	}
	return records, nil
}
