package figure

import (
	"context"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
)

// LostDutyTitle tells the chart of the duty that a clean unit would add.
const LostDutyTitle = "Duty lost to fouling"

// All returns the charts that have data, with the most important first.
func (t *Trends) All() []*chart.Chart {
	lostDuty := t.lines(LostDutyTitle, result.LostDuty)
	lostDuty.Y.Zero = true
	ft := t.lines("Correction factor Ft", result.Ft)
	ft.Levels = ftLevel(t.exchanger.Config.Alerts.FtBelow)
	flows := t.lines("Flows", result.HotFlow, result.ColdFlow)
	flows.Series = append(flows.Series, t.line(result.InferredFlow, chart.Muted, chart.Dashed))
	flows.Y.Zero = true
	return withData(append([]*chart.Chart{
		t.Fouling(), t.coefficient(), lostDuty, t.lines("Duty", result.HotDuty, result.ColdDuty), t.imbalance(), ft, t.Temperatures(), flows, t.pressureDrops(),
	}, t.equipment()...)...)
}

func withData(charts ...*chart.Chart) []*chart.Chart {
	return slices.DeleteFunc(charts, func(c *chart.Chart) bool { return !c.HasData() })
}

// lines charts one field, or the hot and the cold one of a pair.
func (t *Trends) lines(title string, fields ...result.Field) *chart.Chart {
	c := t.newChart(title, fields[0].Quantity())
	for i, field := range fields {
		c.Series = append(c.Series, t.line(field, []chart.Color{chart.Primary, chart.Secondary}[i], chart.Solid))
	}
	return c
}

// coefficient is U against the clean U, or UA for an exchanger with no area.
func (t *Trends) coefficient() *chart.Chart {
	if t.exchanger.Config.Area == 0 {
		return t.lines("UA", result.UA)
	}
	return t.newChart("Overall coefficient U", display.Coefficient,
		t.line(result.U, chart.Primary, chart.Solid), t.line(result.CleanU, chart.Secondary, chart.Dashed))
}

// imbalance is the disagreement of the duties, over the band that the sensors' accuracy explains.
func (t *Trends) imbalance() *chart.Chart {
	unit := t.system.Unit(display.Share)
	c := t.lines("Imbalance, hot less cold", result.Imbalance)
	c.Series = append(c.Series, chart.Series{Name: "Sensor accuracy", Color: chart.Secondary, Style: chart.Band, Points: t.points(func(r row) (chart.Point, bool) {
		margin, ok := r.values.Get(result.ImbalanceUncertainty)
		return chart.Point{Low: unit.FromSI(-margin), High: unit.FromSI(margin)}, ok && r.rated
	})})
	c.Y.Zero, c.Y.MinSpan = true, 10
	return c
}

// Temperatures is the four terminal temperatures.
func (t *Trends) Temperatures() *chart.Chart {
	return t.newChart("Temperatures", display.Temperature,
		t.line(result.HotIn, chart.Primary, chart.Solid), t.line(result.HotOut, chart.Primary, chart.Dashed),
		t.line(result.ColdIn, chart.Secondary, chart.Solid), t.line(result.ColdOut, chart.Secondary, chart.Dashed))
}

// pressureDrops is each side's pressure drop over the clean unit's at the same flow or, where that is not known,
// the pressure drop itself.
func (t *Trends) pressureDrops() *chart.Chart {
	c := t.lines("Pressure drop over clean", result.HotDPRatio, result.ColdDPRatio)
	if !c.HasData() {
		return t.lines("Pressure drop", result.HotDP, result.ColdDP)
	}
	c.Levels = []chart.Rule{{At: 1, Label: "Clean", Color: chart.Muted}}
	c.Y.MinSpan = 0.2
	return c
}

// SparklineDays is how far a sparkline looks back.
const SparklineDays = 90

// Fouling is Rf with its band and limit. On daily values that reach the present it adds the forecast.
func (t *Trends) Fouling() *chart.Chart {
	c := t.newChart("Fouling resistance Rf", display.Resistance, t.line(result.Rf, chart.Primary, chart.Solid), t.band(result.Rf, result.RfUncertainty))
	c.Y.Zero, c.Y.Tight = true, true
	unit := t.system.Unit(display.Resistance)
	limit := t.exchanger.Config.FoulingLimit
	if limit > 0 {
		c.Levels = []chart.Rule{{At: unit.FromSI(limit), Label: "Limit", Color: chart.Alarm}}
	}
	outlook := &t.exchanger.Outlook
	if outlook.Forecast != nil && t.Daily && c.HasData() && outlook.Time.Before(t.to) && !outlook.Time.Before(t.from) {
		t.addForecast(c, outlook.Forecast, unit)
	}
	return c
}

// addForecast extends the axis to show the limit date, but never so far that the history is squeezed.
func (t *Trends) addForecast(c *chart.Chart, forecast *result.Forecast, unit display.Unit) {
	period := t.to.Sub(t.from)
	ahead := period / 5
	for _, date := range []*time.Time{forecast.LimitAt, forecast.Latest} {
		if date != nil && date.Before(t.to.Add(period*3/4)) {
			ahead = max(ahead, date.Sub(t.to)+period/20)
		}
	}
	end := t.to.Add(ahead)
	c.X.Max = chart.Seconds(end)

	// Points fall on the starts of days, as the daily values do, so the read-out shows the two together.
	curve := chart.Series{Name: "Forecast", Color: chart.Secondary, Style: chart.Dashed}
	year, month, first := slices.MaxFunc([]time.Time{forecast.Origin, t.from}, time.Time.Compare).In(t.location).Date()
	for at := time.Date(year, month, first, 0, 0, 0, 0, t.location); !at.After(end); at = at.AddDate(0, 0, 1) {
		curve.Points = append(curve.Points, chart.Point{X: chart.Seconds(at), Y: unit.FromSI(forecast.At(at))})
	}
	c.Series = append(c.Series, curve)

	if forecast.Earliest == nil || forecast.Earliest.After(end) || len(c.Levels) == 0 {
		return
	}
	last, limit := end, c.Levels[0].At
	if forecast.Latest != nil && forecast.Latest.Before(end) {
		last = *forecast.Latest
	}
	if last.After(t.to) {
		c.Series = append(c.Series, chart.Series{Name: "Limit date, 95%", LegendOnly: true, Color: chart.Alarm, Style: chart.Band, Points: []chart.Point{
			{X: chart.Seconds(*forecast.Earliest), Low: 0.97 * limit, High: 1.03 * limit},
			{X: chart.Seconds(last), Low: 0.97 * limit, High: 1.03 * limit},
		}})
	}
}

// Sparkline is the daily Rf of the SparklineDays before a time, against the limit.
func Sparkline(ctx context.Context, history plant.History, e *plant.Exchanger, to time.Time) (*chart.Chart, error) {
	t := &Trends{exchanger: e, location: history.Config().Location, from: to.AddDate(0, 0, -SparklineDays), to: to}
	if err := t.loadDays(ctx, history); err != nil {
		return nil, err
	}
	c := t.lines("Rf of the last "+display.Count(SparklineDays, "day"), result.Rf)
	c.Y.Zero = true
	if e.Config.FoulingLimit > 0 {
		c.Levels = []chart.Rule{{At: e.Config.FoulingLimit, Color: chart.Muted}}
	}
	return c, nil
}
