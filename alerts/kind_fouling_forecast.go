package alerts

import (
	"fmt"
	"time"

	"github.com/hxmon/hxmon/internal/model/units"
)

// FoulingForecast alerts say that Rf will reach its limit soon.
const FoulingForecast Kind = "fouling_forecast"

// forecastWithin is the index of the kind's limit. Its default of a month leaves time to plan a cleaning.
const forecastWithin = 0

var foulingForecast = Definition{
	Kind: FoulingForecast, Name: "fouling limit near", Headline: "Fouling limit ahead", Priority: 10, NeedsRating: true,
	Defaults:   Rule{Enabled: true, Severity: Info, For: 2 * day, ClearFor: 2 * day, Hysteresis: 0.5},
	Limits:     []Limit{forecastWithin: {Key: "within", Form: Duration, Default: float64(30 * day)}},
	applies:    hasFoulingLimit,
	eachWindow: giveWayToFouling,
	eachDay:    judgeForecast,
	describe:   describeForecast,
	present:    presentRf,
	resolution: "the forecast no longer reaches the limit soon",
}

func giveWayToFouling(c *check) Evidence {
	if c.Trigger != (Trigger{}) && c.firing(Fouling) {
		c.end("the limit has been reached; see the fouling alert")
	}
	return Unknown
}

func judgeForecast(c *check) Evidence {
	outlook := &c.Outlook
	switch {
	case c.endsWithCleaningOrDoubt(), c.firing(Fouling), outlook.Forecast == nil, c.instrumentDrifts():
		return Unknown
	case outlook.Forecast.LimitAt == nil:
		return Absent
	}
	within, left := time.Duration(c.Limits[forecastWithin]), outlook.Forecast.LimitAt.Sub(c.End)
	// Young fouling often levels off, so look no further ahead than the data reach back.
	near := left > 0 && left <= min(within, c.End.Sub(outlook.Forecast.Origin))
	return Judge(near && *outlook.Rf > *outlook.RfUncertainty, float64(left) > float64(within)*(1+c.Hysteresis))
}

func describeForecast(c *check) Alert {
	forecast, limit := c.Outlook.Forecast, c.FoulingLimit
	return Alert{Value: c.Outlook.Rf, Limit: &limit, Message: fmt.Sprintf(
		"Rf is %s and will reach the limit of %s in about %s, on %s (earliest %s, latest %s). Check the trend and plan a cleaning.",
		c.resistance(*c.Outlook.Rf), c.resistance(limit), units.FormatDuration(forecast.LimitAt.Sub(c.End).Round(day)),
		c.date(forecast.LimitAt), c.date(forecast.Earliest), c.date(forecast.Latest))}
}
