package monitor

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/rating"
)

func number(r *result.Rating, field result.Field) float64 {
	value, _ := r.Get(field)
	return value
}

// kilowatts writes a duty with at least three digits, and never with an exponent.
func kilowatts(r *result.Rating, field result.Field) string {
	kw, decimals := number(r, field)/1e3, 0
	for size := math.Abs(kw); size < 100 && decimals < 3; size *= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f kW", decimals, kw)
}

func temperaturesOf(r *result.Rating) rating.Temperatures {
	t := rating.Temperatures{HotIn: number(r, result.HotIn), ColdIn: number(r, result.ColdIn)}
	t.HotOut, t.ColdOut = t.HotIn, t.ColdIn
	if r.Has(result.HotOut) {
		t.HotOut = number(r, result.HotOut)
	}
	if r.Has(result.ColdOut) {
		t.ColdOut = number(r, result.ColdOut)
	}
	return t
}

// shellAdvice says how many shells would reach the Ft limit, where shells are the question.
func (u *unit) shellAdvice(r *result.Rating) string {
	limit := u.config.Alerts.FtBelow
	shells, _, err := rating.ShellsFor(temperaturesOf(r), limit)
	if err != nil || u.config.Arrangement != rating.ShellAndTube || shells <= u.config.Shells {
		return ""
	}
	return fmt.Sprintf(" These temperatures need %d shells in series for an Ft of %g; the config has %d.", shells, limit, u.config.Shells)
}

func (u *unit) lowFtAlert(r *result.Rating) alerts.Alert {
	ft, limit := number(r, result.Ft), u.config.Alerts.FtBelow
	return alerts.Alert{Kind: alerts.LowFt, Value: &ft, Limit: &limit, Message: fmt.Sprintf(
		"Ft is %.3f, below the limit of %g. The outlets are near a temperature cross, where U is uncertain; this is not fouling. "+
			"Check for a low flow or a changed inlet temperature.%s", ft, limit, u.shellAdvice(r))}
}

func (u *unit) infeasibleAlert(r *result.Rating) alerts.Alert {
	t := temperaturesOf(r)
	return alerts.Alert{Kind: alerts.Infeasible, Message: fmt.Sprintf(
		"Hot %.1f to %.1f °C against cold %.1f to %.1f °C cannot be rated: %s.%s",
		t.HotIn, t.HotOut, t.ColdIn, t.ColdOut, r.Reason, u.shellAdvice(r))}
}

func (u *unit) imbalanceAlert(r *result.Rating, level, limit float64) alerts.Alert {
	balance := &u.Trend.Balance
	what := fmt.Sprintf("The duty imbalance is %+.1f%%, beyond the limit of %.1f%% (the sensors' accuracy explains %.1f%%).",
		100*level, 100*limit, 100*number(r, result.ImbalanceUncertainty))
	if math.Abs(level) <= limit {
		level, limit = balance.Level, balance.Allowed
		what = fmt.Sprintf("The duty imbalance has grown to %+.1f%% from this unit's normal %+.1f%%, by more than the limit of %.1f points.",
			100*level, 100*balance.Normal, 100*limit)
	}
	advice := "The history does not show which side is wrong. Check both flow meters, the four temperature sensors and the heat capacities, and look for a leak."
	if side := balance.Suspect(); side != "" && balance.Grown {
		advice = fmt.Sprintf("The %s side's instruments look suspect: U from its duty has left its trend further than U from the other side's. Check %s.",
			side, strings.Join(u.sideTags(side == "cold"), ", "))
	}
	return alerts.Alert{Kind: alerts.Imbalance, Value: &level, Limit: &limit, Message: fmt.Sprintf(
		"%s The hot side gives %s and the cold side takes %s. %s",
		what, kilowatts(r, result.HotDuty), kilowatts(r, result.ColdDuty), advice)}
}

// sideTags lists a side's tags, the flow meter first because it drifts most often.
func (u *unit) sideTags(cold bool) []string {
	order := []role{hotFlow, hotIn, hotOut}
	if cold {
		order = []role{coldFlow, coldIn, coldOut}
	}
	var names []string
	for _, r := range order {
		for i := range u.inputs[r].channels {
			names = append(names, u.inputs[r].channels[i].tag.Name)
		}
	}
	return names
}

