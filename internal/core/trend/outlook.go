package trend

import (
	"fmt"
	"math"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// minForecastDays is the fewest daily values that carry a forecast.
	minForecastDays = 10
	// horizonDays is how far ahead a date is looked for. Anything later counts as never.
	horizonDays = 3650
)

// Outlook says where the trend stands and where it leads.
func (t *Trend) Outlook(e *config.Exchanger) result.Outlook {
	outlook := result.Outlook{Time: t.LastDay.UTC(), LastCleaning: t.LastCleaning.UTC()}
	if len(t.Recent) == 0 {
		outlook.NoForecast = t.tooFewDays()
		return outlook
	}
	latest := last(t.Recent, daysToConfirm)
	level, band := medianOf(latest, Day.rf), medianOf(latest, func(d Day) float64 { return d.Band })
	var fitted *fit
	switch {
	case len(t.Points) < minForecastDays:
		outlook.NoForecast = t.tooFewDays()
	case t.Balance.Grown:
		outlook.NoForecast = "the two duties have drifted apart, so the trend of Rf may be an instrument's"
	default:
		f := fitCurve(t.Points)
		now := t.Points[len(t.Points)-1].At
		if math.Abs(level-f.at(now)) > departure(e, &f, level, t.Recent) {
			outlook.NoForecast = "Rf has left its trend in the last days; a new trend needs more days"
			break
		}
		fitted = &f
		outlook.Forecast = t.forecast(fitted, e.FoulingLimit, band)
		if e.FoulingLimit > 0 && level >= e.FoulingLimit {
			markPassed(outlook.Forecast, outlook.Time)
		}
	}
	outlook.Rf, outlook.RfUncertainty = &level, &band
	if e.FoulingLimit > 0 {
		outlook.LimitUsed = new(level / e.FoulingLimit)
	}
	outlook.Economics = t.economics(&e.Economics, fitted, level > band)
	return outlook
}

// markPassed is for latest days that are over the limit while the curve is still just under it.
func markPassed(f *result.Forecast, today time.Time) {
	for _, date := range []**time.Time{&f.LimitAt, &f.Earliest} {
		if *date == nil || (*date).After(today) {
			*date = &today
		}
	}
}

// departure is how far the latest days may lie from the fitted curve before it no longer describes them.
func departure(e *config.Exchanger, f *fit, level float64, recent []Day) float64 {
	// The level is a median of days that lie up to lagDays back, so a steep curve leads it.
	const share, overNoise, lagDays = 0.15, 5, 2
	return max(share*e.FoulingLimit, share*math.Abs(level), overNoise*noise(numbers(recent, Day.rf))) + lagDays*math.Abs(f.rate)
}

func (t *Trend) tooFewDays() string {
	since := ""
	if !t.LastCleaning.IsZero() {
		since = " since the last cleaning"
	}
	return fmt.Sprintf("too little data: a forecast needs Rf on %d days%s, and has it on %d", minForecastDays, since, len(t.Points))
}

// forecast finds where the curve and the two edges of its band meet the limit. The band joins the scatter of the
// fit with the sensors' own, which no amount of data averages away.
func (t *Trend) forecast(f *fit, limit, sensorBand float64) *result.Forecast {
	forecast := &result.Forecast{Model: result.Linear, Origin: fromEpochDays(f.origin), Rf0: f.rf0, RatePerDay: f.rate, TauDays: f.tau}
	if f.tau > 0 {
		forecast.Model = result.Asymptotic
	}
	for _, p := range t.Points {
		forecast.Days += int(p.Days)
	}
	if limit == 0 {
		return forecast
	}
	now := t.Points[len(t.Points)-1].At
	edge := func(sign float64) func(float64) float64 {
		return func(at float64) float64 {
			furthest := sign*f.at(at) + math.Hypot(f.band(at, f.variance), sensorBand)
			for i := range f.rivals {
				furthest = max(furthest, sign*f.rivals[i].at(at)+sensorBand)
			}
			return sign * furthest
		}
	}
	if f.growing() || f.at(now) >= limit {
		forecast.LimitAt = crossing(f.at, limit, f.origin, now)
		forecast.Latest = crossing(edge(-1), limit, f.origin, now)
	}
	forecast.Earliest = crossing(edge(+1), limit, f.origin, now)
	return forecast
}

// crossing returns when a rising value meets the limit: before now if it is above the limit now, and nil if it is
// still below at the horizon.
func crossing(value func(float64) float64, limit, origin, now float64) *time.Time {
	early, late := now, now+horizonDays
	if value(now) >= limit {
		early, late = origin, now
	} else if value(late) < limit {
		return nil
	}
	const halfHour = 1.0 / 48
	for late-early > halfHour {
		middle := (early + late) / 2
		if value(middle) < limit {
			early = middle
		} else {
			late = middle
		}
	}
	return new(fromEpochDays(late))
}
