package figure

import (
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/display"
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
	return slices.DeleteFunc([]*chart.Chart{
		t.Fouling(), t.coefficient(), lostDuty, t.lines("Duty", result.HotDuty, result.ColdDuty), t.imbalance(), ft, t.Temperatures(), flows, t.pressureDrops(),
	}, func(c *chart.Chart) bool { return !c.HasData() })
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
