package chart

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
)

const (
	valueIntervals = 7
	mostTimeTicks  = 7
	// leastRange is the share of its values that an axis spans at least, so that rounding noise draws a flat line.
	leastRange = 0.02
	// padding is the share of the range that is left free at each end.
	padding = 0.08
)

// scale chooses the axis's range for the data, and its ticks.
func (a *Axis) scale(data span) (span, []Tick) {
	fixed := a.Min < a.Max
	if fixed {
		data = span{a.Min, a.Max}
	} else {
		data = a.widen(data)
	}
	if a.Location != nil {
		return data, timeTicks(data, a.Location)
	}
	if !fixed {
		data = data.padded()
	}
	step, decimals := roundStep(data.size() / valueIntervals)
	const slack = 1e-6
	var ticks []Tick
	first := math.Ceil(data.low/step - slack)
	for i := range 2 * valueIntervals {
		value := (first + float64(i)) * step
		if value <= data.high+slack*step {
			ticks = append(ticks, Tick{At: data.share(value), Label: display.Fixed(value, decimals)})
		}
	}
	return data, ticks
}

func (a *Axis) widen(data span) span {
	if a.Zero {
		data.include(0)
	}
	least := max(a.MinSpan, leastRange*max(math.Abs(data.low), math.Abs(data.high)))
	if a.Location != nil {
		least = max(a.MinSpan, time.Minute.Seconds())
	} else if least < 1e-12 {
		least = 1
	}
	lack := max(least-data.size(), 0)
	if data.low >= 0 && data.low < lack/2 {
		// Values that are never negative get no negative axis.
		return span{0, least}
	}
	return span{data.low - lack/2, data.high + lack/2}
}

// padded keeps lines off the plot's edges, but does not push an end across zero.
func (s span) padded() span {
	padded := span{s.low - padding*s.size(), s.high + padding*s.size()}
	if s.low >= 0 {
		padded.low = max(padded.low, 0)
	}
	return padded
}

// roundStep returns the smallest step of 1, 2 or 5 times a power of ten that is at least the given size.
func roundStep(least float64) (step float64, decimals int) {
	for exponent := int(math.Floor(math.Log10(least))); ; exponent++ {
		for _, lead := range []float64{1, 2, 5} {
			step = lead * math.Pow10(exponent)
			if !(step < least*(1-1e-9)) {
				return step, max(-exponent, 0)
			}
		}
	}
}

// timeTicks puts ticks on round times of the local calendar.
func timeTicks(data span, location *time.Location) []Tick {
	const day, month = 24 * 3600, 30.44 * 24 * 3600
	start, least := time.Unix(int64(data.low), 0).In(location), data.size()/mostTimeTicks
	y, m, d := start.Date()
	for _, step := range []int{10, 30, 60, 120, 300, 600, 900, 1800, 3600, 2 * 3600, 4 * 3600, 6 * 3600, 12 * 3600} {
		if float64(step) >= least {
			first := (start.Hour()*3600 + start.Minute()*60) / step * step
			return calendarTicks(data, func(i int) (time.Time, string) {
				t := time.Date(y, m, d, 0, 0, first+i*step, 0, location)
				return t, clockLayout(t, step)
			})
		}
	}
	for _, step := range []int{1, 2, 4, 7, 14} {
		if float64(step*day) >= least {
			return calendarTicks(data, func(i int) (time.Time, string) { return time.Date(y, m, d+1+i*step, 0, 0, 0, 0, location), "2 Jan" })
		}
	}
	for _, step := range []int{1, 2, 3, 6} {
		if float64(step)*month >= least {
			return calendarTicks(data, func(i int) (time.Time, string) {
				return time.Date(y, time.Month((int(m-1)/step+i)*step+1), 1, 0, 0, 0, 0, location), "Jan 2006"
			})
		}
	}
	years, _ := roundStep(max(least/(12*month), 1))
	step := int(years)
	return calendarTicks(data, func(i int) (time.Time, string) {
		return time.Date((y/step+i)*step, 1, 1, 0, 0, 0, 0, location), "2006"
	})
}

func clockLayout(t time.Time, step int) string {
	hour, minute, second := t.Clock()
	switch {
	case step < 60:
		return time.TimeOnly
	case hour+minute+second == 0:
		return "2 Jan"
	}
	return "15:04"
}

// calendarTicks keeps the times that lie in the range. The hour that a clock change skips gives one tick, not two.
func calendarTicks(data span, nth func(int) (t time.Time, layout string)) []Tick {
	var ticks []Tick
	for i := range 4 * mostTimeTicks {
		t, layout := nth(i)
		at := data.share(Seconds(t))
		if at >= 0 && at <= 1 && (len(ticks) == 0 || at > ticks[len(ticks)-1].At) {
			ticks = append(ticks, Tick{At: at, Label: t.Format(layout)})
		}
	}
	return ticks
}
