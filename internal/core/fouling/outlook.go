package fouling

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
		outlook.NoForecast = t.whyNoRf(e)
		return outlook
	}
	latest := last(t.Recent, daysToConfirm)
	level, band := medianOf(latest, day.rf), medianOf(latest, func(d day) float64 { return d.Band })
	var fitted *fit
	switch {
	case len(t.Points) < minForecastDays:
		outlook.NoForecast = t.tooFewDays()
	case t.Balance.Grown:
		outlook.NoForecast = "the two duties have drifted apart, so the trend of Rf may be an instrument's"
	default:
		f := fitCurve(t.Points)
		if now := t.Points[len(t.Points)-1].At; math.Abs(level-f.at(now)) > departure(e, &f, level, t.Recent) {
			outlook.NoForecast = "Rf has left its trend in the last days; a new trend needs more days"
			break
		}
		fitted = &f
		outlook.Forecast = t.forecast(fitted, e.FoulingLimit, band)
	}
	outlook.Rf, outlook.RfUncertainty = &level, &band
	if e.FoulingLimit > 0 {
		outlook.LimitUsed = new(level / e.FoulingLimit)
	}
	outlook.Economics = t.economics(&e.Economics, fitted, level > band)
	return outlook
}

// departure is how far the latest days may lie from the fitted curve before it no longer describes them.
func departure(e *config.Exchanger, f *fit, level float64, recent []day) float64 {
	return max(0.15*e.FoulingLimit, 0.15*math.Abs(level), 5*noise(numbers(recent, day.rf))) + 2*math.Abs(f.rate)
}

func (t *Trend) whyNoRf(e *config.Exchanger) string {
	switch {
	case e.Hot.Flow == nil && e.Cold.Flow == nil:
		return "no flow is measured, so there is no U or Rf"
	case e.Area == 0:
		return "the config gives no area, so there is no U or Rf"
	case e.Baseline == nil && NewDatasheet(e) == nil:
		return "the config gives no clean_u or baseline, so there is no Rf"
	}
	return t.tooFewDays()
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
	for late-early > 1.0/48 {
		if middle := (early + late) / 2; value(middle) < limit {
			early = middle
		} else {
			late = middle
		}
	}
	return new(fromEpochDays(late))
}
