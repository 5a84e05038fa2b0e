package alerts

import (
	"fmt"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const day = 24 * time.Hour

var sideNames = [2]string{"hot", "cold"}

// wording writes values in the site's units.
type wording struct{ system display.System }

func (w wording) duty(watts float64) string    { return w.system.Format(quantity.Duty, watts) }
func (w wording) flow(flow float64) string     { return w.system.Format(quantity.MassFlow, flow) }
func (w wording) coefficient(u float64) string { return w.system.Format(quantity.Coefficient, u) }
func (w wording) resistance(rf float64) string { return w.system.Format(quantity.Resistance, rf) }
func (w wording) withBand(rf, band float64) string {
	return w.system.Unit(quantity.Resistance).Number(rf) + " " + w.system.Margin(quantity.Resistance, band)
}

func (w wording) temperatures(t rating.Temperatures) string {
	unit := w.system.Unit(quantity.Temperature)
	span := func(from, to float64) string { return unit.Number(from) + " to " + unit.Append(unit.Number(to)) }
	return span(t.HotIn, t.HotOut) + " against cold " + span(t.ColdIn, t.ColdOut)
}

// date writes a day of the plant's calendar. Nil is never.
func (c *check) date(t *time.Time) string {
	if t == nil {
		return "never"
	}
	return t.In(c.Location).Format(time.DateOnly)
}

// shellAdvice says how many shells would reach the Ft limit, where shells are the question.
func (c *check) shellAdvice() string {
	limit := c.settingOf(LowFt).Limits[ftBelow]
	shells, _, err := rating.ShellsFor(c.Rating.Temperatures(), limit)
	if err != nil || c.Geometry.Arrangement != rating.ShellAndTube || shells <= c.Geometry.Shells {
		return ""
	}
	return fmt.Sprintf(" These temperatures need %d shells in series for an Ft of %g; the config has %d.", shells, limit, c.Geometry.Shells)
}

// Figures is what a firing alert's subject shows now, beside the message from its start.
type Figures struct {
	// Time is the start of the window behind them.
	Time time.Time `json:"time"`
	// Value compares with the alert's own, and Text says it in words.
	Value *float64 `json:"value,omitempty"`
	Text  string   `json:"text"`
}

// Figures returns the present figures of a firing alert, or nil for a kind that has none. It takes the exchanger's latest
// window and its latest OK one, which may be nil, and the site's units, "si" or "us".
func (a *Alert) Figures(latest, latestOK *result.Rating, outlook *result.Outlook, units string) *Figures {
	definition := a.Kind.Definition()
	if definition.NeedsRating {
		latest = latestOK
	}
	if definition.present == nil || a.State != Firing || latest == nil || latest.Time.Before(a.Raised) {
		return nil
	}
	value, text := definition.present(wording{display.System(units)}, latest, outlook)
	if text == "" {
		return nil
	}
	return &Figures{Time: latest.Time, Value: value, Text: text}
}
