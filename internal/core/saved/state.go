package saved

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/screen"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// State is what the phases have learned of one exchanger.
type State struct {
	Interval   time.Duration
	Tags       []Tag
	Usual      screen.Usual
	Steadiness screen.Steadiness
	Imbalance  observed.MovingMean
	Baseline   *rate.Baseline
	Friction   [2]rate.Friction
	Today      trend.DaySums
	Trend      trend.Trend
	Conditions []alerts.Condition
}

// Tag is the state of one tag.
type Tag struct {
	Name string
	// Scale and Offset show whether the tag is still read in the same unit.
	Scale, Offset float64
	Behaviour     screen.Behaviour
	// Series is kept only at a clean stop. From an older state it would pass old values off as the latest.
	Series *collect.Series
}

// Encode returns the state in the present version of the stored form.
func (s *State) Encode() ([]byte, error) {
	d := document{
		Version: version, Interval: s.Interval, Tags: each(s.Tags, storeTag), Usual: usual(s.Usual), Imbalance: movingMean(s.Imbalance),
		Steadiness: steadiness{each(s.Steadiness.Signals[:], func(s screen.Signal) signal { return signal(s) }), s.Steadiness.SettlesAt, s.Steadiness.Spikes},
		Friction:   [2]friction{friction(s.Friction[0]), friction(s.Friction[1])},
		Today:      storeDay(&s.Today), Trend: storeTrend(&s.Trend), Conditions: each(s.Conditions, storeCondition),
	}
	if s.Baseline != nil {
		d.Baseline = new(baseline(s.Baseline.BaselineSums))
	}
	return json.Marshal(&d)
}

// Decode reads a state of the present or any earlier version.
func Decode(data []byte) (*State, error) {
	d, err := readDocument(data)
	if err != nil {
		return nil, err
	}
	s := &State{
		Interval: d.Interval, Tags: each(d.Tags, loadTag), Usual: screen.Usual(d.Usual), Imbalance: observed.MovingMean(d.Imbalance),
		Steadiness: screen.Steadiness{SettlesAt: d.Steadiness.SettlesAt, Spikes: d.Steadiness.Spikes},
		Friction:   [2]rate.Friction{rate.Friction(d.Friction[0]), rate.Friction(d.Friction[1])},
		Today:      loadDay(&d.Today), Trend: loadTrend(&d.Trend), Conditions: each(d.Conditions, loadCondition),
	}
	copy(s.Steadiness.Signals[:], each(d.Steadiness.Signals, func(s signal) screen.Signal { return screen.Signal(s) }))
	if d.Baseline != nil {
		s.Baseline = &rate.Baseline{BaselineSums: rate.BaselineSums(*d.Baseline)}
	}
	return s, nil
}

func each[From, To any](items []From, convert func(From) To) []To {
	converted := slices.Grow([]To(nil), len(items))
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

func storeTag(t Tag) tag {
	stored := tag{Name: t.Name, Scale: t.Scale, Offset: t.Offset, Behaviour: behaviour(t.Behaviour)}
	if t.Series != nil {
		stored.Series = &series{each(t.Series.Past, storeSums), storeSums(t.Series.Current)}
	}
	return stored
}

func loadTag(t tag) Tag {
	loaded := Tag{Name: t.Name, Scale: t.Scale, Offset: t.Offset, Behaviour: screen.Behaviour(t.Behaviour)}
	if t.Series != nil {
		loaded.Series = &collect.Series{Past: each(t.Series.Past, loadSums), Current: loadSums(t.Series.Current)}
	}
	return loaded
}

func storeSums(s collect.Sums) sums {
	return sums{Window: s.Window, Mean: s.Mean, Low: s.Low, High: s.High, Good: s.Good, Bad: s.Bad, Fault: s.Fault, Last: sample(s.Last)}
}

func loadSums(s sums) collect.Sums {
	return collect.Sums{Window: s.Window, Mean: s.Mean, Low: s.Low, High: s.High, Good: s.Good, Bad: s.Bad, Fault: s.Fault, Last: reading.Sample(s.Last)}
}

func storeDay(d *trend.DaySums) daySums {
	var all [result.NumFields]fieldSums
	for i, field := range d.Fields {
		all[field].Means = append(all[field].Means, d.Means[i])
	}
	fields := map[string]fieldSums{}
	for field := range result.NumFields {
		if d.Counts[field] > 0 || len(all[field].Means) > 0 {
			fields[field.Name()] = fieldSums{d.Sums[field], d.Counts[field], all[field].Means}
		}
	}
	return daySums{Start: d.Start, End: d.End, BlockEnd: d.BlockEnd, OKHours: d.OKHours, RunningHours: d.RunningHours, Basis: d.Basis, Fields: fields}
}

func loadDay(d *daySums) trend.DaySums {
	day := trend.DaySums{Start: d.Start, End: d.End, BlockEnd: d.BlockEnd, OKHours: d.OKHours, RunningHours: d.RunningHours, Basis: d.Basis}
	for field := range result.NumFields {
		stored := d.Fields[field.Name()]
		day.Sums[field], day.Counts[field] = stored.Sum, stored.Count
		for _, mean := range stored.Means {
			day.AddMean(field, mean)
		}
	}
	return day
}

func storeTrend(t *trend.Trend) trendState {
	b := &t.Balance
	return trendState{
		LastDay: t.LastDay, LastCleaning: t.LastCleaning, LostEnergy: t.LostEnergy,
		Points: each(t.Points, func(p trend.Point) point { return point(p) }),
		Recent: each(t.Recent, func(d trend.Day) day { return day(d) }),
		Balance: balance{
			Learned: b.Learned, Normal: b.Normal, NormalBand: b.NormalBand, Scatter: b.Scatter, Level: b.Level, Allowed: b.Allowed, Grown: b.Grown,
			Days: each(b.Days, func(d trend.BalanceDay) balanceDay { return balanceDay(d) }),
		},
	}
}

func loadTrend(t *trendState) trend.Trend {
	b := &t.Balance
	return trend.Trend{
		LastDay: t.LastDay, LastCleaning: t.LastCleaning, LostEnergy: t.LostEnergy,
		Points: each(t.Points, func(p point) trend.Point { return trend.Point(p) }),
		Recent: each(t.Recent, func(d day) trend.Day { return trend.Day(d) }),
		Balance: trend.Balance{
			Learned: b.Learned, Normal: b.Normal, NormalBand: b.NormalBand, Scatter: b.Scatter, Level: b.Level, Allowed: b.Allowed, Grown: b.Grown,
			Days: each(b.Days, func(d balanceDay) trend.BalanceDay { return trend.BalanceDay(d) }),
		},
	}
}

func storeCondition(c alerts.Condition) condition {
	return condition{Kind: c.Kind, Tag: c.Tag, Alert: c.Alert, Held: c.Held, Means: [2]movingMean{movingMean(c.Means[0]), movingMean(c.Means[1])}}
}

func loadCondition(c condition) alerts.Condition {
	means := [2]observed.MovingMean{observed.MovingMean(c.Means[0]), observed.MovingMean(c.Means[1])}
	return alerts.Condition{Kind: c.Kind, Tag: c.Tag, Trigger: alerts.Trigger{Alert: c.Alert, Held: c.Held}, Means: means}
}
