package display

import (
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
)

// NetworkWords says what a network's result means, in the same words for pages, reports and the command line.
type NetworkWords struct {
	*result.Network
	System   System
	Currency string
	Location *time.Location
}

// Date writes a day of the plan.
func (w NetworkWords) Date(t time.Time) string { return Date(t, w.Location) }

// Rough writes forecast money to three digits, which is more than a forecast can know.
func (w NetworkWords) Rough(amount float64) string { return Amount(threeDigits(amount), w.Currency) }

func threeDigits(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 2, 64), 64) // It reads what it has written.
	return rounded
}

// Loss writes a lost duty with its money and CO₂.
func (w NetworkWords) Loss(loss result.NetworkLoss) string {
	if loss.LostDuty == nil {
		return "not known"
	}
	parts := []string{w.System.Format(quantity.Duty, *loss.LostDuty)}
	if loss.LossPerDay != nil {
		parts = append(parts, Amount(*loss.LossPerDay, w.Currency)+" a day")
	}
	if loss.CO2PerDay != nil {
		parts = append(parts, w.System.Format(quantity.Mass, *loss.CO2PerDay)+" of CO₂ a day")
	}
	return strings.Join(parts, ", ")
}

// Value says what the fouling of the whole network costs, or why that is not known.
func (w NetworkWords) Value() []string {
	if w.Final == nil {
		return []string{Sentence("no value, because " + w.NoValue)}
	}
	return []string{
		"The " + w.PricedStream + " stream leaves at " + w.System.Format(quantity.Temperature, *w.Final) +
			", and would at " + w.System.Format(quantity.Temperature, *w.CleanFinal) + " if all were clean.",
		"Fouling costs " + w.Loss(w.NetworkLoss) + ".",
	}
}

// Plan says what the plan saves and what it leaves out, or why there is none.
func (w NetworkWords) Plan() []string {
	if w.NoPlan != "" {
		return []string{Sentence("no plan, because " + w.NoPlan)}
	}
	lines := w.Outcome(&w.Scenario)
	if len(w.Network.Plan) == 0 {
		lines[0] = "No cleaning pays before the turnaround on " + w.Date(w.Turnaround) + "."
	}
	for _, note := range w.Notes {
		lines = append(lines, Sentence(note))
	}
	return lines
}

// Outcome says what some cleanings save, and which limits they do not keep.
func (w NetworkWords) Outcome(s *result.Scenario) []string {
	verdict := "saves " + w.Rough(*s.Saving)
	if *s.Saving < 0 {
		verdict = "loses " + w.Rough(-*s.Saving)
	}
	line := "Until the turnaround on " + w.Date(w.Turnaround) + ", this " + verdict + " against doing nothing: " +
		w.Rough(*s.FuelSaving) + " of fuel, less " + Amount(*s.CleaningCost, w.Currency) + " for " + Count(len(s.Plan), "cleaning") + "."
	if s.CO2Saving != nil {
		line += " It avoids " + w.System.Format(quantity.Mass, threeDigits(*s.CO2Saving)) + " of CO₂."
	}
	lines := []string{line}
	for _, breach := range s.Breaches {
		lines = append(lines, "A limit is not kept: "+breach+".")
	}
	return lines
}
