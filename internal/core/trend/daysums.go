package trend

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// leastDayHours is the time of OK windows that makes a day count, less a little for the rounding of their sum.
	leastDayHours = 1 - 1e-6
	// longestDayHours is the day on which the clocks go back.
	longestDayHours = 25
	// blockLength cuts a day into eight: enough for a median, and a kilobyte for each exchanger.
	blockLength = int64(3 * time.Hour)
)

// DaySums gathers one calendar day as the means of its blocks, so its size does not depend on the interval.
// Times are in nanoseconds since the Unix epoch.
type DaySums struct {
	Start, End int64
	// BlockEnd is when the block in Sums ends. Counts holds the number of windows in each sum.
	BlockEnd int64
	Sums     [result.NumFields]float64
	Counts   [result.NumFields]uint16
	// Means holds the means of the finished blocks, and Fields says what each is the mean of.
	Means                 []float32
	Fields                []result.Field
	OKHours, RunningHours float64
	Basis                 result.Basis
}

// Valid reports whether each mean has a field, as it must unless saved state was damaged.
func (d *DaySums) Valid() bool {
	return len(d.Means) == len(d.Fields) && (len(d.Fields) == 0 || slices.Max(d.Fields) < result.NumFields)
}

// Covers reports whether a time lies in the day.
func (d *DaySums) Covers(at int64) bool { return at >= d.Start && at < d.End }

// StartDay empties the sums for the plant's calendar day that holds a time.
func (d *DaySums) StartDay(at int64, location *time.Location) {
	start, end := DayBounds(time.Unix(0, at), location)
	*d = DaySums{Start: start.UnixNano(), End: end.UnixNano(), Means: d.Means[:0], Fields: d.Fields[:0]}
}

// DayBounds returns the start and the end of the plant's calendar day that holds a time.
func DayBounds(at time.Time, location *time.Location) (start, end time.Time) {
	year, month, day := at.In(location).Date()
	midnight := func(later int) time.Time { return time.Date(year, month, day+later, 0, 0, 0, 0, location) }
	// Where the clocks skip midnight, time.Date may answer with the hour before it.
	if !midnight(1).After(at) {
		return midnight(1), midnight(2)
	}
	return midnight(0), midnight(1)
}

// Add takes a window of the day.
func (d *DaySums) Add(r *result.Rating, interval time.Duration) {
	at := r.Time.UnixNano()
	if at >= d.BlockEnd || at < d.BlockEnd-blockLength {
		d.endBlock()
		d.BlockEnd = at + blockLength - (at-d.Start)%blockLength
	}
	hours := float64(interval) / float64(time.Hour)
	switch r.Status {
	case result.Transient:
		d.RunningHours += hours
	case result.OK:
		d.RunningHours += hours
		d.OKHours += hours
		d.Basis = r.Basis
		for field, value := range r.All() {
			d.Sums[field] += value
			d.Counts[field]++
		}
	}
}

func (d *DaySums) endBlock() {
	for field, count := range &d.Counts {
		if count > 0 {
			d.AddMean(result.Field(field), float32(d.Sums[field]/float64(count)))
		}
	}
	clear(d.Sums[:])
	clear(d.Counts[:])
}

// AddMean takes a field's mean over a finished block, unless it has overflowed.
func (d *DaySums) AddMean(field result.Field, mean float32) {
	if math.Abs(float64(mean)) <= math.MaxFloat32 {
		d.Means = append(d.Means, mean)
		d.Fields = append(d.Fields, field)
	}
}

// Absorb takes over what another has gathered of the same day.
func (d *DaySums) Absorb(other *DaySums) {
	other.endBlock()
	d.Means = append(d.Means, other.Means...)
	d.Fields = append(d.Fields, other.Fields...)
	d.OKHours += other.OKHours
	d.RunningHours += other.RunningHours
	if d.Basis == "" {
		d.Basis = other.Basis
	}
}

// Summarise returns the medians of the blocks' means, or false for a day with too little steady running.
func (d *DaySums) Summarise(exchanger string) (result.Day, bool) {
	d.endBlock()
	day := result.Day{Time: time.Unix(0, d.Start).UTC(), Exchanger: exchanger, Hours: min(d.RunningHours, longestDayHours), Basis: d.Basis}
	if d.OKHours < leastDayHours {
		return day, false
	}
	var room [result.NumFields][9]float64
	var means [result.NumFields][]float64
	for i, field := range d.Fields {
		if means[field] == nil {
			means[field] = room[field][:0]
		}
		means[field] = append(means[field], float64(d.Means[i]))
	}
	for field, values := range &means {
		if len(values) > 0 {
			day.Set(result.Field(field), median(values))
		}
	}
	return day, true
}
