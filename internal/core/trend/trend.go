// Package trend is the phase that learns from ratings: it sums them into days, and follows the daily Rf to cleanings,
// a forecast and costs.
package trend

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// maxPoints bounds the state. Beyond it, neighbouring old days are merged.
	maxPoints = 64
	// recentDays is how many of the latest days are kept whole.
	recentDays = 10
)

// Trend follows one exchanger day by day. It is a fold over the days and recorded cleanings, so it can be rebuilt
// from the store, and its size is bounded.
type Trend struct {
	// LastDay is the start of the latest day added.
	LastDay      time.Time
	LastCleaning time.Time
	// Points holds the daily Rf since the last cleaning, and Recent the last of those days in more detail.
	Points []Point
	Recent []Day
	// LostEnergy is the sum of lost duty since the last cleaning, in J.
	LostEnergy float64
	Balance    Balance
	Scatter    Scatter
	// Basis is that of the latest day's clean U.
	Basis result.Basis
}

// Point is the mean Rf of one or more days.
type Point struct {
	// At is in days since the Unix epoch.
	At   float64
	Rf   float32
	Days float32
}

// Day is what the trend keeps of a result.Day.
type Day struct {
	Start                 time.Time
	Rf, Band, U           float64
	Imbalance, HotWeight  float64
	Flows                 result.Flows
	Duty, LostDuty, Hours float64
	// Inlets holds the hot and the cold one. Both are zero in a day that was saved without them.
	Inlets [2]float64
}

func (d Day) rf() float64         { return d.Rf }
func (d Day) imbalance() float64  { return d.Imbalance }
func (d Day) lostEnergy() float64 { return d.LostDuty * d.Hours * 3600 }

const halfDay = 12 * time.Hour

func epochDays(t time.Time) float64 { return float64(t.Unix()) / secondsPerDay }

func fromEpochDays(days float64) time.Time {
	return time.Unix(int64(math.Round(days*24))*3600, 0).UTC()
}

// Add takes the next day, and returns the cleaning that it reveals, if any. A day that is not later than the last
// is ignored, and so is an excluded one. resolution is the step of the coarsest thermometer, in K.
func (t *Trend) Add(e *config.Exchanger, d *result.Day, resolution float64, annotations result.Annotations) *result.Cleaning {
	if !d.Time.After(t.LastDay) {
		return nil
	}
	t.LastDay = d.Time
	if annotations.ExcludesDay(d.Time) {
		return nil
	}
	t.Balance.add(e, d, resolution)
	if !d.Has(result.Rf) || d.Time.Add(halfDay).Before(t.LastCleaning) {
		return nil
	}
	today := Day{
		Start: d.Time, Rf: d.Number(result.Rf), Band: d.Number(result.RfUncertainty), U: d.Number(result.U),
		Imbalance: d.Number(result.Imbalance), HotWeight: d.Number(result.HotWeight), Flows: d.Flows(),
		Duty: d.Number(result.Duty), LostDuty: d.Number(result.LostDuty), Hours: d.Hours,
	}
	temperatures := d.Temperatures()
	today.Inlets = [2]float64{temperatures.HotIn, temperatures.ColdIn}
	t.Recent = push(t.Recent, today, recentDays)
	t.extend(today)
	t.Basis = d.Basis
	t.Scatter.learnNegative(d)
	cleaning := t.findCleaning(e)
	if cleaning == nil || annotations.Rejects(cleaning.Time) {
		t.Scatter.learn(t.Points)
		return nil
	}
	t.Clean(cleaning.Time)
	return cleaning
}

// Clean starts a new cycle. The recent days that lie mostly after the cleaning become its first.
func (t *Trend) Clean(at time.Time) {
	if at.Before(t.LastCleaning) {
		return
	}
	t.LastCleaning = at
	t.Points = nil
	t.LostEnergy = 0
	t.Recent = slices.DeleteFunc(t.Recent, func(d Day) bool { return d.Start.Add(halfDay).Before(at) })
	for _, d := range t.Recent {
		t.extend(d)
	}
}

// Forget drops the days that start after a time, which only a wrong clock can have made.
func (t *Trend) Forget(after time.Time) {
	if !t.LastDay.After(after) {
		return
	}
	t.Recent = slices.DeleteFunc(t.Recent, func(d Day) bool { return d.Start.After(after) })
	t.Points = slices.DeleteFunc(t.Points, func(p Point) bool { return p.At > epochDays(after.Add(halfDay)) })
	t.LastDay = time.Time{}
	if len(t.Recent) > 0 {
		t.LastDay = t.Recent[len(t.Recent)-1].Start
	}
}

func (t *Trend) extend(d Day) {
	t.LostEnergy += d.lostEnergy()
	for len(t.Points) >= maxPoints {
		t.mergeLightestPair()
	}
	t.Points = push(t.Points, Point{epochDays(d.Start.Add(halfDay)), float32(d.Rf), 1}, maxPoints)
}

func (t *Trend) mergeLightestPair() {
	p, lightest := t.Points, 0
	for i := range len(p) - recentDays - 1 {
		if p[i].Days+p[i+1].Days < p[lightest].Days+p[lightest+1].Days {
			lightest = i
		}
	}
	a, b := p[lightest], p[lightest+1]
	share := b.Days / (a.Days + b.Days)
	p[lightest] = Point{a.At + float64(share)*(b.At-a.At), a.Rf + share*(b.Rf-a.Rf), a.Days + b.Days}
	t.Points = slices.Delete(p, lightest+1, lightest+2)
}
