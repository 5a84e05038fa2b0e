package figure

import (
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/display"
)

// All returns the charts that have data, with the most telling first.
func (t *Trends) All() []*chart.Chart {
	return slices.DeleteFunc([]*chart.Chart{
		t.Fouling(), t.Coefficient(), t.LostDuty(), t.Duties(), t.Imbalance(), t.Ft(), t.Temperatures(), t.Flows(), t.PressureDrops(),
	}, func(c *chart.Chart) bool { return !c.HasData() })
}

// Coefficient is U against the clean U, or UA for an exchanger with no area.
func (t *Trends) Coefficient() *chart.Chart {
	if t.exchanger.Config.Area == 0 {
		return t.newChart("UA", display.Conductance, t.line(result.UA, chart.Primary, chart.Solid))
	}
	return t.newChart("Overall coefficient U", display.Coefficient,
		t.line(result.U, chart.Primary, chart.Solid), t.line(result.CleanU, chart.Secondary, chart.Dashed))
}

// LostDuty is the duty that a clean unit would add.
func (t *Trends) LostDuty() *chart.Chart {
	c := t.newChart("Duty lost to fouling", display.Duty, t.line(result.LostDuty, chart.Primary, chart.Solid))
	c.Y.Zero = true
	return c
}

// Duties is each stream's duty.
func (t *Trends) Duties() *chart.Chart {
	return t.newChart("Duty", display.Duty, t.line(result.HotDuty, chart.Primary, chart.Solid), t.line(result.ColdDuty, chart.Secondary, chart.Solid))
}

// Imbalance is the disagreement of the duties, over the band that the sensors' accuracy explains.
func (t *Trends) Imbalance() *chart.Chart {
	unit := t.system.Unit(display.Share)
	explained := chart.Series{Name: "Sensor accuracy", Color: chart.Secondary, Style: chart.Band, Points: t.points(func(r row) (chart.Point, bool) {
		margin, ok := r.values.Get(result.ImbalanceUncertainty)
		return chart.Point{Low: unit.FromSI(-margin), High: unit.FromSI(margin)}, ok && r.rated
	})}
	c := t.newChart("Imbalance, hot less cold", display.Share, t.line(result.Imbalance, chart.Primary, chart.Solid), explained)
	c.Y.Zero, c.Y.MinSpan = true, 10
	return c
}

// Ft is the correction factor, with the level below which it raises an alert.
func (t *Trends) Ft() *chart.Chart {
	c := t.newChart("Correction factor Ft", display.Ratio, t.line(result.Ft, chart.Primary, chart.Solid))
	c.Levels = ftLevel(t.exchanger.Config.Alerts.FtBelow)
	return c
}

// Temperatures is the four terminal temperatures.
func (t *Trends) Temperatures() *chart.Chart {
	return t.newChart("Temperatures", display.Temperature,
		t.line(result.HotIn, chart.Primary, chart.Solid), t.line(result.HotOut, chart.Primary, chart.Dashed),
		t.line(result.ColdIn, chart.Secondary, chart.Solid), t.line(result.ColdOut, chart.Secondary, chart.Dashed))
}

// Flows is the measured flows, and the inferred one of a side with no meter.
func (t *Trends) Flows() *chart.Chart {
	c := t.newChart("Flows", display.MassFlow, t.line(result.HotFlow, chart.Primary, chart.Solid),
		t.line(result.ColdFlow, chart.Secondary, chart.Solid), t.line(result.InferredFlow, chart.Muted, chart.Dashed))
	c.Y.Zero = true
	return c
}

// PressureDrops is each side's pressure drop over the clean unit's at the same flow or, where that is not known,
// the pressure drop itself.
func (t *Trends) PressureDrops() *chart.Chart {
	c := t.newChart("Pressure drop over clean", display.Ratio,
		t.line(result.HotDPRatio, chart.Primary, chart.Solid), t.line(result.ColdDPRatio, chart.Secondary, chart.Solid))
	if c.Levels, c.Y.MinSpan = []chart.Rule{{At: 1, Label: "Clean", Color: chart.Muted}}, 0.2; c.HasData() {
		return c
	}
	return t.newChart("Pressure drop", display.PressureDrop, t.line(result.HotDP, chart.Primary, chart.Solid), t.line(result.ColdDP, chart.Secondary, chart.Solid))
}
