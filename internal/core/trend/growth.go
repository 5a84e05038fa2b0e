package trend

import "github.com/hxmon/hxmon/internal/model/result"

// Growth fits the curve of one whole cycle, whether it is the present one or not. It returns nil for too few days.
func Growth(cycle []result.Day) *result.Forecast {
	var t Trend
	for i := range cycle {
		if cycle[i].Has(result.Rf) {
			t.extend(Day{Start: cycle[i].Time, Rf: cycle[i].Number(result.Rf)})
		}
	}
	if len(t.Points) < minForecastDays {
		return nil
	}
	return t.forecast(new(fitCurve(t.Points)), 0, 0)
}
