package report

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// glossary explains the figures to a reader who has only the report.
var glossary = []string{
	"Rf is the fouling resistance: 1/U less 1/U of the clean unit. Its uncertainty and its band are the 95% limits that follow from the sensors' accuracy.",
	"Lost duty is what the clean unit would add at the same inlet temperatures and flows. Loss is its cost at the configured energy price.",
	"Gain is what cleaning now would save over the next year, less the cost of the cleaning. " +
		"The best cleaning date gives the lowest mean cost per day of the cycle.",
	"Only steady windows with sound data feed the trend. A dash or an empty cell marks a value that is not known.",
}

func (r *Report) title() string { return "Heat exchanger report: " + r.cfg.Site }

func (r *Report) time(t time.Time) string { return display.Time(t, r.cfg.Location) }

func (r *Report) date(t time.Time) string { return display.Date(t, r.cfg.Location) }

func (r *Report) period() string {
	return fmt.Sprintf("%s to %s (%s)", r.time(r.From), r.time(r.To), r.cfg.Location)
}

func (r *Report) money(amount float64) string { return display.Amount(amount, r.cfg.Currency) }

// summary says in a few lines how the plant stands.
func (r *Report) summary() string {
	if r.asOf.IsZero() {
		return "No data have been rated yet."
	}
	totals := ranking.Sum(r.byNeed)
	sentences := []string{fmt.Sprintf("As of %s: %s, %d in need of attention, %d to watch.",
		r.time(r.asOf), display.Count(totals.Total, "exchanger"), totals.Attention, totals.Watch)}
	if ranking.Outdated(r.asOf, cmp.Or(r.Created, r.To), r.cfg.Interval) {
		sentences = append(sentences, "These data are not current: there are none since "+r.date(r.asOf)+".")
	}
	if totals.LostDuty != nil {
		text := "Fouling costs " + r.System.Format(display.Duty, *totals.LostDuty) + " of duty"
		if totals.LossPerDay != nil {
			text += ", " + r.money(*totals.LossPerDay) + " a day"
		}
		if totals.CO2PerDay != nil {
			text += ", " + r.System.Format(display.Mass, *totals.CO2PerDay) + " of CO₂ a day"
		}
		sentences = append(sentences, text+".")
	}
	gain := r.byGain[0].CleaningGain()
	if gain != nil && *gain > 0 {
		sentences = append(sentences, fmt.Sprintf("Cleaning %s now would gain most: %s over the next year.", r.byGain[0].Config.ID, r.money(*gain)))
	} else if gain != nil {
		sentences = append(sentences, "No cleaning would pay for itself yet.")
	}
	return strings.Join(sentences, "\n")
}

// handling says what people have done about an alert, or is empty.
func (r *Report) handling(alert *alerts.Record) string {
	var done []string
	if alert.Acknowledged != nil {
		done = append(done, describe("Acknowledged", alert.Acknowledged))
	}
	if alert.Shelved != nil {
		done = append(done, describe("Shelved until "+r.time(alert.ShelvedUntil), alert.Shelved))
	}
	return strings.Join(done, " ")
}

func describe(what string, action *alerts.Action) string {
	if action.By != "" {
		what += " by " + action.By
	}
	if action.Note != "" {
		what += ": " + action.Note
	}
	return display.Sentence(what)
}

func origin(cleaning result.Cleaning) string {
	if cleaning.Recorded {
		return "Recorded"
	}
	return "Detected"
}
