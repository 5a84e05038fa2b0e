package report

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/display"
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

// orAbsent writes a value that may be unknown.
func orAbsent[T any](value *T, write func(T) string) string {
	if value == nil {
		return display.Absent
	}
	return write(*value)
}

func needsAttention(e ranking.Ranked) bool {
	return e.Need.Level == ranking.Critical || e.Need.Level == ranking.Warning
}

// economics is never nil, so that each of its values can be asked for.
func economics(e ranking.Ranked) *result.Economics {
	return cmp.Or(e.Outlook.Economics, &result.Economics{})
}

func lostDuty(e ranking.Ranked) *float64 {
	if e.Outlook.Economics == nil {
		return nil
	}
	return &e.Outlook.Economics.LostDuty
}

// total sums a loss over the exchangers in service that have one. It is nil when none has.
func (r *Report) total(loss func(ranking.Ranked) *float64) *float64 {
	var sum *float64
	for _, e := range r.byNeed {
		if value := loss(e); value != nil && e.OutOfService == nil {
			sum = cmp.Or(sum, new(float64))
			*sum += max(0, *value) // One unit that beats its clean U saves nothing on another.
		}
	}
	return sum
}

// summary says in a few lines how the plant stands.
func (r *Report) summary() string {
	if r.asOf.IsZero() {
		return "No data have been rated yet."
	}
	urgent, watched := 0, 0
	for _, e := range r.byNeed {
		if needsAttention(e) {
			urgent++
		} else if e.Need.Level == ranking.Watch {
			watched++
		}
	}
	sentences := []string{fmt.Sprintf("As of %s: %s, %d in need of attention, %d to watch.",
		r.time(r.asOf), display.Count(len(r.byNeed), "exchanger"), urgent, watched)}
	if duty := r.total(lostDuty); duty != nil {
		text := "Fouling costs " + r.System.Format(display.Duty, *duty) + " of duty"
		if loss := r.total(ranking.Ranked.LossPerDay); loss != nil {
			text += ", " + r.money(*loss) + " a day"
		}
		if co2 := r.total(func(e ranking.Ranked) *float64 { return economics(e).CO2PerDay }); co2 != nil {
			text += ", " + r.System.Format(display.Mass, *co2) + " of CO₂ a day"
		}
		sentences = append(sentences, text+".")
	}
	if first := r.byGain[0]; first.CleaningGain() != nil && *first.CleaningGain() > 0 {
		sentences = append(sentences, fmt.Sprintf("Cleaning %s now would gain most: %s over the next year.", first.Config.ID, r.money(*first.CleaningGain())))
	} else if first.CleaningGain() != nil {
		sentences = append(sentences, "No cleaning would pay for itself yet.")
	}
	return strings.Join(sentences, "\n")
}

// handling says what people have done about an alert, or is empty.
func (r *Report) handling(alert *alerts.Record) string {
	var done []string
	if action := alert.Acknowledged; action != nil {
		done = append(done, describe("Acknowledged", action))
	}
	if action := alert.Shelved; action != nil {
		done = append(done, describe("Shelved until "+r.time(alert.ShelvedUntil), action))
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