func (u *unit) foulingAlert(r *result.Rating, level float64) alerts.Alert {
	limit := u.config.FoulingLimit
	message := fmt.Sprintf("Rf is %.6f ± %.6f m²K/W, above the limit of %.6f. U is %.0f W/m²K against a clean %.0f, and %s of duty is lost.",
		level, number(r, result.RfUncertainty), limit, number(r, result.U), number(r, result.CleanU), kilowatts(r, result.LostDuty))
	message += dropNote(r, hotDrop) + dropNote(r, coldDrop)
	if r.Basis == result.Fixed {
		message += " The clean U is not corrected for flow, so first check that the flows are near design."
	} else if number(r, result.OutsideBaseline) > 0 {
		message += " The flows lie outside those of the baseline."
	}
	return alerts.Alert{Kind: alerts.Fouling, Value: &level, Limit: &limit, Message: message + " Check for an open bypass, then plan a cleaning."}
}

func dropNote(r *result.Rating, drop role) string {
	ratio, ok := r.Get(dropFields[drop.side()].ratio)
	if !ok {
		return ""
	}
	return fmt.Sprintf(" The %s is %.2f times the clean one at this flow.", roleNames[drop], ratio)
}

func (u *unit) forecastAlert(now time.Time) alerts.Alert {
	forecast, limit := u.outlook.Forecast, u.config.FoulingLimit
	date := func(t *time.Time) string {
		if t == nil {
			return "never"
		}
		return t.In(u.location).Format(time.DateOnly)
	}
	return alerts.Alert{Kind: alerts.FoulingForecast, Value: u.outlook.Rf, Limit: &limit, Message: fmt.Sprintf(
		"Rf is %.6f m²K/W and will reach the limit of %.6f in about %s, on %s (earliest %s, latest %s). Check the trend and plan a cleaning.",
		*u.outlook.Rf, limit, units.FormatDuration(forecast.LimitAt.Sub(now).Round(24*time.Hour)),
		date(forecast.LimitAt), date(forecast.Earliest), date(forecast.Latest))}
}

func (u *unit) sensorAlert(c *channel, trouble fault, now int64) alerts.Alert {
	var what string
	switch trouble {
	case frozen:
		what = fmt.Sprintf("is frozen: it has shown exactly %.9g %s for %s, which it never does in normal running",
			(c.habits.Value-c.reading.Offset)/c.reading.Scale, c.reading.Unit, units.FormatDuration(time.Duration(now-c.habits.ChangedAt)))
	case flagged:
		what = "is flagged as bad by its source"
	case silent:
		what = "has sent no fresh value for more than " + units.FormatDuration(c.tag.MaxAge)
	case outOfRange, spike:
		what = "shows values that are out of range or stand for a fault"
	case healthy:
		what = "shows no flow, yet the other stream still exchanges its usual heat"
	}
	effect := " The exchanger is not rated until it is back."
	if c.role.isDrop() {
		effect = ""
	}
	return alerts.Alert{Kind: alerts.Sensor, Tag: c.tag.Name, Message: fmt.Sprintf(
		"%s (%s) %s. Check the sensor, its transmitter and its wiring.%s", c.tag.Name, roleNames[c.role], what, effect)}
}

func (u *unit) noDataAlert(in *inputs) alerts.Alert {
	alert := alerts.Alert{Kind: alerts.NoData, Tags: u.faultyTags(in, silent)}
	what := "No fresh value of"
	if len(alert.Tags) == 0 {
		what, alert.Tags = "Only bad or frozen values of", append(u.sideTags(false), u.sideTags(true)...)
	}
	alert.Message = fmt.Sprintf("%s %s for longer than the limit of %s. Check the gateway, the broker and the tag names; 'hxmon tags' shows what arrives.",
		what, strings.Join(alert.Tags, ", "), units.FormatDuration(u.config.Alerts.NoData.For))
	return alert
}
